/** The generational, conservative collector that CMUCL has on x86 and that SBCL inherited. */
import {
  type Address,
  ASK,
  type Cell,
  type Collection,
  type CollectionRequest,
  type Copier,
  type CopyPolicy,
  type HeapContext,
  type HeapObject,
  MOVE,
  type MovedKey,
  PagedHeap,
  PageTable,
  type Pending,
  type Plan,
  type Region,
  type Rehash,
  type Shape,
  STAY,
  Stream,
} from '../../src/plugin.js';
import { FORCED_FULL, PageBudget, smallerStep, withSecondTry } from '../page-budget.js';
import { CardTable } from './cards.js';
import { Schedule, type ScheduleOptions } from './generations.js';

/** A kind of page. */
export interface PageType {
  readonly name: string;
  readonly scan: Stream['mode'];
  /** Bytes at the end of each page that hold no objects. */
  readonly reservedBytes?: number;
}

export interface GencgcOptions extends Omit<ScheduleOptions, 'triggerStep'> {
  readonly pageBytes: number;
  /** The least number of pages that a region opens with. */
  readonly regionPages: number;
  /** The barrier is inline code that marks cards of this size; if undefined, page protection catches every store. */
  readonly cardBytes?: number;
  readonly largeBytes: number;
  readonly defaultHeap: number;
  nursery(heapBytes: number): number;
  triggerStep(nurseryBytes: number): number;
  /** For a runtime whose schedule takes no notice of the heap's size: what to say when the heap runs out first. */
  outrun?(nurseryBytes: number): string;
  /** In the order that their new areas are scanned. */
  readonly pageTypes: readonly PageType[];
  bornOn(shape: Shape): string;
  copiedTo(shape: Shape): string;
  /** For the types where that depends on the object. */
  readonly contentDecides?: { readonly types: readonly string[]; copiedTo(object: HeapObject): string };
  /** Given where a stack word pins just its object: it fills a gap between pinned ones. Otherwise whole runs of pages are. */
  fillGap?(heap: PagedHeap, region: Region, from: Cell, to: Cell): void;
  /** The first word of a freed page. */
  readonly freedMark?: number;
  keysMoved(vector: HeapObject, moved: readonly MovedKey[]): Rehash;
}

const STEP = 'the allocation between collections';

export class GencgcHeap extends PagedHeap {
  readonly oldest: number;
  override readonly collectsWhenFull: boolean;
  protected readonly pages: PageTable;
  private readonly cards: CardTable;
  private readonly schedule: Schedule;
  private readonly budget: PageBudget;
  /** By page type. The program's regions are closed during a collection, so it and the collector share them. */
  private readonly streams: ReadonlyMap<string, Stream>;
  /** By shape index. */
  private readonly birthStreams: readonly Stream[];
  private readonly largeCells: number;
  private readonly nurseryBytes: number;
  /** How much may be allocated before the next collection, and the bytes in use when it is due. */
  private stepBytes = 0;
  private dueBytes = 0;
  /** During a pass: where survivors go, the areas not yet scanned, and what is pinned or stays in place. */
  private target = 0;
  private newAreas: Pending[] = [];
  private readonly staying = new Map<Region, Map<Cell, number> | undefined>();
  private copying: Copier | undefined = undefined;
  /** During a pass: the bytes in use before it, which counts no object twice. */
  private bytesBeforePass: number | undefined = undefined;

  constructor(
    context: HeapContext,
    private readonly options: GencgcOptions,
  ) {
    super(context);
    const { sizes } = context;
    const heapBytes = sizes.maxHeap ?? sizes.heap ?? options.defaultHeap;
    this.oldest = options.oldest;
    this.largeCells = options.largeBytes / 4;
    // A budget asks what the collector would cost in that much memory, so it is tuned to fit.
    this.collectsWhenFull = options.outrun === undefined || sizes.budget !== undefined;
    const usual = options.nursery(heapBytes);
    this.nurseryBytes = sizes.nursery ?? Math.min(usual, (sizes.budget ?? Number.POSITIVE_INFINITY) / 8);
    if (sizes.nursery === undefined && this.nurseryBytes < usual) this.remarked.add(smallerStep(STEP, usual));
    this.pages = new PageTable(this.arena, options.pageBytes / 4, heapBytes);
    this.budget = new PageBudget(context, this.pages, options.oldest);
    this.cards = new CardTable(this.arena, this.pages, (options.cardBytes ?? options.pageBytes) / 4, (at) =>
      this.objectAt(at),
    );
    this.streams = new Map(options.pageTypes.map(({ name, scan }) => [name, new Stream(name, scan)]));
    this.birthStreams = this.model.shapes.map((shape) => this.stream(options.bornOn(shape)));
    this.schedule = new Schedule(
      { ...options, triggerStep: options.triggerStep(this.nurseryBytes) },
      (generation) => this.pages.usedBytes(generation),
      (generation, target) => this.collectGeneration(generation, target),
    );
    this.scheduleNext();
  }

  take(shape: Shape, cells: number): Cell {
    const stream = this.birthStreams[shape.index];
    const at = stream.free;
    if (at + cells > stream.limit) return this.takeSlowly(stream, cells);
    stream.free = at + cells;
    return at;
  }

  override roomFor({ index }: Shape): number {
    return this.birthStreams[index].limit - this.birthStreams[index].free;
  }

  noteStore(object: HeapObject, slot: Address, barrier: boolean): void {
    const isNoticed = barrier || this.options.cardBytes === undefined;
    if (isNoticed && this.arena.contains(slot) && this.generationOf(slot) > 0) this.cards.mark(object, slot);
  }

  /** A value that outran the nursery while it could not be collected leaves the next allocation to notice. */
  override settle(): void {
    if (this.usedBytes() > this.dueBytes + this.options.pageBytes) this.pages.closeAll();
  }

  /** With marked cards no page is ever protected. Otherwise each is at times, and the map does not say. */
  protected override protection(): string | undefined {
    return this.options.cardBytes === undefined ? undefined : 'rwx';
  }

  protected isDirty(region: Region): boolean {
    return this.cards.isDirty(region);
  }

  protected policy(): CopyPolicy {
    const { options } = this;
    return {
      chains: 'pairs',
      largeBytes: options.largeBytes,
      treat: (shape) => ({
        stream: this.stream(options.copiedTo(shape)),
        ask: options.contentDecides?.types.includes(shape.type),
      }),
      refill: (stream, cells) => {
        this.newAreas.push(stream.takePending());
        this.openRegion(stream, cells, this.target);
      },
      place: (plan, at) => this.place(plan, at),
      scannedKeys: (vector, moved) => (moved.length === 0 ? undefined : options.keysMoved(vector, moved)),
    };
  }

  protected runPasses(request: CollectionRequest): Collection['kind'] {
    const isForced = request === 'auto' && this.collectsWhenFull && this.budget.isTight(this.stepBytes);
    const isFull = request === 'full' || isForced;
    if (isForced) this.remarked.add(FORCED_FULL);
    if (request === 'auto' && this.stepBytes < this.nurseryBytes)
      this.remarked.add(smallerStep(STEP, this.nurseryBytes));
    if (isFull) this.schedule.full();
    else this.schedule.minor();
    this.budget.record(isFull, 0);
    this.scheduleNext();
    return isFull ? 'full' : 'minor';
  }

  private stream(pageType: string): Stream {
    return this.streams.get(pageType) as Stream;
  }

  private objectAt(at: Cell): HeapObject {
    return this.model.blockAt(this.memory, this.arena.addressOf(at)) as HeapObject;
  }

  private scheduleNext(): void {
    const used = this.usedBytes();
    const free = this.pages.limitBytes - used;
    // The real rule leaves half of what is free, which is no room to copy a nursery that all survives.
    this.stepBytes = this.collectsWhenFull ? Math.min(this.nurseryBytes, free / 4) : this.nurseryBytes;
    this.dueBytes = used + this.stepBytes;
  }

  private takeSlowly(stream: Stream, cells: number): Cell {
    if (!this.mayCollect) return this.takeFromNewPages(stream, cells);
    if (this.usedBytes() + cells * 4 > this.dueBytes) this.collect('auto', 'allocation');
    if (!this.collectsWhenFull) return this.takeFromNewPages(stream, cells);
    return withSecondTry(
      () => this.takeFromNewPages(stream, cells),
      () => {
        this.remarked.add(FORCED_FULL);
        this.collect('full', 'allocation');
      },
    );
  }

  private takeFromNewPages(stream: Stream, cells: number): Cell {
    const { touchedEnd } = this.pages;
    const isLarge = cells >= this.largeCells;
    const region = isLarge ? this.newRegion(cells, stream, 0) : this.openRegion(stream, cells, 0);
    this.arena.reserveCells(region.limit);
    // A cons is always written whole, so its pages are not cleared.
    if (region.start < touchedEnd && stream.mode !== 'pairs') this.arena.cells.fill(0, region.start, region.limit);
    region.large = isLarge;
    if (isLarge) this.pages.setTop(region, region.start + cells);
    else stream.free += cells;
    return region.start;
  }

  private newRegion(cells: number, type: Stream, generation: number): Region {
    const { pages } = this;
    const region =
      pages.allocate(Math.max(cells, this.options.regionPages * pages.pageCells), type, generation) ??
      pages.allocate(cells, type, generation);
    if (region !== undefined) return region;
    if (this.options.outrun && !this.collectsWhenFull && this.dueBytes > pages.limitBytes)
      this.remarked.add(this.options.outrun(this.nurseryBytes));
    throw this.exhausted(cells, pages.limitBytes, this.bytesBeforePass);
  }

  private openRegion(stream: Stream, cells: number, generation: number): Region {
    const region = this.newRegion(cells, stream, generation);
    const reserved = this.options.pageTypes.find(({ name }) => name === stream.name)?.reservedBytes ?? 0;
    this.pages.fillWith(stream, region, region.limit - reserved / 4);
    return region;
  }

  private collectGeneration(generation: number, target: number): void {
    const { pages } = this;
    const condemned = [...pages.inGeneration(generation)];
    const stackWords = this.stackWords();
    this.target = target;
    this.bytesBeforePass = this.usedBytes();
    this.runPass({
      title: `generation ${generation} ${target === generation ? 'in place of itself' : `into generation ${target}`}`,
      prepare: (copier) => {
        this.copying = copier;
        pages.closeAll();
        const slack = (this.streams.size + 1) * this.options.regionPages * pages.pageCells;
        this.arena.reserveCells(pages.touchedEnd + pages.usedBytes(generation) / 2 + slack);
        for (const region of condemned) copier.condemn(region.start, region.limit, region.large ? ASK : MOVE);
      },
      roots: (copier) => {
        this.phase('control stack');
        for (const at of stackWords) if (pages.at(at)?.generation === generation) this.pin(copier, at);
        this.forwardRoots(copier);
        this.phase(this.options.cardBytes === undefined ? 'unprotected pages' : 'marked cards');
        this.cards.scan(copier, generation);
      },
      drain: (copier) => this.drain(copier),
      staysPut: (at) => this.staying.get(pages.at(at) as Region)?.has(at) ?? false,
      release: (copier) => {
        this.release(copier, condemned);
        this.cards.update(this.options.cardBytes === undefined ? [] : stackWords);
      },
    });
  }

  /** The objects that C variables point at. */
  private stackWords(): Cell[] {
    const references = [...this.context.roots.locals.keys()].flatMap(
      (slot) => this.model.referenceIn(this.memory, slot) ?? [],
    );
    const addresses = references
      .map((reference) => this.model.addressOf(reference))
      .filter((address) => this.holds(address));
    return [...new Set(addresses)].map((address) => this.arena.cellOf(address));
  }

  private pin(copier: Copier, at: Cell): void {
    const region = this.pages.at(at) as Region;
    if (region.large || this.options.fillGap === undefined) {
      if (!this.staying.has(region))
        this.stayWhole(
          region,
          region.large ? 'large, and pinned by a C variable' : 'a C variable pins this run of pages, garbage and all',
        );
      return;
    }
    const { cells } = copier.measure(at);
    this.staying.set(region, (this.staying.get(region) ?? new Map<Cell, number>()).set(at, cells));
    copier.condemn(region.start, region.limit, ASK);
    this.newAreas.push({ stream: region.type, from: at, to: at + cells });
    this.keep(at, cells, 'pinned by a C variable');
  }

  private stayWhole(region: Region, reason: string): void {
    this.staying.set(region, undefined);
    this.copying?.condemn(region.start, region.limit, STAY);
    this.newAreas.push({ stream: region.type, from: region.start, to: region.end });
    this.keep(region.start, region.usedCells, reason);
  }

  private place(plan: Plan, at: Cell): Stream | undefined {
    const region = this.pages.at(at) as Region;
    if (region.large) {
      if (plan.stream.mode === 'never') region.type = plan.stream;
      this.stayWhole(region, 'large: only its pages are relabelled');
    }
    if (region.large || this.staying.get(region)?.has(at)) return undefined;
    const decided = plan.ask ? this.options.contentDecides?.copiedTo(this.objectAt(at)) : undefined;
    return decided === undefined ? plan.stream : this.stream(decided);
  }

  /** Breadth first, a round at a time: the first in page order, the later ones in the order that areas were closed. */
  private drain(copier: Copier): void {
    for (let round = 0; ; round++) {
      const areas = this.newAreas;
      this.newAreas = [];
      for (const stream of this.streams.values()) if (stream.scan < stream.free) areas.push(stream.takePending());
      if (areas.length === 0) return;
      if (round === 0) areas.sort((a, b) => a.from - b.from);
      for (const area of areas) copier.scan(area);
    }
  }

  private release(copier: Copier, condemned: readonly Region[]): void {
    const { pages, options } = this;
    pages.closeAll();
    for (const region of condemned) {
      copier.condemn(region.start, region.limit, STAY);
      if (!this.staying.has(region)) {
        pages.free(region);
        if (options.freedMark !== undefined)
          for (let at = region.start; at < region.limit; at += pages.pageCells)
            this.arena.cells[at] = options.freedMark;
        continue;
      }
      const pinned = this.staying.get(region);
      region.pinned = !region.large;
      if (pinned !== undefined) this.fillGaps(region, pinned);
      pages.relabel(region, this.target, pinned);
    }
    this.staying.clear();
    this.bytesBeforePass = undefined;
  }

  private fillGaps(region: Region, pinned: ReadonlyMap<Cell, number>): void {
    let end = region.start;
    for (const [at, cells] of [...pinned].sort(([a], [b]) => a - b)) {
      if (at > end) {
        this.options.fillGap?.(this, region, end, at);
        this.note('the gap before a pinned object is filled', [this.arena.addressOf(end)]);
      }
      end = at + cells;
    }
    this.pages.setTop(region, end);
  }
}
