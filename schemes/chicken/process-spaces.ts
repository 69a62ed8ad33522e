/** Where a dumped CHICKEN has its objects, and where it must have none. */
import type {
  Address,
  AddressRange,
  CollectionUnderWay,
  DumpedProcess,
  HeapObject,
  Memory,
  Space,
  Vacancy,
} from '../../src/plugin.js';
import type { Runtime } from './runtime.js';
import { C_BYTEBLOCK_BIT } from './tags.js';
import type { Area } from './variables.js';

const ALIGNMENT_HOLE = -2;
/** How far below its limit the stack may once have reached. */
const STACK_RESERVE_BYTES = 2 ** 16;

export interface Arrangement {
  readonly spaces: readonly Space[];
  readonly vacancies: readonly Vacancy[];
  readonly collection?: CollectionUnderWay;
  readonly unsettled?: readonly AddressRange[];
}

export const within = ({ start, end }: AddressRange, address: Address): boolean => address >= start && address < end;
const usedPart = ({ start, top }: Area): AddressRange => ({ start, end: top });
const isMark = (memory: Memory, address: Address): boolean => memory.low(address + memory.wordBytes - 4) < 0;

/** `##sys#become!` leaves forwarding marks, and `number->string` shortens a string of digits in place. */
function isDebris(memory: Memory, address: Address, before: HeapObject | undefined): boolean {
  const isDigits = before?.shape.type === 'string' && /^-?[0-9a-z]{1000}/.test(before.text() ?? '');
  const isPlausibleMark =
    isMark(memory, address) && memory.covers(Number(BigInt.asUintN(memory.bits, memory.word(address) << 1n)), 4);
  return isPlausibleMark || (isDigits && new Set(before.text()).size > 1);
}

function heapSpace(name: string, range: AddressRange, bits: number): Space {
  const skip: Space['skip'] = (memory, at) => (memory.low(at) === ALIGNMENT_HOLE ? 4 : 0);
  return { name, ...range, ranges: [range], mayHoldDebris: true, isDebris, skip: bits === 32 ? skip : undefined };
}

/** Literals and evicted objects may be anywhere else. */
function staticSpaces(process: DumpedProcess, taken: readonly AddressRange[]): Space[] {
  const holes = taken.toSorted((a, b) => a.start - b.start);
  return process.held.flatMap(({ start, end }) =>
    [0, ...holes.map((hole) => hole.end)]
      .map((from, index) => ({ start: Math.max(start, from), end: Math.min(end, holes[index]?.start ?? end) }))
      .filter((range) => range.end > range.start)
      .map((range) => ({ name: 'static', ...range, ranges: [], isTraced: true, isUntraced: true })),
  );
}

/** The start of the last block among some copies. Its header may be unwritten. */
function lastBlockIn(memory: Memory, { start, end }: AddressRange): Address {
  const { wordBytes, bits } = memory;
  for (let at = start; ; ) {
    const isBytes = (memory.bitField(at, bits - 8, 8) & C_BYTEBLOCK_BIT) !== 0;
    const size = memory.bitField(at, 0, bits - 8) * (isBytes ? 1 : wordBytes);
    const next =
      at + (bits === 32 && memory.low(at) === ALIGNMENT_HOLE ? 4 : (1 + Math.ceil(size / wordBytes)) * wordBytes);
    if (next >= end) return at;
    at = next;
  }
}

/**
 * The collector marks an object as moved before it copies the contents, so the last copy may be partial. This finishes it.
 * Returns its range if the original is not marked.
 */
function finishLastCopy(memory: Memory, queue: AddressRange, sources: readonly AddressRange[]): AddressRange[] {
  if (queue.end === queue.start) return [];
  const { wordBytes } = memory;
  const last = lastBlockIn(memory, queue);
  const mark = (1n << BigInt(memory.bits - 1)) | BigInt(last / 2);
  const low = Number(BigInt.asIntN(32, mark));
  for (const { start, end } of sources.filter((range) => memory.covers(range.start, range.end - range.start)))
    for (let at = start; at + queue.end - last <= end; at += wordBytes) {
      if (memory.low(at) !== low || memory.word(at) !== mark) continue;
      for (let offset = wordBytes; last + offset < queue.end; offset += wordBytes)
        memory.copyWord(last + offset, at + offset);
      return [];
    }
  return [{ start: last, end: queue.end }];
}

export function arrange(process: DumpedProcess, runtime: Runtime, stack: AddressRange): Arrangement {
  const { memory, bits } = process;
  const { heap, halves } = runtime;
  const deadStack = { start: runtime.exported('C_stack_hard_limit') - STACK_RESERVE_BYTES, end: stack.start };
  const isCollecting = runtime.isCollecting();
  const isResizing = halves !== undefined && ![0, halves.from.start, halves.to.start].includes(halves.resized.start);
  // Each stage of a collection copies into the next of these. A resize frees the first two before it ends.
  const stages = [
    { name: 'heap', ...heap },
    ...(halves === undefined ? [] : [{ name: 'to', ...usedPart(halves.to) }]),
    ...(isResizing ? [{ name: 'resized', ...usedPart(halves.resized) }] : []),
  ].filter(({ name, start, end }) => (end > start || name === 'heap') && memory.covers(start, end - start));
  const owned = halves === undefined ? [heap] : [halves.from, halves.to, ...(isResizing ? [halves.resized] : [])];
  const vacancies: Vacancy[] = [
    { name: 'the nursery', ...stack, isNursery: true },
    ...(deadStack.start < deadStack.end ? [{ name: 'the nursery', ...deadStack, isNursery: true }] : []),
    ...owned.map(({ start, end }, index) => ({
      name: index === 1 ? 'the old semispace' : 'the free part of the heap',
      start,
      end,
    })),
  ];
  const spaces = [
    ...stages.map(({ name, ...range }) => heapSpace(name, range, bits)),
    { name: 'nursery', ...stack, ranges: [], isTraced: true },
    ...staticSpaces(process, vacancies),
  ];
  const queue = stages.at(-1);
  if (!isCollecting || queue === undefined) return { spaces, vacancies };
  const scratch = { start: runtime.exported('C_scratchspace_start'), end: runtime.exported('C_scratchspace_top') };
  const condemned = [stack, scratch, ...owned.filter(({ start }) => start !== queue.start)];
  return {
    spaces,
    vacancies,
    collection: { queue, isCondemned: (address) => condemned.some((range) => within(range, address)) },
    unsettled: finishLastCopy(memory, queue, [...stages.slice(0, -1), stack, scratch]),
  };
}
