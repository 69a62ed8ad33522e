import type { Address } from '../../memory/word.js';

/** A range of addresses filled with `bytes`, laid end to end from `origin`. Only a `*` row's go round more than once. */
export interface Span {
  readonly start: Address;
  readonly end: Address;
  readonly origin: Address;
  readonly bytes: Uint8Array;
}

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

/** Sorted, separate spans. Where two rows disagree the later holds, and `conflict` is the first such address. */
export function mergeSpans(written: readonly Span[], repeated: readonly Span[]): { spans: Span[]; conflict?: Address } {
  const ranges = rangesOf(written.toSorted((a, b) => a.start - b.start));
  const store = new Uint8Array(ranges.reduce((sum, { start, end }) => sum + end - start, 0));
  let used = 0;
  const merged = ranges.map(({ start, end }): Span => {
    used += end - start;
    return { start, end, origin: start, bytes: store.subarray(used - (end - start), used) };
  });
  const place = ({ start, end }: Span): Uint8Array => {
    const { bytes, origin } = merged[firstEndingAfter(merged, start)];
    return bytes.subarray(start - origin, end - origin);
  };
  for (const span of written) place(span).set(span.bytes);
  const overwritten = written.find((span) => place(span).some((byte, i) => byte !== span.bytes[i]));
  const conflict =
    overwritten && overwritten.start + place(overwritten).findIndex((byte, i) => byte !== overwritten.bytes[i]);

  const waiting = repeated.toSorted((a, b) => b.start - a.start);
  const spans: Span[] = [];
  let filler: Span | undefined;
  merged.forEach((span, index) => {
    spans.push(span);
    for (let next = waiting.at(-1); next !== undefined && next.start <= span.end; next = waiting.at(-1)) {
      if (filler === undefined || next.end > filler.end) filler = next;
      waiting.pop();
    }
    if (filler !== undefined && filler.end > span.end)
      spans.push({ ...filler, start: span.end, end: Math.min(filler.end, merged[index + 1]?.start ?? filler.end) });
  });
  return { spans, conflict };
}
