/** The programs and libraries that a process had loaded, as their own ELF headers in its memory describe them. */
import type { Memory } from '../../memory/memory.js';
import type { Address } from '../../memory/word.js';
import { textOfUnits, viewOf } from '../../support/bytes.js';
import { once } from '../../support/once.js';
import type { CoreFile } from '../host.js';
import type { AddressRange } from '../space.js';
import { ELF_MAGIC, FILE_HEADER, type ProgramHeader, PT_LOAD, PT_NOTE, programHeadersIn } from './elf.js';
import { notesIn, PAGE_BYTES } from './notes.js';
import { LARGEST_TABLE, SymbolTable } from './symbol-table.js';

const [PT_DYNAMIC, PT_INTERP, NT_GNU_BUILD_ID] = [2, 3, 3];
const [DT_NULL, DT_STRTAB, DT_SYMTAB, DT_STRSZ] = [0, 5, 6, 10];
/** The names, the symbols' versions, and the two kinds of relocations. */
const FOLLOWING_TABLES = [DT_STRTAB, 0x6fff_fff0, 7, 17];

export class LoadedProgram {
  /** What the loader added to its addresses. */
  private readonly bias: number;
  private readonly exported = once(() => this.readTable());
  /** A program with its runtime linked in exports none of that runtime's variables. */
  private readonly linked = once(() => this.file && SymbolTable.inFile(this.file, this.memory.bits));

  private constructor(
    private readonly memory: Memory,
    readonly start: Address,
    private readonly headers: readonly ProgramHeader[],
    private readonly file: CoreFile | undefined,
  ) {
    this.bias = start - (headers.find(({ type }) => type === PT_LOAD)?.address ?? 0);
  }

  /** Undefined unless an ELF file's first page is there. `file` must be the one that was loaded. */
  static at(memory: Memory, start: Address, file?: CoreFile): LoadedProgram | undefined {
    const { bytes, e_phoff, e_phentsize, e_phnum } = FILE_HEADER[memory.bits];
    if (!memory.covers(start, bytes) || textOfUnits(memory.bytes(start, 4)) !== ELF_MAGIC) return undefined;
    const head = viewOf(memory.bytes(start, bytes));
    const table = start + memory.number(start + e_phoff);
    const length = head.getUint16(e_phentsize, true) * head.getUint16(e_phnum, true);
    if (!memory.covers(table, length)) return undefined;
    return new LoadedProgram(memory, start, programHeadersIn(memory.bytes(table, length), memory.bits), file);
  }

  /** A program's copy of a library's variable is the one in use. */
  get isMainProgram(): boolean {
    return this.headers.some(({ type }) => type === PT_INTERP);
  }

  /** How many bytes of its file the linker wrote. What follows them, such as a Lisp core, has no part in its ID. */
  get linkedBytes(): number {
    return Math.max(...this.headers.map(({ offset, fileBytes }) => offset + fileBytes));
  }

  /** The segment that ends in variables with no initial value. */
  get variables(): AddressRange[] {
    return this.headers
      .filter(({ type, fileBytes, memoryBytes }) => type === PT_LOAD && memoryBytes > fileBytes)
      .map(({ address, memoryBytes }) => ({ start: this.bias + address, end: this.bias + address + memoryBytes }));
  }

  /** The first page lists every segment's size and starts the table of symbols. */
  firstPage(): Uint8Array | undefined {
    return this.memory.covers(this.start, PAGE_BYTES) ? this.memory.bytes(this.start, PAGE_BYTES) : undefined;
  }

  /** The note that holds the hash of what was linked, with its place in the file. */
  buildId(): { offset: number; bytes: Uint8Array } | undefined {
    for (const { type, offset, address, fileBytes } of this.headers) {
      if (type !== PT_NOTE || fileBytes > LARGEST_TABLE || !this.memory.covers(this.bias + address, fileBytes))
        continue;
      const bytes = this.memory.bytes(this.bias + address, fileBytes);
      if ([...notesIn(bytes, 'GNU')].some(([kind]) => kind === NT_GNU_BUILD_ID)) return { offset, bytes };
    }
    return undefined;
  }

  symbol(name: string): Address | undefined {
    const value = this.exported()?.valueFor(name) ?? (this.isMainProgram ? this.linked()?.valueFor(name) : undefined);
    return value === undefined ? undefined : this.bias + value;
  }

  private readTable(): SymbolTable | undefined {
    const { memory, bias } = this;
    const dynamic = this.headers.find(({ type }) => type === PT_DYNAMIC);
    if (dynamic === undefined || bias % 8 !== 0 || dynamic.address % 4 !== 0) return undefined;
    const entries = new Map<number, number>();
    const step = 2 * memory.wordBytes;
    for (let at = bias + dynamic.address; memory.covers(at, step) && memory.number(at) !== DT_NULL; at += step)
      entries.set(memory.number(at), memory.number(at + memory.wordBytes));
    // glibc's loader adds the bias to these entries, and musl's does not.
    const placed = (value = 0): Address => (value < bias ? value + bias : value);
    const [symbols, names] = [placed(entries.get(DT_SYMTAB)), placed(entries.get(DT_STRTAB))];
    const length = entries.get(DT_STRSZ) ?? 0;
    // No entry gives the table's length, but another table follows it: the names, unless a tool has moved them.
    const end = Math.min(...FOLLOWING_TABLES.map((tag) => placed(entries.get(tag))).filter((start) => start > symbols));
    const isThere = (start: Address, bytes: number): boolean => bytes < LARGEST_TABLE && memory.covers(start, bytes);
    if (symbols % 4 !== 0 || end < symbols || !isThere(symbols, end - symbols) || !isThere(names, length))
      return undefined;
    return new SymbolTable(memory.bits, memory.bytes(symbols, end - symbols), memory.bytes(names, length));
  }
}
