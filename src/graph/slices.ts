import type { Progress } from '../snapshot/spaces.js';
import { Slice } from './search-loops.js';

/** Runs a loop over a range a slice at a time. V8 swaps in its optimised code for WebAssembly only between calls. */
export function inSlices(
  work: string,
  progress: Progress,
  total: number,
  loop: (start: number, end: number) => void,
): void {
  for (let start = 0; start < total; start += Slice.Steps) {
    progress(work, start, total);
    loop(start, Math.min(total, start + Slice.Steps));
  }
}
