/** An ELF program's table of symbols. */
import type { Bits } from '../../memory/word.js';
import { textOfUnits, viewOf, wordAt } from '../../support/bytes.js';
import type { CoreFile } from '../host.js';
import { FILE_HEADER } from './elf.js';

export const LARGEST_TABLE = 2 ** 26;
const [SHT_SYMTAB, STB_LOCAL] = [2, 0];
const SYMBOL = {
  32: { bytes: 16, st_value: 4, st_info: 12, st_shndx: 14 },
  64: { bytes: 24, st_value: 8, st_info: 4, st_shndx: 6 },
};
const SECTION = {
  32: { bytes: 40, sh_type: 4, sh_offset: 16, sh_size: 20, sh_link: 24 },
  64: { bytes: 64, sh_type: 4, sh_offset: 24, sh_size: 32, sh_link: 40 },
};

export class SymbolTable {
  private readonly entries: DataView;
  private readonly names: string;

  constructor(
    private readonly bits: Bits,
    entries: Uint8Array,
    names: Uint8Array,
  ) {
    this.entries = viewOf(entries);
    this.names = textOfUnits(names);
  }

  /** The linker's own table, which is never loaded. Undefined if the file was stripped. */
  static inFile(file: CoreFile, bits: Bits): SymbolTable | undefined {
    const { bytes, sh_type, sh_offset, sh_size, sh_link } = SECTION[bits];
    const { e_shoff, e_shnum, bytes: headBytes } = FILE_HEADER[bits];
    const head = viewOf(file.read(0, headBytes));
    if (head.byteLength < headBytes) return undefined;
    const table = viewOf(file.read(wordAt(head, e_shoff, bits / 8), head.getUint16(e_shnum, true) * bytes));
    const sections = Array.from({ length: Math.floor(table.byteLength / bytes) }, (_, index) => {
      const [offset, size] = [sh_offset, sh_size].map((field) => wordAt(table, index * bytes + field, bits / 8));
      const [type, link] = [sh_type, sh_link].map((field) => table.getUint32(index * bytes + field, true));
      return { type, link, read: () => file.read(offset, Math.min(size, LARGEST_TABLE)) };
    });
    const symbols = sections.find(({ type, link }) => type === SHT_SYMTAB && link < sections.length);
    return symbols && new SymbolTable(bits, symbols.read(), sections[symbols.link].read());
  }

  /** The value of a global symbol that the program defines. */
  valueFor(name: string): number | undefined {
    const { entries, names, bits } = this;
    const { bytes, st_value, st_info, st_shndx } = SYMBOL[bits];
    if (!names.includes(`${name}\0`)) return undefined;
    for (let at = 0; at + bytes <= entries.byteLength; at += bytes) {
      const isDefined =
        entries.getUint16(at + st_shndx, true) !== 0 && entries.getUint8(at + st_info) >> 4 !== STB_LOCAL;
      if (isDefined && names.startsWith(`${name}\0`, entries.getUint32(at, true)))
        return wordAt(entries, at + st_value, bits / 8);
    }
    return undefined;
  }
}
