import type { Address } from './word.js';

export interface Range {
  readonly start: Address;
  end: Address;
}

/** The index of the first of some sorted, separate ranges that ends after an address. */
export function firstEndingAfter(ranges: readonly Range[], address: Address): number {
  let [low, high] = [0, ranges.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (ranges[middle].end > address) high = middle;
    else low = middle + 1;
  }
  return low;
}

export function rangeAround<Found extends Range>(ranges: readonly Found[], address: Address): Found | undefined {
  const range: Found | undefined = ranges[firstEndingAfter(ranges, address)];
  return range !== undefined && range.start <= address ? range : undefined;
}

/** The ranges that sorted spans cover, with those that touch or overlap joined. */
export function rangesOf(sorted: readonly Range[]): Range[] {
  const ranges: Range[] = [];
  for (const { start, end } of sorted) {
    const last = ranges.at(-1);
    if (last !== undefined && start <= last.end) last.end = Math.max(last.end, end);
    else ranges.push({ start, end });
  }
  return ranges;
}
