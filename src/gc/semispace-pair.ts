import type { Address } from '../memory/word.js';
import { alignUp } from '../memory/word.js';
import type { Model } from '../model/model.js';
import type { Arena, Cell } from './arena.js';
import type { Copier } from './copier.js';
import { MOVE, PAGE_CELLS, STAY } from './page-actions.js';
import type { CopyPolicy } from './policy.js';
import { type ScanMode, Stream } from './stream.js';

/** The second half lies this far above the first while the heap is small, so that a small heap stays a small array. */
const NEAR_CELLS = 2 ** 16;
/** Beyond any real limit: a half's size is enforced after a pass, not in the middle of it. */
const NO_LIMIT = 2 ** 30;

/** Two semispaces: objects fill one upwards, and a flip copies them to the other. */
export class SemispacePair {
  /** The half in use. Its free pointer is the allocation pointer. */
  readonly stream: Stream;
  start: Cell;
  private readonly places: readonly Cell[];

  constructor(
    private readonly arena: Arena,
    first: Cell,
    largestHalfCells: number,
    mode: ScanMode,
  ) {
    this.stream = new Stream('to-space', mode);
    this.stream.open(first, NO_LIMIT);
    this.start = first;
    this.places = [first, first + NEAR_CELLS, first + NEAR_CELLS + alignUp(largestHalfCells, PAGE_CELLS)];
  }

  get usedCells(): number {
    return this.stream.free - this.start;
  }

  holds(address: Address): boolean {
    const cell = this.arena.cellOf(address);
    return cell >= this.start && cell < this.stream.free;
  }

  policy(chains: CopyPolicy['chains']): CopyPolicy {
    return { chains, treat: () => ({ stream: this.stream }), refill: () => undefined };
  }

  /** Room at the free pointer, after a hole word if the block's data would be misaligned without one. */
  bump(cells: number, model: Model, dataAlignment?: number): Cell {
    const { arena, stream } = this;
    arena.reserveCells(stream.free + cells + 1);
    if (dataAlignment !== undefined && (stream.free * 4 + model.wordBytes) % dataAlignment !== 0) {
      arena.cells[stream.free++] = Number(model.scheme.hole ?? 0);
    }
    stream.free += cells;
    return stream.free - cells;
  }

  /** Condemns the half in use and opens the other. `extraCells` may come from elsewhere. Returns the old cells. */
  flip(copier: Copier, extraCells: number): { from: Cell; to: Cell } {
    const old = { from: this.start, to: this.stream.free };
    // Hole words can add a third to what is copied.
    const needed = Math.ceil(((this.usedCells + extraCells) * 4) / 3) + 1;
    const above = alignUp(old.to + 1, PAGE_CELLS);
    const tight = this.usedCells + extraCells;
    const isClear = (place: Cell, cells: number): boolean => place >= above || place + cells <= old.from;
    this.start =
      this.places.find((place) => isClear(place, this.arena.wordCells === 1 ? needed : tight) && place !== old.from) ??
      above;
    this.stream.open(this.start, NO_LIMIT);
    this.arena.reserveCells(this.start + needed);
    copier.condemn(old.from, old.to, MOVE);
    return old;
  }

  release(copier: Copier, old: { from: Cell; to: Cell }): void {
    copier.condemn(old.from, old.to, STAY);
    this.arena.vacated(old.from, old.to);
  }
}

/** @deprecated The same as `SemispacePair`. */
export { SemispacePair as Halves };
