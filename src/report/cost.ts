import type { Heap } from '../gc/heap.js';

/** What a run cost in its budget. These are counts, the same on every machine. */
export interface Cost {
  readonly budgetBytes: number;
  readonly outOfMemory: boolean;
  readonly collections: number;
  readonly allocatedBytes: number;
  /** The live bytes that each collection copied or marked, added up. */
  readonly tracedBytes: number;
  readonly movedBytes: number;
  /** What a sweep or a compaction went through, or what counting freed. */
  readonly sweptBytes: number;
  readonly countUpdates: number;
  readonly peakBytes: number;
  readonly longestPauseBytes: number;
  /** The bytes traced, moved and swept, and a word for each count that was updated, for each byte allocated. */
  readonly workPerByte: number;
}

export function costOf(heap: Heap, budgetBytes: number, outOfMemory: boolean): Cost {
  const { tracedBytes, movedBytes, sweptBytes, countUpdates, longestPauseBytes, ...work } = heap.work;
  const allocatedBytes = heap.usedBytes() + work.freedBytes;
  const workBytes = heap.work.totalBytes + countUpdates * heap.model.wordBytes;
  return {
    ...{ budgetBytes, outOfMemory, collections: heap.collections.length, allocatedBytes },
    ...{ tracedBytes, movedBytes, sweptBytes, countUpdates },
    peakBytes: Math.max(work.peakBytes, heap.usedBytes()),
    longestPauseBytes,
    workPerByte: allocatedBytes === 0 ? 0 : Math.round((workBytes / allocatedBytes) * 1000) / 1000,
  };
}
