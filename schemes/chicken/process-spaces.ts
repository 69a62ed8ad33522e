/** Where a dumped CHICKEN has its objects, and where it must have none. */
import type {
  Address,
  AddressRange,
  CollectionUnderWay,
  DumpedProcess,
  Memory,
  Space,
  Vacancy,
} from '../../src/plugin.js';
import { ALIGNMENT_HOLE, HeapHalf } from './leftovers.js';
import type { Runtime } from './runtime.js';
import type { Area } from './variables.js';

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

function heapSpace(name: string, range: AddressRange, memory: Memory, runtime: Runtime): Space {
  const half = new HeapHalf(memory, range, runtime.isCollecting());
  // The runtime asks for a major collection by calling the heap full. What lies beyond its true top is then unknown.
  const isOverstated = range.end === runtime.exported('C_fromspace_limit');
  const skip: Space['skip'] = (_, at) => (memory.low(at) === ALIGNMENT_HOLE ? 4 : 0);
  return {
    name,
    ...range,
    ranges: half.blocks().ranges,
    mayHoldDebris: true,
    isOverstated,
    isDebris: isOverstated ? undefined : (before) => half.mayEndInSpare(before),
    skip: memory.bits === 32 ? skip : undefined,
  };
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

/**
 * The collector marks an object as moved before it copies the contents, so the last copy may be partial. This finishes it.
 * Returns its range if it cannot.
 */
function finishLastCopy(memory: Memory, queue: AddressRange, sources: readonly AddressRange[]): AddressRange[] {
  if (queue.end === queue.start) return [];
  const { wordBytes } = memory;
  const half = new HeapHalf(memory, queue, true);
  const { last } = half.blocks();
  const mark = (1n << BigInt(memory.bits - 1)) | BigInt(last / 2);
  const low = Number(BigInt.asIntN(32, mark));
  // An earlier collection may have left the same mark.
  const originals: Address[] = [];
  for (const { start, end } of sources.filter((range) => memory.covers(range.start, range.end - range.start)))
    for (let at = start; at + queue.end - last <= end; at += wordBytes)
      if (memory.low(at) === low && memory.word(at) === mark) originals.push(at);
  if (originals.length !== 1 || half.endOf(last) !== queue.end) return [{ start: last, end: queue.end }];
  for (let offset = wordBytes; last + offset < queue.end; offset += wordBytes)
    memory.copyWord(last + offset, originals[0] + offset);
  return [];
}

export function arrange(process: DumpedProcess, runtime: Runtime, stack: AddressRange): Arrangement {
  const { memory } = process;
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
    ...stages.map(({ name, ...range }) => heapSpace(name, range, memory, runtime)),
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
