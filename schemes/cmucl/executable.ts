/** The program that `save-lisp :executable t` links. Each space is one of its ELF sections. */
import { type CoreFile, type CoreHeap, type CoreSpace, once, textOfUnits, viewOf } from '../../src/plugin.js';
import { textAt } from '../lisp/core-header.js';

const ELF_32 = '\x7fELF\x01\x01';
const HEADER = { bytes: 52, e_shoff: 32, e_shnum: 48, e_shstrndx: 50 };
const SECTION = { bytes: 40, sh_addr: 12, sh_offset: 16, sh_size: 20, sh_link: 24 };
const SYMBOL = { bytes: 16, st_value: 4, st_shndx: 14 };
const LARGEST_TABLE = 2 ** 24;
/** The runtime maps each at an address of its own choice, and a variable says how much is in use. */
const SPACES = [
  { name: 'read-only', section: 'CORRO', start: 0x1000_0000, variable: '*READ-ONLY-SPACE-FREE-POINTER*' },
  { name: 'static', section: 'CORSTA', start: 0x2800_0000, variable: '*STATIC-SPACE-FREE-POINTER*' },
  { name: 'dynamic', section: 'CORDYN', start: 0x6000_0000, variable: '*ALLOCATION-POINTER*' },
];

interface Section {
  readonly name: string;
  readonly address: number;
  readonly offset: number;
  readonly bytes: number;
  readonly link: number;
}

function contentsOf(file: CoreFile, section: Omit<Section, 'name'> | undefined): Uint8Array {
  return file.read(section?.offset ?? 0, Math.min(section?.bytes ?? 0, LARGEST_TABLE));
}

function nameAt(names: string, offset: number): string {
  return names.slice(offset, names.indexOf('\0', offset));
}

function sectionsOf(file: CoreFile): Section[] {
  if (textAt(file, 0, ELF_32.length) !== ELF_32 || file.size < HEADER.bytes) return [];
  const head = viewOf(file.read(0, HEADER.bytes));
  const table = viewOf(
    file.read(head.getUint32(HEADER.e_shoff, true), head.getUint16(HEADER.e_shnum, true) * SECTION.bytes),
  );
  const rows = Array.from({ length: Math.floor(table.byteLength / SECTION.bytes) }, (_, index) => {
    const [name, address, offset, bytes, link] = [
      0,
      SECTION.sh_addr,
      SECTION.sh_offset,
      SECTION.sh_size,
      SECTION.sh_link,
    ].map((field) => table.getUint32(index * SECTION.bytes + field, true));
    return { name, address, offset, bytes, link };
  });
  const names = once(() => textOfUnits(contentsOf(file, rows[head.getUint16(HEADER.e_shstrndx, true)])));
  return rows.map((row) => ({ ...row, name: nameAt(names(), row.name) }));
}

/** The value of a C variable that the program exports. */
function exported(file: CoreFile, sections: readonly Section[], name: string): number | undefined {
  const table = sections.find((section) => section.name === '.dynsym');
  const symbols = viewOf(contentsOf(file, table));
  const names = textOfUnits(contentsOf(file, table && sections[table.link]));
  for (let at = 0; at + SYMBOL.bytes <= symbols.byteLength; at += SYMBOL.bytes) {
    const home: Section | undefined = sections[symbols.getUint16(at + SYMBOL.st_shndx, true)];
    if (home === undefined || nameAt(names, symbols.getUint32(at, true)) !== name) continue;
    const offset = home.offset + symbols.getUint32(at + SYMBOL.st_value, true) - home.address;
    return offset >= 0 && offset + 4 <= file.size ? viewOf(file.read(offset, 4)).getUint32(0, true) : undefined;
  }
  return undefined;
}

export function isExecutable(file: CoreFile): boolean {
  const names = sectionsOf(file).map(({ name }) => name);
  return SPACES.every(({ section }) => names.includes(section));
}

/** Undefined if the static space does not say where the spaces end. */
export function linkedSpaces(
  file: CoreFile,
  mount: (spaces: CoreSpace[]) => CoreHeap,
): { spaces: CoreSpace[]; start: number } | undefined {
  const sections = sectionsOf(file);
  const upTo = (ends: readonly number[]): CoreSpace[] =>
    SPACES.map(({ name, section, start }, index) => {
      const { offset = 0, bytes = 0 } = sections.find((each) => each.name === section) ?? {};
      const end = ends[index] ?? start + bytes;
      return { name, start, end, offset, ranges: [{ start, end }] };
    });
  const padded = upTo([]);
  const heap = mount(padded);
  const ends = SPACES.map(({ variable }) =>
    Number(heap.find('symbol', ['static'], (symbol) => symbol.text() === variable)?.word('value')),
  );
  const fit = padded.every(({ start, end }, index) => ends[index] >= start && ends[index] <= end);
  return fit ? { spaces: upTo(ends), start: exported(file, sections, 'initial_function_addr') ?? 0 } : undefined;
}
