import type { Address, Arena, Cell, Copier, HeapObject, PageTable, Plan, Region } from '../../src/plugin.js';

/** Cells whose stores all mark one card. */
interface Span {
  readonly card: number;
  readonly from: Cell;
  readonly to: Cell;
  /** An object that has to be scanned whole. */
  readonly whole?: HeapObject;
}

/** Which parts of the older generations may point to younger ones: SBCL's cards, or CMUCL's unprotected pages. */
export class CardTable {
  private readonly marked = new Set<number>();
  private scanned: Span[] = [];

  constructor(
    private readonly arena: Arena,
    private readonly pages: PageTable,
    private readonly cardCells: number,
    private readonly objectAt: (at: Cell) => HeapObject,
  ) {}

  /** A store marks the element's card in a vector, and the card of the object's first word otherwise. */
  mark(object: HeapObject, slot: Address): void {
    this.marked.add(this.cardOf(this.arena.cellOf(isScannedByCard(object.shape) ? slot : object.address)));
  }

  isDirty(region: Region): boolean {
    return this.cardsOf(region).some((card) => this.marked.has(card));
  }

  /** Treats the marked cards of generations above `collected` as roots. */
  scan(copier: Copier, collected: number): void {
    const regions = new Set<Region>();
    for (const card of [...this.marked].sort((a, b) => a - b)) {
      const region = this.pages.at(card * this.cardCells);
      if (region !== undefined && region.generation > collected) regions.add(region);
    }
    this.scanned = [...regions].flatMap((region) => this.markedSpans(copier, region));
    for (const { from, to, whole } of this.scanned) {
      if (whole === undefined) copier.scanWords(from, to);
      else copier.scanObject(from);
    }
  }

  /** After a pass: a card stays marked while it points to a younger generation, or while a C variable points into it. */
  update(stackWords: readonly Cell[]): void {
    const sticky = new Set(stackWords.flatMap((at) => this.cardsOfObject(at)).filter((card) => this.marked.has(card)));
    this.marked.clear();
    for (const span of this.scanned)
      if (sticky.has(span.card) || this.pointsToYounger(span)) this.marked.add(span.card);
    this.scanned = [];
  }

  private cardOf(cell: Cell): number {
    return Math.floor(cell / this.cardCells);
  }

  private cardsOf({ start, end }: { start: Cell; end: Cell }): number[] {
    const first = this.cardOf(start);
    return Array.from({ length: this.cardOf(end - 1) - first + 1 }, (_, i) => first + i);
  }

  private cardsOfObject(at: Cell): number[] {
    const object = this.objectAt(at);
    return this.cardsOf({ start: at, end: isScannedByCard(object.shape) ? at + object.size / 4 : at + 1 });
  }

  private markedSpans(copier: Copier, region: Region): Span[] {
    const byCard = (start: Cell, end: Cell): Span[] =>
      this.cardsOf({ start, end })
        .filter((card) => this.marked.has(card))
        .map((card) => ({
          card,
          from: Math.max(start, card * this.cardCells),
          to: Math.min(end, (card + 1) * this.cardCells),
        }));
    if (region.type.mode === 'pairs') return byCard(region.start, region.end);
    const spans: Span[] = [];
    for (let at = region.start; at < region.end; ) {
      const { plan, cells } = copier.measure(at);
      const card = this.cardOf(at);
      if (isScannedByCard(plan.shape)) for (const span of byCard(at + plan.headCells, at + cells)) spans.push(span);
      else if (this.marked.has(card)) spans.push({ card, from: at, to: at + cells, whole: this.objectAt(at) });
      at += cells;
    }
    return spans;
  }

  private pointsToYounger({ from, to, whole }: Span): boolean {
    const { arena, pages } = this;
    const own = pages.at(from)?.generation ?? 0;
    const isYounger = (cell: Cell): boolean => (pages.at(cell)?.generation ?? own) < own;
    let found = false;
    if (whole === undefined)
      for (let slot = from; slot < to && !found; slot += arena.wordCells) found = isYounger(arena.targetOf(slot));
    whole?.eachReference((reference) => {
      found ||= isYounger(arena.cellOf(whole.model.addressOf(reference)));
    });
    return found;
  }
}

function isScannedByCard(shape: Plan['shape']): boolean {
  return shape.type === 'vector';
}
