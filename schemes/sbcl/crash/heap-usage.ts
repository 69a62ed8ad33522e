/** What the table of generations adds up to. */
import type { HeapPart } from '../../../src/plugin.js';
import type { Generation, Table } from './table.js';

/** The core's objects are never collected, and the last generation takes the copies during a collection. */
export const CORE = 6;
export const COPIES = 7;

/** The nursery takes a twentieth of any heap, and as much again is left as a margin. */
const USABLE_SHARE = 0.9;
const SIZE_STEP = 16 * 2 ** 20;

interface Request {
  readonly requestedBytes?: number;
  readonly availableBytes?: number;
}

export interface HeapUsage {
  readonly heapBytes?: number;
  readonly allocatedBytes?: number;
  readonly pageBytes?: number;
  /** All the pages in use, if the text has them all. */
  readonly takenBytes?: number;
  /** Those that the text shows, less the core's, and the part of them that holds no object. */
  readonly programBytes: number;
  readonly wastedBytes: number;
  /** The most that a collection can have to copy, in whole pages, and the part that it had put aside as copied. */
  readonly movableBytes: number;
  readonly copiedBytes: number;
  readonly pageMap?: readonly HeapPart[];
  /** The rows that were read do not add up to the totals, which stand in for them. */
  readonly lacksRows?: boolean;
}

const bytesOf = ({ pages, pageBytes }: Generation): number => pages * pageBytes;
const wasteOf = (generation: Generation): number => Math.max(0, bytesOf(generation) - generation.usedBytes);

function sum(generations: readonly Generation[], amount: (generation: Generation) => number): number {
  return generations.reduce((total, generation) => total + amount(generation), 0);
}

function partOf(generation: Generation): HeapPart {
  const { number, pages, usedBytes } = generation;
  const role = { [CORE]: ', the core', [COPIES]: ', the copies' }[number] ?? '';
  return { name: `generation ${number}${role}`, pages, usedBytes, wastedBytes: wasteOf(generation) };
}

/**
 * The fullest generation that a failed collection had not come to. A collection empties the youngest first, into the
 * next one or into the copies.
 */
export function fullestUncollected({ generations }: Table): Generation | undefined {
  const hasCopies = generations.some(({ number }) => number === COPIES);
  const reached = (generations[0]?.number ?? 0) + (hasCopies ? 0 : 1);
  const older = generations.filter(({ number }) => number > reached && number < CORE);
  return older.sort((a, b) => b.usedBytes - a.usedBytes)[0];
}

export function usageOf({ generations, allocatedBytes, heapBytes, wastePercent }: Table): HeapUsage {
  const inRows = sum(generations, ({ usedBytes }) => usedBytes);
  const isWhole = allocatedBytes !== undefined && inRows >= 0.98 * allocatedBytes;
  const known = { heapBytes, allocatedBytes, pageBytes: generations[0]?.pageBytes };
  const pageMap = generations.length === 0 ? undefined : generations.map(partOf);
  if (!isWhole && allocatedBytes !== undefined && wastePercent !== undefined && wastePercent < 100) {
    const takenBytes = Math.round(allocatedBytes / (1 - wastePercent / 100));
    const wastedBytes = takenBytes - allocatedBytes;
    return {
      ...known,
      takenBytes,
      programBytes: takenBytes,
      wastedBytes,
      movableBytes: takenBytes,
      copiedBytes: 0,
      lacksRows: true,
      pageMap,
    };
  }
  const program = generations.filter(({ number }) => number !== CORE);
  const copies = program.filter(({ number }) => number === COPIES);
  const small = (each: Generation): number => (each.pages - each.largePages) * each.pageBytes;
  return {
    ...known,
    takenBytes: isWhole ? sum(generations, bytesOf) : undefined,
    programBytes: sum(program, bytesOf),
    wastedBytes: sum(program, wasteOf),
    movableBytes: sum(program, small) - sum(copies, small),
    copiedBytes: sum(copies, small),
    pageMap,
  };
}

/**
 * Room for all that the table shows, a copy of all that can move, and the request. `coreBytes` stands in for the core's
 * row when a failed collection's table ends just before it.
 */
export function sufficientHeap(usage: HeapUsage, request: Request, coreBytes?: number): number | undefined {
  const { heapBytes = 0, programBytes, movableBytes, copiedBytes } = usage;
  const { requestedBytes = 0, availableBytes = 0 } = request;
  const takenBytes = coreBytes === undefined ? heapBytes && usage.takenBytes : coreBytes + programBytes;
  if (!takenBytes) return undefined;
  // Free pages that lie apart are of no use to one large request.
  const isScattered = availableBytes < 0.9 * (heapBytes - takenBytes);
  const needed = Math.max(takenBytes - copiedBytes + movableBytes, isScattered ? heapBytes : 0) + requestedBytes;
  return Math.ceil(Math.max(needed, heapBytes) / USABLE_SHARE / SIZE_STEP) * SIZE_STEP;
}
