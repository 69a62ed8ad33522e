import { type Arena, type Cell, type Copier, PAGE_CELLS, type PageTable, type Region } from '../../src/plugin.js';

const CARDS = 8;
const CARD_CELLS = PAGE_CELLS / CARDS;
/** By generation: the bit in a card's nibble that says it points there. */
const POINTS_TO = [8, 4, 2, 1, 0];
/** By collection level: the bits that make a card a root. */
const MATTERS_AT = [0x8, 0xc, 0xe, 0xf, 0];

/** One 32-bit word for each page, a nibble for each of its cards, saying which generations the card points to. */
export class DirtyVector {
  /** Only the words that are not zero, by page. */
  private readonly words = new Map<number, number>();

  constructor(
    private readonly arena: Arena,
    private readonly pages: PageTable,
  ) {}

  /** The write barrier dirties all eight cards. */
  mark(slot: Cell): void {
    this.words.set(Math.floor(slot / PAGE_CELLS), -1);
  }

  isDirty(region: Region): boolean {
    for (let page = region.start / PAGE_CELLS; page < region.limit / PAGE_CELLS; page++)
      if (this.words.has(page)) return true;
    return false;
  }

  /** Treats the dirty cards of generations above `level` as roots, and rewrites their nibbles. */
  scan(copier: Copier, level: number, survivorsGoTo: number): void {
    for (const [page, word] of [...this.words].sort(([a], [b]) => a - b)) {
      const region = this.pages.at(page * PAGE_CELLS);
      const rewritten =
        region === undefined || region.generation <= level
          ? 0
          : this.scanPage(copier, region, page, word, level, survivorsGoTo);
      if (rewritten === 0) this.words.delete(page);
      else this.words.set(page, rewritten);
    }
  }

  private scanPage(
    copier: Copier,
    region: Region,
    page: number,
    word: number,
    level: number,
    survivorsGoTo: number,
  ): number {
    let rewritten = 0;
    for (let card = 0; card < CARDS; card++) {
      let nibble = (word >>> (4 * card)) & 0xf;
      const from = page * PAGE_CELLS + card * CARD_CELLS;
      const to = Math.min(from + CARD_CELLS, region.end);
      if ((nibble & MATTERS_AT[level]) !== 0) {
        copier.scanWords(from, to);
        nibble = 0;
        for (let slot = from; slot < to; slot += this.arena.wordCells) {
          const target = this.pages.at(this.arena.targetOf(slot));
          // A large object has not been relabelled yet.
          const generation = Math.max(target?.generation ?? region.generation, survivorsGoTo);
          if (generation < region.generation) nibble |= POINTS_TO[generation];
        }
      }
      rewritten |= nibble << (4 * card);
    }
    return rewritten;
  }
}
