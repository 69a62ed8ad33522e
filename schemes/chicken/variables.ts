/**
 * The collector's own variables, which have no names in a dump. A compiler keeps those of one declaration together, in
 * that order or its reverse, so each group is known by how its members relate.
 */
import type { AddressRange } from '../../src/plugin.js';

/** The runtime's tables start with room for this many entries, and double. */
const TABLE_ENTRIES = 1024;
const TRACE_ENTRY_WORDS = 4;

/** A stretch of memory, and how far it is in use. */
export interface Area extends AddressRange {
  readonly top: number;
}

export interface Halves {
  readonly from: Area;
  readonly to: Area;
  /** What the last resize made. Unless that is under way, it is one of the other two. */
  readonly resized: Area;
}

export interface Tables {
  /** Addresses of the C variables that `C_gc_protect` was given. */
  readonly collectibles: Area;
  /** Addresses of the slots that may refer to the nursery. */
  readonly mutations: Area;
}

const area = (start: number, top: number, end: number): Area => ({ start, top, end });
const isArea = ({ start, top, end }: Area): boolean => start > 0 && start <= top && top <= end && start < end;

function findGroup<Group>(
  words: readonly number[],
  length: number,
  read: (members: readonly number[]) => Group | false,
): Group | undefined {
  for (let at = 0; at + length <= words.length; at++) {
    if (words[at] === 0 && words[at + length - 1] === 0) continue;
    const members = words.slice(at, at + length);
    const group = read(members) || read(members.reverse());
    if (group) return group;
  }
  return undefined;
}

export function findHalves(words: readonly number[], top: number, limit: number): Halves | undefined {
  return findGroup(words, 7, ([start, toStart, toTop, toEnd, newStart, newTop, newEnd]) => {
    const [from, to, resized] = [area(start, top, limit), area(toStart, toTop, toEnd), area(newStart, newTop, newEnd)];
    const areAlike = start !== toStart && limit - start === toEnd - toStart;
    return areAlike && isArea(from) && isArea(to) && (newStart === 0 || isArea(resized)) && { from, to, resized };
  });
}

export function findTables(words: readonly number[], wordBytes: number): Tables | undefined {
  const isTable = (table: Area): boolean =>
    isArea(table) && Number.isInteger(Math.log2(Math.max(0.3, (table.end - table.start) / wordBytes / TABLE_ENTRIES)));
  return findGroup(words, 6, ([start, top, end, logStart, logEnd, logTop]) => {
    const [collectibles, mutations] = [area(start, top, end), area(logStart, logTop, logEnd)];
    return isTable(collectibles) && isTable(mutations) && { collectibles, mutations };
  });
}

/** The slots of the call history that hold values. An entry is a C string and three of those. */
export function findTraceSlots(words: readonly number[], entries: number, wordBytes: number): number[] {
  const bytes = entries * TRACE_ENTRY_WORDS * wordBytes;
  const buffer = findGroup(
    words,
    3,
    ([start, end, top]) => end - start === bytes && isArea(area(start, top, end)) && start,
  );
  if (buffer === undefined) return [];
  return Array.from({ length: bytes / wordBytes }, (_, index) => buffer + index * wordBytes).filter(
    (_, index) => index % TRACE_ENTRY_WORDS !== 0,
  );
}
