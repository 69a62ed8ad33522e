import type { Cell } from './arena.js';

/**
 * How the objects in a stream are scanned:
 * - `objects`: one by one, each by its description.
 * - `words`: every word, with no parsing.
 * - `pairs`: the same, in a stream of nothing but pairs, whose cdrs can be skipped while chains have settled them all.
 * - `cars`: the first of every two words, where the cdrs were settled as their chain was copied.
 * - `low-byte`: word by word, where a header's low byte says how far to step.
 * - `listed`: one by one, by their tags, which are kept beside the heap, for a scheme whose spaces cannot be walked.
 * - `never`: they hold no references, or none that is strong.
 */
export type ScanMode = 'objects' | 'words' | 'pairs' | 'cars' | 'low-byte' | 'listed' | 'never';

/** Somewhere to copy to. Cells from `scan` to `free` are copied and not yet scanned; those up to `limit` are empty. */
export class Stream {
  scan: Cell = 0;
  free: Cell = 0;
  limit: Cell = 0;

  /** `tag` is that of every object in an `objects` stream whose first words alone would not tell. */
  constructor(
    public name: string,
    readonly mode: ScanMode,
    readonly tag?: number,
  ) {}

  open(start: Cell, limit: Cell): void {
    // One double stored here, even a whole one, would make the engine keep these as doubles from then on.
    this.scan = start | 0;
    this.free = start | 0;
    this.limit = limit | 0;
  }

  /** Hands over what is still to be scanned. */
  takePending(): Pending {
    const pending = { stream: this, from: this.scan, to: this.free, areCopies: true };
    this.scan = this.free;
    return pending;
  }
}

export interface Pending {
  readonly stream: Stream;
  readonly from: Cell;
  readonly to: Cell;
  /** Set unless the objects stay where they are, as pinned ones do. */
  readonly areCopies?: boolean;
}
