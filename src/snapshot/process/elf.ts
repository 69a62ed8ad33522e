/** The headers of an ELF core: which addresses of a process are where in the file. */

import { type Address, type Bits, hex } from '../../memory/word.js';
import { grouped } from '../../support/english.js';
import { LayoutError } from '../../support/errors.js';
import type { CoreFile } from '../core/format.js';
import type { Range } from '../paste/spans.js';
import { elfWord, type Notes, PAGE_BYTES, readNotes } from './notes.js';

/** Memory that the process had mapped. */
export interface Mapping extends Range {
  /** Where its bytes start in the file. */
  readonly offset: number;
  /** The dump was to hold it up to this address. The rest was left out on purpose. */
  readonly savedEnd: Address;
  /** The file does hold it up to this address, which is lower if the file is truncated. */
  readonly presentEnd: Address;
}

export interface ProcessDump extends Notes {
  readonly bits: Bits;
  readonly isX86: boolean;
  /** Sorted and separate. */
  readonly mappings: readonly Mapping[];
  /** What is wrong with the file, each with its offset. */
  readonly faults: readonly string[];
}

interface ProgramHeader {
  /** Where the header itself is. */
  readonly at: number;
  readonly type: number;
  readonly offset: number;
  readonly address: Address;
  readonly fileBytes: number;
  readonly memoryBytes: number;
}

const MAGIC = '\x7fELF';
const [EI_CLASS, EI_DATA, E_TYPE, E_MACHINE] = [4, 5, 16, 18];
const [ELFDATA2LSB, ET_CORE, EM_386, EM_X86_64, PT_LOAD, PT_NOTE] = [1, 4, 3, 62, 1, 4];
/** In `e_phnum`: the real count is in the first section header. */
const PN_XNUM = 0xffff;
const FILE_HEADER = {
  32: { bytes: 52, e_phoff: 28, e_shoff: 32, e_phentsize: 42, e_phnum: 44, sh_info: 28 },
  64: { bytes: 64, e_phoff: 32, e_shoff: 40, e_phentsize: 54, e_phnum: 56, sh_info: 44 },
};
const PROGRAM_HEADER = {
  32: { bytes: 32, p_offset: 4, p_vaddr: 8, p_filesz: 16, p_memsz: 20 },
  64: { bytes: 56, p_offset: 8, p_vaddr: 16, p_filesz: 32, p_memsz: 40 },
};
/** As many mappings as any Linux allows a process by default. */
const MOST_HEADERS = 2 ** 20;
const MOST_NOTE_BYTES = 2 ** 26;
/** The kernel's own pages, such as `vsyscall`, lie up here. No heap does. */
const KERNEL_SPACE = 2 ** 63;
const END_OF_ADDRESSES = { 32: 2 ** 32, 64: 2 ** 52 };

function bytesAt(file: CoreFile, offset: number, length: number): Buffer {
  const bytes = file.read(offset, length);
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** An ELF file that is cut before its type counts as a dump. A program does not: a Lisp core may be embedded in it. */
export function startsAsProcessDump(file: CoreFile): boolean {
  const head = bytesAt(file, 0, E_TYPE + 2);
  if (head.toString('latin1', 0, MAGIC.length) !== MAGIC) return false;
  return head.length < E_TYPE + 2 || head.readUInt16LE(E_TYPE) === ET_CORE || head.readUInt16BE(E_TYPE) === ET_CORE;
}

class ElfReader {
  private readonly faults: string[] = [];
  private readonly head: Buffer;
  private readonly bits: Bits;

  constructor(private readonly file: CoreFile) {
    this.head = bytesAt(file, 0, FILE_HEADER[64].bytes);
    this.bits = this.head[EI_CLASS] === 1 ? 32 : 64;
  }

  read(): ProcessDump {
    const { file, head, bits, faults } = this;
    if (head.length < FILE_HEADER[bits].bytes) this.refuse(`it ends at offset ${file.size}, inside its ELF header`);
    if (head[EI_CLASS] !== bits / 32) this.refuse(`the class at offset ${EI_CLASS} is neither 32- nor 64-bit`);
    if (head[EI_DATA] !== ELFDATA2LSB) this.refuse(`the byte order at offset ${EI_DATA} is not little-endian`);
    const headers = this.programHeaders();
    const end = headers.reduce((most, { offset, fileBytes }) => Math.max(most, fileBytes && offset + fileBytes), 0);
    if (end > file.size)
      faults.push(`it is truncated: it ends at offset ${file.size}, and should have ${grouped(end)} bytes`);
    const mappings = this.mappingsOf(headers.filter(({ type }) => type === PT_LOAD));
    if (mappings.length === 0) this.refuse(faults[0] ?? 'its program headers list no memory');
    const note = headers.find(({ type }) => type === PT_NOTE);
    const notes = readNotes(
      note ? bytesAt(file, note.offset, Math.min(note.fileBytes, MOST_NOTE_BYTES)) : undefined,
      bits,
    );
    return { bits, isX86: [EM_386, EM_X86_64].includes(head.readUInt16LE(E_MACHINE)), mappings, faults, ...notes };
  }

  private refuse(reason: string): never {
    throw new LayoutError(`cannot read the process dump ${this.file.name}: ${reason}`);
  }

  private word(bytes: Buffer, at: number): number {
    return elfWord(bytes, at, this.bits);
  }

  private headerCount(): number {
    const { e_phnum, e_shoff, sh_info } = FILE_HEADER[this.bits];
    const count = this.head.readUInt16LE(e_phnum);
    if (count !== PN_XNUM) return count;
    const at = this.word(this.head, e_shoff) + sh_info;
    const real = bytesAt(this.file, at, 4);
    if (real.length === 4 && real.readUInt32LE() >= PN_XNUM) return Math.min(real.readUInt32LE(), MOST_HEADERS);
    this.faults.push(`the number of its program headers is missing from offset ${at}`);
    return count;
  }

  /** Those that are whole and make sense. */
  private programHeaders(): ProgramHeader[] {
    const { e_phoff, e_phentsize } = FILE_HEADER[this.bits];
    const { bytes, p_offset, p_vaddr, p_filesz, p_memsz } = PROGRAM_HEADER[this.bits];
    if (this.head.readUInt16LE(e_phentsize) !== bytes)
      this.refuse(`the size of a program header, at offset ${e_phentsize}, is not ${bytes}`);
    const [start, count] = [this.word(this.head, e_phoff), this.headerCount()];
    const table = bytesAt(this.file, start, count * bytes);
    if (table.length < count * bytes)
      this.faults.push(`it ends at offset ${this.file.size}, before the end of its program headers`);
    const headers = Array.from({ length: Math.floor(table.length / bytes) }, (_, index) => ({
      at: start + index * bytes,
      type: table.readUInt32LE(index * bytes),
      offset: this.word(table, index * bytes + p_offset),
      address: this.word(table, index * bytes + p_vaddr),
      fileBytes: this.word(table, index * bytes + p_filesz),
      memoryBytes: this.word(table, index * bytes + p_memsz),
    }));
    return headers.filter((header) => this.isSound(header));
  }

  private isSound({ at, type, offset, address, fileBytes, memoryBytes }: ProgramHeader): boolean {
    if ((type !== PT_LOAD && type !== PT_NOTE) || address >= KERNEL_SPACE) return false;
    const isMemory =
      address % PAGE_BYTES === 0 && fileBytes <= memoryBytes && address + memoryBytes <= END_OF_ADDRESSES[this.bits];
    if (Number.isSafeInteger(offset + fileBytes) && (type === PT_NOTE || isMemory)) return true;
    this.faults.push(`the program header at offset ${at} is corrupt`);
    return false;
  }

  private mappingsOf(loads: readonly ProgramHeader[]): Mapping[] {
    const wordBytes = this.bits / 8;
    const mappings: Mapping[] = [];
    for (const { at, offset, address, fileBytes, memoryBytes } of loads.toSorted((a, b) => a.address - b.address)) {
      const present = Math.max(0, Math.min(fileBytes, this.file.size - offset));
      if (address < (mappings.at(-1)?.end ?? 0))
        this.faults.push(`the program header at offset ${at} maps ${hex(address)} a second time`);
      else if (memoryBytes > 0)
        mappings.push({
          start: address,
          end: address + memoryBytes,
          offset,
          savedEnd: address + fileBytes - (fileBytes % wordBytes),
          presentEnd: address + present - (present % wordBytes),
        });
    }
    return mappings;
  }
}

/** Throws only if no memory at all can be found in the file. */
export function readProcessDump(file: CoreFile): ProcessDump {
  return new ElfReader(file).read();
}
