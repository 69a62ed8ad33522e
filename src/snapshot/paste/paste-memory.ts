import type { Segment } from '../../memory/memory.js';
import { firstEndingAfter, rangeAround, rangesOf } from '../../memory/ranges.js';
import { type Address, alignUp, type Bits } from '../../memory/word.js';
import { PartialMemory } from './partial-memory.js';
import type { Span } from './spans.js';

const PAGE_BYTES = 4096;
const MOST_PAGES = 2 ** 14;

/** A paste as memory. Pages are made as they are read, so a `*` row of gigabytes costs nothing. */
export class PasteMemory extends PartialMemory {
  private readonly pages = new Map<Address, Segment>();

  /** `shift` is added to each of the paste's own addresses. */
  constructor(
    bits: Bits,
    private readonly spans: readonly Span[],
    readonly shift = 0,
  ) {
    const wordBytes = bits / 8;
    const ranges = rangesOf(spans)
      .map(({ start, end }) => ({
        start: alignUp(Math.max(0, start + shift), wordBytes),
        end: Math.floor((end + shift) / wordBytes) * wordBytes,
      }))
      .filter(({ start, end }) => start < end);
    const spelledBytes = spans.reduce((sum, { bytes }) => sum + bytes.length, 0);
    super(bits, ranges, spelledBytes, (address) => this.pageAt(address));
  }

  /** The end of the `*` row that an address is in, if that repeats zeros; else the address. */
  pastRepeatedZeros(address: Address): Address {
    const span = rangeAround(this.spans, address - this.shift);
    const isRepeat = span !== undefined && span.end - span.start > span.bytes.length;
    return isRepeat && span.bytes.every((byte) => byte === 0) ? span.end + this.shift : address;
  }

  private pageAt(address: Address): Segment | undefined {
    const range = this.rangeAt(address);
    if (range === undefined) return undefined;
    const pageStart = Math.floor(address / PAGE_BYTES) * PAGE_BYTES;
    const start = Math.max(range.start, pageStart);
    const page = this.pages.get(start) ?? this.paint(start, Math.min(range.end, pageStart + PAGE_BYTES));
    if (this.pages.size >= MOST_PAGES) this.pages.clear();
    this.pages.set(start, page);
    return page;
  }

  private paint(start: Address, end: Address): Segment {
    const page = new Uint8Array(end - start);
    const from = start - this.shift;
    for (let done = 0, index = firstEndingAfter(this.spans, from); done < page.length; ) {
      const span = this.spans[index];
      const offset = (from + done - span.origin) % span.bytes.length;
      const part = span.bytes.subarray(offset, offset + Math.min(page.length, span.end - from) - done);
      page.set(part, done);
      done += part.length;
      if (from + done >= span.end) index++;
    }
    return { name: 'dump', start, end, cells: new Int32Array(page.buffer) };
  }
}
