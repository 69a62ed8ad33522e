/**
 * A dump leaves out the pages that a process mapped from a file and never changed. The names of SBCL's own symbols
 * are on such pages. Like a debugger, we take them from that file, but only if the dump vouches for it.
 */
import { statSync } from 'node:fs';
import { OpenFile } from '../../node/file.js';
import type { CoreFile } from '../core/format.js';
import { firstEndingAfter, type Range } from '../paste/spans.js';
import type { ProcessDump } from './elf.js';
import { type MappedFile, PAGE_BYTES } from './notes.js';

/** Addresses whose bytes start at `offset` in some file. */
export interface Stretch extends Range {
  readonly offset: number;
}

export interface Source {
  readonly file: CoreFile;
  /** Sorted and separate. */
  readonly stretches: readonly Stretch[];
}

export interface BackingFile extends Source {
  readonly file: OpenFile;
}

const MOST_FILES = 256;
const COMPARED_PAGES = 32;
/** The process wrote to the pages that the dump holds, so not all their words are still the file's. */
const LEAST_LIKENESS = 0.5;

/** Splits a file's mappings into what the dump was never meant to hold, and pages that both have. */
function divide({ mappings }: ProcessDump, maps: readonly MappedFile[], size: number) {
  const leftOut: Stretch[] = [];
  const shared: [inDump: number, inFile: number][] = [];
  for (const { start, end, offset } of maps) {
    const limit = Math.min(end, start + Math.floor((size - offset) / 8) * 8);
    let at = start;
    const leave = (to: number): void => {
      if (at < to) leftOut.push({ start: at, end: to, offset: offset + at - start });
    };
    for (let i = firstEndingAfter(mappings, start); mappings[i]?.start < limit; i++) {
      const held = mappings[i];
      const from = Math.max(start, held.start);
      leave(from);
      if (from < held.presentEnd) shared.push([held.offset + from - held.start, offset + from - start]);
      at = Math.max(from, held.savedEnd);
    }
    leave(limit);
  }
  return { leftOut, shared };
}

/** Of the words that are not zero, the share that two files agree on. */
function likeness(dump: CoreFile, file: CoreFile, pages: readonly (readonly [number, number])[]): number {
  let [same, compared] = [0, 0];
  for (let index = 0; index < pages.length; index += Math.ceil(pages.length / COMPARED_PAGES)) {
    const [ours, theirs] = [dump, file].map((each, side) => {
      const { buffer, byteOffset, length } = each.read(pages[index][side], PAGE_BYTES);
      return new Int32Array(buffer, byteOffset, length >> 2);
    });
    for (let cell = 0; cell < theirs.length; cell++) {
      compared += Number(theirs[cell] !== 0);
      same += Number(theirs[cell] !== 0 && theirs[cell] === ours[cell]);
    }
  }
  return same / Math.max(1, compared);
}

function backingFile(
  dumpFile: CoreFile,
  dump: ProcessDump,
  path: string,
  maps: readonly MappedFile[],
): BackingFile | undefined {
  let file: OpenFile | undefined;
  try {
    const status = statSync(path);
    if (!status.isFile() || status.mtimeMs > statSync(dumpFile.name).mtimeMs) return undefined;
    const { leftOut, shared } = divide(dump, maps, status.size);
    if (leftOut.length === 0) return undefined;
    file = new OpenFile(path);
    if (likeness(dumpFile, file, shared) >= LEAST_LIKENESS) return { file, stretches: leftOut };
  } catch {
    // The dump may come from another machine. What it lacks is then reported as absent.
  }
  file?.close();
  return undefined;
}

/** The mapped files that are still there, are no newer than the dump, and agree with it. Close each when done. */
export function backingFilesOf(dumpFile: CoreFile, dump: ProcessDump): BackingFile[] {
  const paths = [...new Set(dump.files.map(({ path }) => path))].slice(0, MOST_FILES);
  const mapsOf = (wanted: string): MappedFile[] => dump.files.filter(({ path }) => path === wanted);
  return paths.flatMap((path) => backingFile(dumpFile, dump, path, mapsOf(path)) ?? []);
}
