/** Which parts of a core's dynamic space hold objects. */
import type { AddressRange, CoreSpace, Damage, Memory } from '../../src/plugin.js';
import type { CoreHeader } from '../lisp/core-header.js';

/** In an entry's first word, below the distance back to where a scan can start. */
const PAGE_TYPE_MASK = 7;

/** The runs of pages that objects fill end to end. */
export function usedRanges(header: CoreHeader, space: CoreSpace, pageBytes: number): AddressRange[] | Damage {
  const { file, bits } = header;
  const wordBytes = bits / 8;
  const entryBytes = wordBytes + 2;
  const { offset: listedAt, words } = header.entry('pageTable');
  const [, pages, , dataPage] = words;
  const offset = header.offsetOf(dataPage, pageBytes);
  const lost = (at: number, what: string): Damage => ({
    offset: at,
    message: `${what}, so zeros at the end of a dynamic page are taken to be unused`,
  });
  if (pages * pageBytes !== space.end - space.start || !Number.isSafeInteger(offset))
    return lost(listedAt, `the page table's entry at offset ${listedAt} does not fit the dynamic space`);
  if (offset + pages * entryBytes > file.size)
    return lost(file.size, `the page table is cut off by the file's end at offset ${file.size}`);
  const table = Buffer.from(file.read(offset, pages * entryBytes));
  const ranges: { start: number; end: number }[] = [];
  for (let page = 0, at = 0; page < pages; page++, at += entryBytes) {
    const start = space.start + page * pageBytes;
    const used = (table.readUInt16LE(at + wordBytes) & ~1) * wordBytes;
    const first = table.readUInt32LE(at);
    const continues = first > PAGE_TYPE_MASK || (bits === 64 && table.readUInt32LE(at + 4) !== 0);
    const last = ranges.at(-1);
    if (used > pageBytes || (used > 0 && (first & PAGE_TYPE_MASK) === 0))
      return lost(offset + at, `the page table is corrupt at offset ${offset + at}`);
    if (continues && last?.end === start) last.end += used;
    else if (used > 0) ranges.push({ start, end: start + used });
  }
  if (ranges.length === 0) return lost(offset, `the page table at offset ${offset} is blank`);
  return ranges;
}

/** The bytes to the end of the page, if they are all zero. SBCL clears what it does not use before it saves. */
export function zeroTail(memory: Memory, address: number, pageBytes: number): number {
  const length = pageBytes - (address % pageBytes);
  if (!memory.covers(address, length)) return 0;
  for (let at = address + length - 4; at >= address; at -= 4) if (memory.low(at) !== 0) return 0;
  return length;
}
