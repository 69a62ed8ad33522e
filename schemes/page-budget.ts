import { grouped, type HeapContext, HeapExhausted, limitIn, type PageTable } from '../src/plugin.js';

/** This share of the heap must be taken up between two full collections that the budget asks for. */
const LEAST_GROWTH = 1 / 16;

/**
 * Keeps a generational heap within a limit that the user chose. The real schedules are tuned for hundreds of
 * megabytes, and would let garbage in the older generations fill a small heap.
 */
export class PageBudget {
  private readonly isChosen: boolean;
  /** Bytes of pages in use after the last collection, and after the last full one. */
  private occupied = 0;
  private occupiedAfterFull = 0;

  constructor(
    { sizes }: HeapContext,
    private readonly pages: PageTable,
    private readonly oldest: number,
  ) {
    this.isChosen = limitIn(sizes) !== undefined;
  }

  /** Whether this collection should be a full one, because the next might have no room to copy everything. */
  isTight(nurseryBytes: number): boolean {
    const { limitBytes } = this.pages;
    const hasGrown = this.occupied + nurseryBytes - this.occupiedAfterFull > limitBytes * LEAST_GROWTH;
    return hasGrown && this.occupied + 2 * nurseryBytes > limitBytes / 2;
  }

  /** Told after each collection. Generations below `youngest` hold only room that is about to be reused. */
  record(wasFull: boolean, youngest: number): void {
    if (!this.isChosen) return;
    this.occupied = 0;
    for (let generation = youngest; generation <= this.oldest; generation++)
      for (const { start, limit } of this.pages.inGeneration(generation)) this.occupied += (limit - start) * 4;
    if (wasFull) this.occupiedAfterFull = this.occupied;
  }
}

/** Allocates, and if there is no room, tries once more after `makeRoom`. */
export function withSecondTry<T>(allocate: () => T, makeRoom: () => void): T {
  try {
    return allocate();
  } catch (error) {
    if (!(error instanceof HeapExhausted)) throw error;
  }
  makeRoom();
  return allocate();
}

export const FORCED_FULL =
  'In so small a heap the model made some collections full ones, to keep room for copying. The real schedule would not, and might run out.';

export function smallerStep(what: string, usualBytes: number): string {
  return `In so small a heap the model made ${what} smaller than ${grouped(usualBytes)} bytes. The real runtime would not, and might run out.`;
}
