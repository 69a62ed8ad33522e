/** What the diagnoses of every runtime's exhausted heap have in common. */
import type { Model } from '../model/model.js';
import { defaultLimits } from '../support/limits.js';

/** Whether a request is a cause by itself, and not just the last of many: a tenth of the heap, or else 16 MiB. */
export function isLargeRequest(bytes: number, heapBytes = 160 * 2 ** 20): boolean {
  return bytes >= heapBytes / 10;
}

function lengthOf(model: Model, type: string, bytes: number): number {
  const shape = model.shape(type);
  return shape === undefined ? 0 : Math.max(0, Math.floor(((bytes - shape.headBytes) * 8) / shape.elementBits));
}

/** The arguments of `layout` commands that show each cause. */
export const simulations = {
  pageWaste: (model: Model, bytes: number): string =>
    `gc --workload bytevectors:200,${lengthOf(model, 'bytevector', bytes)}`,
  largeObject: (model: Model, bytes: number): string =>
    `size vector ${lengthOf(model, 'vector', bytes)} --count 1${bytes > defaultLimits.object ? ` --limit object=${2 * bytes}` : ''}`,
  /** Objects of `bytes` each, or pairs if that is all that fits, which take about `totalBytes` together. */
  copying(model: Model, bytes: number, totalBytes: number): string {
    const pairBytes = model.shape('pair')?.sizeFor(0) ?? 1;
    const count = Number(Math.max(1, Math.round(totalBytes / Math.max(bytes, pairBytes))).toPrecision(2));
    return `size ${bytes <= pairBytes ? "'(0)'" : `vector ${lengthOf(model, 'vector', bytes)}`} --count ${count}`;
  },
};
