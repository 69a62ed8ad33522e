/** Which parts of the dynamic space hold objects. */
import { type Address, type AddressRange, type Damage, type Memory, type Space, viewOf } from '../../src/plugin.js';
import type { CoreHeader } from '../lisp/core-header.js';

/** In a saved entry's first word, below the distance back to where a scan can start. */
export const PAGE_TYPE_MASK = 7;

export interface Page {
  readonly usedBytes: number;
  /** Its first word belongs to an object of the page before. */
  readonly continues: boolean;
}

/** The runs of pages that objects fill end to end. */
export function usedRanges(first: Address, pageBytes: number, pages: readonly Page[]): AddressRange[] {
  const ranges: { start: number; end: number }[] = [];
  for (const [index, { usedBytes, continues }] of pages.entries()) {
    const [start, last] = [first + index * pageBytes, ranges.at(-1)];
    if (continues && last?.end === start) last.end += usedBytes;
    else if (usedBytes > 0) ranges.push({ start, end: start + usedBytes });
  }
  return ranges;
}

/** Releases count a page's use in bytes, in words, or in words beside a flag. Any heap has a full page that shows which. */
export function unitOf(counts: readonly number[], pageBytes: number, wordBytes: number): number {
  return [1, wordBytes / 2].find((unit) => counts.includes(pageBytes / unit)) ?? wordBytes;
}

/** How a saved dynamic space is walked. The mark-region collector saves a bit for each object before its table. */
export function savedPages(
  header: CoreHeader,
  space: AddressRange,
  filePageBytes: number,
): Pick<Space, 'ranges' | 'skip'> | Damage {
  const { file, bits } = header;
  const wordBytes = bits / 8;
  const { offset: listedAt, words } = header.entry('pageTable');
  const [count, bytes, dataPage] = words.slice(-3);
  const pageBytes = (space.end - space.start) / count;
  const offset = header.offsetOf(dataPage, filePageBytes);
  const lost = (at: number, what: string): Damage => ({
    offset: at,
    message: `${what}, so zeros at the end of a dynamic page are taken to be unused`,
  });
  const allBits = (space.end - space.start) / (2 * wordBytes) / 8;
  const bitmapBytes = bytes > allBits ? allBits : 0;
  const entryBytes = Math.floor((bytes - bitmapBytes) / count);
  if (!Number.isInteger(Math.log2(pageBytes)) || !(entryBytes >= wordBytes + 2) || !Number.isSafeInteger(offset))
    return lost(listedAt, `the page table's entry at offset ${listedAt} does not fit the dynamic space`);
  if (offset + bytes > file.size)
    return lost(file.size, `the page table is cut off by the file's end at offset ${file.size}`);
  if (bitmapBytes > 0) {
    const bitmap = file.read(offset, bitmapBytes);
    const skip: Space['skip'] = (_, address) => {
      const bit = (address - space.start) / (2 * wordBytes);
      return (bitmap[bit >>> 3] >> (bit & 7)) & 1 ? 0 : 2 * wordBytes;
    };
    return { ranges: [space], skip };
  }
  const table = viewOf(file.read(offset, bytes));
  const counts = Array.from({ length: count }, (_, page) => {
    const at = page * entryBytes + wordBytes;
    return (entryBytes >= wordBytes + 4 ? table.getUint32(at, true) : table.getUint16(at, true)) & ~1;
  });
  const unit = unitOf(counts, pageBytes, wordBytes);
  const pages: Page[] = [];
  for (let page = 0, at = 0; page < count; page++, at += entryBytes) {
    const [usedBytes, first] = [counts[page] * unit, table.getUint32(at, true)];
    if (usedBytes < 0 || usedBytes > pageBytes || (usedBytes > 0 && (first & PAGE_TYPE_MASK) === 0))
      return lost(offset + at, `the page table is corrupt at offset ${offset + at}`);
    pages.push({ usedBytes, continues: first > PAGE_TYPE_MASK || (bits === 64 && table.getUint32(at + 4) !== 0) });
  }
  const ranges = usedRanges(space.start, pageBytes, pages);
  return ranges.length === 0 ? lost(offset, `the page table at offset ${offset} is blank`) : { ranges };
}

/** The bytes to the end of the page, if they are all zero. SBCL clears what it does not use before it saves. */
export function zeroTail(memory: Memory, address: number, pageBytes: number): number {
  const length = pageBytes - (address % pageBytes);
  if (!memory.covers(address, length)) return 0;
  for (let at = address + length - 4; at >= address; at -= 4) if (memory.low(at) !== 0) return 0;
  return length;
}
