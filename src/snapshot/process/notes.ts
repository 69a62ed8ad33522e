/** What an ELF core's notes say of the process. Much can be read without them, so damaged ones are passed over. */
import type { Range } from '../../memory/ranges.js';
import { alignUp, type Bits } from '../../memory/word.js';
import { cString, viewOf, wordAt } from '../../support/bytes.js';
import type { ProcessThread } from './format.js';

export interface MappedFile extends Range {
  readonly path: string;
  /** Where its first byte is in that file. */
  readonly offset: number;
}

export interface Notes {
  /** The start of the process's command line. */
  readonly command?: string;
  /** In the order of their addresses. */
  readonly files: readonly MappedFile[];
  readonly threads: readonly ProcessThread[];
}

const [NT_PRSTATUS, NT_PRPSINFO, NT_FILE] = [1, 3, 0x46494c45];
export const PAGE_BYTES = 4096;
const NOTE_HEADER_BYTES = 12;
/** `pr_psargs` ends `NT_PRPSINFO`. */
const COMMAND_BYTES = 80;
/** In `NT_PRSTATUS`: where the thread's number and its registers are, and which of those is the stack pointer. */
const STATUS: Readonly<Record<string, { id: number; registers: number; count: number; stackPointer: number }>> = {
  x86: { id: 24, registers: 72, count: 17, stackPointer: 15 },
  'x86-64': { id: 32, registers: 112, count: 27, stackPointer: 19 },
  arm64: { id: 32, registers: 112, count: 34, stackPointer: 31 },
};

export function* notesIn(bytes: Uint8Array, owner: string): Generator<[type: number, contents: Uint8Array]> {
  const view = viewOf(bytes);
  for (let at = 0; at + NOTE_HEADER_BYTES <= bytes.length; ) {
    const [nameBytes, contentBytes, type] = [0, 4, 8].map((offset) => view.getUint32(at + offset, true));
    const name = at + NOTE_HEADER_BYTES;
    const contents = name + alignUp(nameBytes, 4);
    if (nameBytes === 0 || contents + contentBytes > bytes.length) return;
    if (cString(bytes.subarray(name, contents)) === owner)
      yield [type, bytes.subarray(contents, contents + contentBytes)];
    at = contents + alignUp(contentBytes, 4);
  }
}

/** A count and a page size; a start, an end and an offset in such pages for each file; and then the paths. */
function mappedFiles(contents: Uint8Array, wordBytes: number): MappedFile[] {
  const word = (index: number): number => wordAt(viewOf(contents), index * wordBytes, wordBytes);
  const count = contents.length < wordBytes ? 0 : word(0);
  const pathsAt = (2 + 3 * count) * wordBytes;
  if (pathsAt > contents.length) return [];
  const paths = new TextDecoder().decode(contents.subarray(pathsAt)).split('\0', count);
  let end = 0;
  return paths.flatMap((listed, index) => {
    // The kernel marks a file that has been replaced, as by an upgrade. What is there now may still be the same.
    const path = listed.replace(/ \(deleted\)$/, '');
    const file = { path, start: word(2 + 3 * index), end: word(3 + 3 * index), offset: word(4 + 3 * index) * word(1) };
    const isInPages = [file.start, file.end, file.offset].every((n) => Number.isSafeInteger(n) && n % PAGE_BYTES === 0);
    if (!isInPages || file.start < end || file.end <= file.start) return [];
    end = file.end;
    return file;
  });
}

function threadIn(contents: Uint8Array, wordBytes: number, architecture = ''): ProcessThread[] {
  const status = STATUS[architecture];
  if (status === undefined || contents.length < status.registers + status.count * wordBytes) return [];
  const view = viewOf(contents);
  const registers = Array.from({ length: status.count }, (_, i) =>
    wordAt(view, status.registers + i * wordBytes, wordBytes),
  );
  return [{ id: view.getUint32(status.id, true), registers, stackPointer: registers[status.stackPointer] }];
}

export function readNotes(bytes: Uint8Array, bits: Bits, architecture: string | undefined): Notes {
  let command: string | undefined;
  let files: MappedFile[] = [];
  const threads: ProcessThread[] = [];
  for (const [type, contents] of notesIn(bytes, 'CORE')) {
    if (type === NT_PRPSINFO) command = cString(contents.subarray(-COMMAND_BYTES)).trim() || undefined;
    else if (type === NT_FILE) files = mappedFiles(contents, bits / 8);
    else if (type === NT_PRSTATUS) threads.push(...threadIn(contents, bits / 8, architecture));
  }
  return { command, files, threads };
}
