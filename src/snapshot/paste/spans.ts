import { firstEndingAfter, rangesOf } from '../../memory/ranges.js';
import type { Address } from '../../memory/word.js';

/** A range of addresses filled with `bytes`, laid end to end from `origin`. Only a `*` row's go round more than once. */
export interface Span {
  readonly start: Address;
  readonly end: Address;
  readonly origin: Address;
  readonly bytes: Uint8Array;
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
