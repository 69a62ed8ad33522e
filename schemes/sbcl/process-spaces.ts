/** Where a running SBCL has its objects, as the variables of its C runtime say. */
import {
  type Address,
  type AddressRange,
  type CoreHeap,
  type DumpedProcess,
  LayoutError,
  type Space,
  viewOf,
} from '../../src/plugin.js';
import { STATIC_BYTES } from './heap.js';
import { PAGE_TYPE_MASK, type Page, unitOf, usedRanges } from './page-table.js';

/** The generation of all that was loaded from the core. */
const PSEUDO_STATIC = 6;
/** An entry of the page table. The wide one is for builds that count up to 64 KiB in bytes. */
const ENTRIES = [
  { bytes: 8, countBytes: 2, type: 6, generation: 7 },
  { bytes: 12, countBytes: 4, type: 8, generation: 9 },
];
/** Each space's name, and the variables for its start and its end, which have had several names. */
const SPACES = [
  ['static', 'STATIC_SPACE_START', 'static_space_free_pointer'],
  ['read-only', 'READ_ONLY_SPACE_START', 'read_only_space_free_pointer'],
  ['fixedobj', 'FIXEDOBJ_SPACE_START', 'fixedobj_free_pointer'],
  ['text', 'TEXT_SPACE_START VARYOBJ_SPACE_START', 'text_space_highwatermark text_free_pointer varyobj_free_pointer'],
  ['permgen', 'permgen_bounds', 'permgen_space_free_pointer'],
];

/** The first of these variables that the runtime has. A counter may be narrower than a word. */
export function variable(process: DumpedProcess, names: string, bytes = process.bits / 8): number | undefined {
  const address = names
    .split(' ')
    .reduce<Address | undefined>((found, name) => found ?? process.symbol(name), undefined);
  if (address === undefined) return undefined;
  if (!process.memory.covers(address, bytes))
    throw new LayoutError(`the variable ${names.split(' ')[0]} is ${process.absence(address)}`);
  return process.memory.bytes(address, bytes).reduceRight((sum, byte) => sum * 256 + byte, 0);
}

function required(process: DumpedProcess, name: string, bytes?: number): number {
  const value = variable(process, name, bytes);
  if (value === undefined) throw new LayoutError(`its runtime exports no ${name}`);
  return value;
}

export interface Pages extends AddressRange {
  readonly pageBytes: number;
  readonly list: readonly (Page & { readonly generation: number; readonly isFree: boolean })[];
}

export function pagesOf(process: DumpedProcess): Pages {
  const { memory } = process;
  const [start, table] = ['DYNAMIC_SPACE_START', 'page_table'].map((name) => required(process, name));
  const [count, most] = ['next_free_page', 'page_table_pages'].map((name) => required(process, name, 4));
  const pageBytes = 2 ** Math.round(Math.log2(required(process, 'dynamic_space_size') / most));
  for (const { bytes, countBytes, type, generation } of ENTRIES) {
    if (count > most || !(pageBytes >= 4096) || !memory.covers(table, count * bytes)) break;
    const entries = viewOf(memory.bytes(table, count * bytes));
    const counts = Array.from(
      { length: count },
      (_, page) => entries[countBytes === 2 ? 'getUint16' : 'getUint32'](page * bytes + 4, true) & ~1,
    );
    const unit = unitOf(counts, pageBytes, memory.wordBytes);
    const list = counts.map((used, page) => ({
      usedBytes: used * unit,
      continues: entries.getUint32(page * bytes, true) !== 0,
      isFree: used === 0 && (entries.getUint8(page * bytes + type) & PAGE_TYPE_MASK) === 0,
      generation: entries.getUint8(page * bytes + generation),
    }));
    const isSound = list.every(({ usedBytes }) => usedBytes >= 0 && usedBytes <= pageBytes);
    if (isSound && list.some((page) => page.generation === PSEUDO_STATIC && page.usedBytes === pageBytes))
      return { start, end: start + count * pageBytes, pageBytes, list };
  }
  throw new LayoutError('its page table is damaged, or of an unknown kind');
}

/** Without the open regions, which need a model. */
export function spacesOf(process: DumpedProcess, pages: Pages): Space[] {
  const { memory } = process;
  // An object that cannot move has its generation in its header.
  const wasLoaded = (address: Address): boolean => ((memory.low(address) >>> 24) & 0xf) === PSEUDO_STATIC;
  const others = SPACES.flatMap(([name, first, last]): Space[] => {
    const end = variable(process, last) ?? 0;
    const start = variable(process, first) ?? Math.floor(end / STATIC_BYTES) * STATIC_BYTES;
    const isImmobile = name === 'fixedobj' || name === 'text';
    return start > 0 && end > start
      ? [{ name, start, end, ranges: [{ start, end }], wasLoaded: isImmobile ? wasLoaded : undefined }]
      : [];
  });
  const { start, end, pageBytes, list } = pages;
  const dynamic: Space = {
    name: 'dynamic',
    start,
    end,
    ranges: usedRanges(start, pageBytes, list),
    wasLoaded: (address) => list[Math.floor((address - start) / pageBytes)].generation === PSEUDO_STATIC,
  };
  return [...others, dynamic];
}

/**
 * The page table does not count what a thread has made in the region that it is filling. A region's record is a free
 * pointer, an end, and one or two words later a start, which is exactly where the table says that its page's use ends.
 */
export function openRegions({ memory, model }: CoreHeap, pages: Pages, homes: readonly AddressRange[]): AddressRange[] {
  const { wordBytes } = memory;
  const isStart = (address: Address): boolean =>
    address >= pages.start &&
    pages.list[Math.floor((address - pages.start) / pages.pageBytes)]?.usedBytes ===
      (address - pages.start) % pages.pageBytes;
  const regions = new Map<Address, AddressRange>();
  for (const home of homes)
    for (let at = home.start; at < home.end && memory.covers(at, 4 * wordBytes); at += wordBytes) {
      const [free, limit, ...rest] = [0, 1, 2, 3].map((index) => memory.number(at + index * wordBytes));
      const start = rest.find((word) => word < free && free <= limit && limit <= pages.end && isStart(word));
      if (start === undefined || free % model.scheme.alignment !== 0) continue;
      // The thread may have been stopped half way through making its last object.
      let end = start;
      for (let last = model.blockAt(memory, end); last && end + last.size <= free; last = model.blockAt(memory, end))
        end += last.size;
      regions.set(start, { start, end });
    }
  return [...regions.values()];
}
