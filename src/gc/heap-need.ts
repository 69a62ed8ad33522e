/** How much heap some live objects need. A collector works it out from their sizes alone. */
import type { Shape } from '../model/shape.js';

/** Blocks of one shape and one size. */
export interface SizeClass {
  readonly shape: Shape;
  readonly bytes: number;
  readonly count: number;
}

/** The parts of the smallest heap in which the blocks survive a full collection. They add up with the blocks' bytes. */
export interface HeapNeed {
  /** How many pages the blocks fill, where the heap has pages. */
  readonly pages?: number;
  readonly pageBytes?: number;
  /** Room between the blocks that nothing else can use. */
  readonly wastedBytes: number;
  /** Room for the collector's copy. */
  readonly copyBytes: number;
  /** The runtime's own objects, and the room that it keeps free. */
  readonly runtimeBytes: number;
  /** The runtime's option that gives it a heap of so many mebibytes. Undefined if it accepts none so large. */
  option?(mebibytes: number): string | undefined;
}

export function bytesIn(classes: readonly SizeClass[]): number {
  return classes.reduce((sum, { bytes, count }) => sum + bytes * count, 0);
}
