/** The headers of an ELF core: which addresses of a process are where in the file. */

import type { Range } from '../../memory/ranges.js';
import { type Address, type Bits, hex } from '../../memory/word.js';
import { textOfUnits, viewOf, wordAt } from '../../support/bytes.js';
import { grouped } from '../../support/english.js';
import { LayoutError } from '../../support/errors.js';
import type { CoreFile } from '../host.js';
import { type Notes, PAGE_BYTES, readNotes } from './notes.js';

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
  /** Undefined for a processor that no scheme knows. */
  readonly architecture: string | undefined;
  /** Sorted and separate. */
  readonly mappings: readonly Mapping[];
  /** What is wrong with the file, each with its offset. */
  readonly faults: readonly string[];
}

export interface ProgramHeader {
  /** Where the header itself is. */
  readonly at: number;
  readonly type: number;
  readonly offset: number;
  readonly address: Address;
  readonly fileBytes: number;
  readonly memoryBytes: number;
}

export const ELF_MAGIC = '\x7fELF';
const [EI_CLASS, EI_DATA, E_TYPE, E_MACHINE] = [4, 5, 16, 18];
const [ELFDATA2LSB, ET_CORE] = [1, 4];
export const [PT_LOAD, PT_NOTE] = [1, 4];
const ARCHITECTURES: Readonly<Record<number, string>> = { 3: 'x86', 62: 'x86-64', 183: 'arm64' };
/** In `e_phnum`: the real count is in the first section header. */
const PN_XNUM = 0xffff;
export const FILE_HEADER = {
  32: { bytes: 52, e_phoff: 28, e_shoff: 32, e_phentsize: 42, e_phnum: 44, e_shnum: 48, sh_info: 28 },
  64: { bytes: 64, e_phoff: 32, e_shoff: 40, e_phentsize: 54, e_phnum: 56, e_shnum: 60, sh_info: 44 },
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

/** `start` is where the table is in its file. */
export function programHeadersIn(table: Uint8Array, bits: Bits, start = 0): ProgramHeader[] {
  const { bytes, p_offset, p_vaddr, p_filesz, p_memsz } = PROGRAM_HEADER[bits];
  const view = viewOf(table);
  return Array.from({ length: Math.floor(table.length / bytes) }, (_, index) => {
    const [offset, address, fileBytes, memoryBytes] = [p_offset, p_vaddr, p_filesz, p_memsz].map((field) =>
      wordAt(view, index * bytes + field, bits / 8),
    );
    return {
      at: start + index * bytes,
      type: view.getUint32(index * bytes, true),
      offset,
      address,
      fileBytes,
      memoryBytes,
    };
  });
}

/** An ELF file that is cut before its type counts as a dump. A program does not: a Lisp core may be embedded in it. */
export function startsAsProcessDump(file: CoreFile): boolean {
  const head = file.read(0, E_TYPE + 2);
  if (textOfUnits(head.subarray(0, ELF_MAGIC.length)) !== ELF_MAGIC) return false;
  return (
    head.length < E_TYPE + 2 || [true, false].some((isLittle) => viewOf(head).getUint16(E_TYPE, isLittle) === ET_CORE)
  );
}

class ElfReader {
  private readonly faults: string[] = [];
  private readonly head: DataView;
  private readonly bits: Bits;

  constructor(private readonly file: CoreFile) {
    const head = file.read(0, FILE_HEADER[64].bytes);
    this.head = viewOf(head);
    this.bits = head[EI_CLASS] === 1 ? 32 : 64;
  }

  read(): ProcessDump {
    const { file, head, bits, faults } = this;
    if (head.byteLength < FILE_HEADER[bits].bytes) this.refuse(`it ends at offset ${file.size}, inside its ELF header`);
    if (head.getUint8(EI_CLASS) !== bits / 32) this.refuse(`the class at offset ${EI_CLASS} is neither 32- nor 64-bit`);
    if (head.getUint8(EI_DATA) !== ELFDATA2LSB) this.refuse(`the byte order at offset ${EI_DATA} is not little-endian`);
    const headers = this.programHeaders();
    const end = headers.reduce((most, { offset, fileBytes }) => Math.max(most, fileBytes && offset + fileBytes), 0);
    if (end > file.size)
      faults.push(`it is truncated: it ends at offset ${file.size}, and should have ${grouped(end)} bytes`);
    const mappings = this.mappingsOf(headers.filter(({ type }) => type === PT_LOAD));
    if (mappings.length === 0) this.refuse(faults[0] ?? 'its program headers list no memory');
    const note = headers.find(({ type }) => type === PT_NOTE);
    const architecture = ARCHITECTURES[head.getUint16(E_MACHINE, true)];
    const noteBytes = file.read(note?.offset ?? 0, Math.min(note?.fileBytes ?? 0, MOST_NOTE_BYTES));
    return { bits, architecture, mappings, faults, ...readNotes(noteBytes, bits, architecture) };
  }

  private refuse(reason: string): never {
    throw new LayoutError(`cannot read the process dump ${this.file.name}: ${reason}`);
  }

  private word(at: number): number {
    return wordAt(this.head, at, this.bits / 8);
  }

  private headerCount(): number {
    const { e_phnum, e_shoff, sh_info } = FILE_HEADER[this.bits];
    const count = this.head.getUint16(e_phnum, true);
    if (count !== PN_XNUM) return count;
    const at = this.word(e_shoff) + sh_info;
    const bytes = this.file.read(at, 4);
    const real = bytes.length === 4 ? wordAt(viewOf(bytes), 0, 4) : 0;
    if (real >= PN_XNUM) return Math.min(real, MOST_HEADERS);
    this.faults.push(`the number of its program headers is missing from offset ${at}`);
    return count;
  }

  /** Those that are whole and make sense. */
  private programHeaders(): ProgramHeader[] {
    const { e_phoff, e_phentsize } = FILE_HEADER[this.bits];
    const { bytes } = PROGRAM_HEADER[this.bits];
    if (this.head.getUint16(e_phentsize, true) !== bytes)
      this.refuse(`the size of a program header, at offset ${e_phentsize}, is not ${bytes}`);
    const [start, count] = [this.word(e_phoff), this.headerCount()];
    const table = this.file.read(start, count * bytes);
    if (table.length < count * bytes)
      this.faults.push(`it ends at offset ${this.file.size}, before the end of its program headers`);
    return programHeadersIn(table, this.bits, start).filter((header) => this.isSound(header));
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
