/**
 * A dump leaves out the pages that a process mapped from a file and never changed. The names of SBCL's own symbols
 * are on such pages. Like a debugger, we take them from that file, but only once it is shown to be the same file.
 */
import { firstEndingAfter } from '../../memory/ranges.js';
import { areSameBytes } from '../../support/bytes.js';
import type { Stretch } from '../chunks.js';
import type { Host, OpenedFile } from '../host.js';
import type { ProcessDump } from './elf.js';
import { PAGE_BYTES } from './notes.js';
import type { LoadedProgram } from './programs.js';

const MOST_FILES = 256;

/** The mapped files that are still there. Close each when done. */
export function openMappedFiles(host: Host, dump: ProcessDump): OpenedFile[] {
  return [...new Set(dump.files.map(({ path }) => path))].slice(0, MOST_FILES).flatMap((path) => {
    try {
      return host.open(path);
    } catch {
      // The dump may come from another machine. What it lacks is then reported as absent.
      return [];
    }
  });
}

/** What the dump was never meant to hold of a file's first `bytes`. */
export function leftOutOf({ mappings, files }: ProcessDump, file: OpenedFile, bytes = file.size): Stretch[] {
  const stretches: Stretch[] = [];
  for (const { start, end, offset } of files.filter(({ path }) => path === file.name)) {
    const limit = Math.min(end, start + Math.floor((Math.min(bytes, file.size) - offset) / 8) * 8);
    let at = start;
    const leave = (to: number): void => {
      const from = offset + at - start;
      if (at < to)
        stretches.push({
          name: file.name,
          start: at,
          end: to,
          read: (i, length, room) => file.read(from + i, length, room),
        });
    };
    for (let i = firstEndingAfter(mappings, start); mappings[i]?.start < limit; i++) {
      leave(mappings[i].start);
      at = Math.max(at, mappings[i].savedEnd);
    }
    leave(limit);
  }
  return stretches;
}

/** How many of a file's bytes are shown to be those that the process had loaded: by its build ID, or else by its first page and its date. */
export function provenBytes(program: LoadedProgram | undefined, file: OpenedFile, dumpModified: number): number {
  if (program?.buildId() === undefined && file.modified > dumpModified) return 0;
  const { offset, bytes } = program?.buildId() ?? { offset: 0, bytes: program?.firstPage() };
  if (program === undefined || bytes === undefined || !areSameBytes(bytes, file.read(offset, bytes.length))) return 0;
  return Math.ceil(program.linkedBytes / PAGE_BYTES) * PAGE_BYTES;
}
