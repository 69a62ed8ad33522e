/** What an ELF core's notes say of the process. Much can be read without them, so damaged ones are passed over. */
import { alignUp, type Bits } from '../../memory/word.js';
import type { Range } from '../paste/spans.js';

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
}

const [NT_PRPSINFO, NT_FILE] = [3, 0x46494c45];
export const PAGE_BYTES = 4096;
const NOTE_HEADER_BYTES = 12;
/** `pr_psargs` ends `NT_PRPSINFO`. */
const COMMAND_BYTES = 80;

function* coreNotes(bytes: Buffer): Generator<[type: number, contents: Buffer]> {
  for (let at = 0; at + NOTE_HEADER_BYTES <= bytes.length; ) {
    const [nameBytes, contentBytes, type] = [0, 4, 8].map((offset) => bytes.readUInt32LE(at + offset));
    const name = at + NOTE_HEADER_BYTES;
    const contents = name + alignUp(nameBytes, 4);
    if (nameBytes === 0 || contents + contentBytes > bytes.length) return;
    if (bytes.toString('latin1', name, name + 4) === 'CORE')
      yield [type, bytes.subarray(contents, contents + contentBytes)];
    at = contents + alignUp(contentBytes, 4);
  }
}

/** A count and a page size; a start, an end and an offset in such pages for each file; and then the paths. */
function mappedFiles(contents: Buffer, bits: Bits): MappedFile[] {
  const wordBytes = bits / 8;
  const word = (index: number): number => elfWord(contents, index * wordBytes, bits);
  const count = contents.length < wordBytes ? 0 : word(0);
  const pathsAt = (2 + 3 * count) * wordBytes;
  if (pathsAt > contents.length) return [];
  const paths = contents.toString('utf8', pathsAt).split('\0', count);
  let end = 0;
  return paths.flatMap((path, index) => {
    const file = { path, start: word(2 + 3 * index), end: word(3 + 3 * index), offset: word(4 + 3 * index) * word(1) };
    const isInPages = [file.start, file.end, file.offset].every((n) => Number.isSafeInteger(n) && n % PAGE_BYTES === 0);
    if (!isInPages || file.start < end || file.end <= file.start) return [];
    end = file.end;
    return file;
  });
}

export function elfWord(bytes: Buffer, at: number, bits: Bits): number {
  return bits === 32 ? bytes.readUInt32LE(at) : Number(bytes.readBigUInt64LE(at));
}

export function readNotes(bytes: Buffer | undefined, bits: Bits): Notes {
  let command: string | undefined;
  let files: MappedFile[] = [];
  for (const [type, contents] of bytes === undefined ? [] : coreNotes(bytes)) {
    if (type === NT_PRPSINFO) command = contents.subarray(-COMMAND_BYTES).toString().split('\0')[0].trim() || undefined;
    else if (type === NT_FILE) files = mappedFiles(contents, bits);
  }
  return { command, files };
}
