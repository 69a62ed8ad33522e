/** What one line of a paste is. Whatever depends on the lines around it is left to `listing.ts`. */

export type Form = 'debugger' | 'sb-vm:hexdump' | 'xxd' | 'hexdump -C' | 'od' | 'words';

/** Whether a cell's digits are a number, with its last byte first, or bytes in the order of memory. */
export type Order = 'number' | 'bytes';

export interface Row {
  readonly kind: 'row';
  readonly form: Form;
  /** As printed, since its radix may not be known yet. */
  readonly address: string;
  /** Hex digits, with no prefix. */
  readonly cells: readonly string[];
  /** Undefined if the line does not show it. */
  readonly order?: Order;
  /** Something that was meant as a cell stands after the last good one. */
  readonly isDamaged?: boolean;
}

export type Line =
  | Row
  /** `*`: the row before is repeated up to the next address. */
  | { readonly kind: 'repeat' }
  /** An address alone, with which `od` and `hexdump` end. */
  | { readonly kind: 'end'; readonly address: string }
  /** gdb's `x`, with the letters after its count. */
  | { readonly kind: 'command'; readonly letters: string }
  | { readonly kind: 'unreadable'; readonly address: string }
  /** A row of `od` or `hexdump` in octal, decimal or characters, or of `xxd -b`. */
  | { readonly kind: 'not-hex' }
  | { readonly kind: 'other' };

// biome-ignore lint/suspicious/noControlCharactersInRegex: gdb and xxd colour their output.
const COLOUR = /\x1b\[[\d;]*[mK]/g;
/** Mail quotes, inline code marks, and the prompts that output follows when commands are piped in. */
const MARGIN = /^(?:[\s>`]|\((?:gdb|lldb)\)|(?:\*|\d+\]) (?=\s*[\da-f]{6,16}:)){1,200}/i;
const ADDRESS_AND_COLON = /^(0x[\da-f]{1,16}|(?=[a-f]{0,15}\d)[\da-f]{6,16})(?:\s+<.{1,2000}?>)?:(?=\s|0x)/i;
const OFFSET = /^(?=[a-f]{0,15}\d)[\da-f]{6,16}(?=\s|$)/i;
const PREFIXED_CELL = /\s*0x([\da-f]{1,16})(?![\w])(?:\s<(?![-=\s]).{1,2000}?>(?=\s+0x|\s*$|\s+Cannot))?/iy;
const PLAIN_CELL = /\s+([\da-f]+)(?=\s|$)/iy;
const UNREADABLE = /Cannot access memory at address (0x[\da-f]{1,16})/;
/** No word is as wide as these offsets, and no cell in hex is as wide as these numbers or has a sign. */
const OCTAL_OR_DECIMAL = /^0[\da-f]{5,6}(?=.*\s(?:-\d+|\d|\d{3}|\d{5,7}|\d{9,15}|\d{17,})(?:\s|$))[\s\d-]+$/;
/** `od` pads hex with zeros, and decimal with spaces. */
const RIGHT_ALIGNED = /^0[\da-f]{5,6}(?: {5,}[1-9]\d{0,3})(?: +[1-9]\d*)*$/;
/** A byte as itself, as an escape, in octal, or by its name in ASCII. */
const CHARACTER = /^(?:\S|\\[0abfnrtv]|[0-3][0-7]{2}|\*\*|[a-z]{2}[a-z1-4]?)$/;
const FLOATS = /^0[\da-f]{5,6}(?=.*(?:\d\.\d|\de[-+]\d|nan|inf))(?: +-?(?:\d[\d.]*(?:e[-+]\d+)?|nan|inf))+$/;
const BINARY = /^[\da-f]{8,16}:(?: [01]{8}){6}(?: {2}|$)/;
/** xxd's limit for `-c`. */
const MOST_ROW_BYTES = 256;
const OTHER: Line = { kind: 'other' };

export const CELL_DIGITS: readonly number[] = [2, 4, 8, 16];

/** Each line that is not blank, without its margin; its number; and how wide the margin was. */
export function* linesOf(text: string): Generator<[content: string, number: number, margin: number]> {
  for (let start = 0, number = 1; start < text.length; number++) {
    const newline = text.indexOf('\n', start);
    const end = newline < 0 ? text.length : newline;
    const line = text.slice(start, end);
    const plain = line.includes('\x1b') ? line.replace(COLOUR, '') : line;
    const margin = MARGIN.exec(plain)?.[0].length ?? 0;
    const content = plain.slice(margin).trim();
    if (content !== '')
      yield [content.endsWith('`') && line.trimStart()[0] === '`' ? content.slice(0, -1) : content, number, margin];
    start = end + 1;
  }
}

/** The cells at the start of a text, and where each ends. */
function leadingCells(pattern: RegExp, text: string): { cells: string[]; ends: number[] } {
  const [cells, ends]: [string[], number[]] = [[], []];
  pattern.lastIndex = 0;
  for (let match = pattern.exec(text); match !== null; match = pattern.exec(text)) {
    cells.push(match[1]);
    ends.push(pattern.lastIndex);
  }
  return { cells, ends };
}

/** How many cells are as wide as the first. A shorter one may end them. */
function evenCount(cells: readonly string[]): number {
  const odd = cells.findIndex(({ length }) => length !== cells[0].length);
  if (odd < 0) return cells.length;
  return cells[odd].length < cells[0].length && cells[odd].length % 2 === 0 ? odd + 1 : odd;
}

function debuggerRow(address: string, body: string): Line {
  const { cells, ends } = leadingCells(PREFIXED_CELL, body);
  if (cells.length === 0) return OTHER;
  const rest = body.slice(ends[ends.length - 1]).trim();
  // A remark may follow whole words, but `0x1000: 0x18 is the length` is prose.
  if (cells.length === 1 && cells[0].length < 8 && /^[a-z]/.test(rest)) return OTHER;
  return { kind: 'row', form: 'debugger', address, cells, order: 'number', isDamaged: /^0(x|$)/i.test(rest) };
}

function digitAt(cell: string, index: number): number {
  const code = cell.charCodeAt(index);
  return code <= 0x39 ? code - 0x30 : (code | 0x20) - 0x57;
}

/** The byte that two hex digits spell. */
export function byteAt(digits: string, index: number): number {
  return digitAt(digits, index) * 16 + digitAt(digits, index + 1);
}

/** Whether a text column shows these cells. Spaces are passed over, since mail and editors change them. */
function spells(column: string, cells: readonly string[], count: number, order: Order): boolean {
  let at = 0;
  for (let index = 0; index < count; index++) {
    const cell = cells[index];
    for (let done = 0; done < cell.length; done += 2) {
      const digit = order === 'bytes' ? done : cell.length - 2 - done;
      const byte = byteAt(cell, digit);
      if (byte !== 0x20 && column.charCodeAt(at++) !== (byte > 0x20 && byte < 0x7f ? byte : 0x2e)) return false;
    }
  }
  return at === column.length;
}

/** `ADDRESS: CELLS` with no `0x` on the cells: xxd, lldb's bytes, or `sb-vm:hexdump`. */
function plainRow(address: string, body: string): Line {
  const { cells, ends } = leadingCells(PLAIN_CELL, body);
  if (cells.length === 0 || cells[0].length % 2 !== 0) return OTHER;
  const isDebugger = /^0x/i.test(address);
  const form = isDebugger ? 'debugger' : 'xxd';
  const most = evenCount(cells);
  // A text column may itself look like cells, so the row ends where what follows spells what came before.
  for (let count = most; count > 0 && most <= 2 * MOST_ROW_BYTES && !body.startsWith(' = ', ends[0]); count--) {
    const column = body.slice(ends[count - 1]).replace(/\s+/g, '');
    const [asBytes, asNumbers] = [spells(column, cells, count, 'bytes'), spells(column, cells, count, 'number')];
    const order = asBytes === asNumbers ? undefined : asBytes ? 'bytes' : 'number';
    if (asBytes || asNumbers) return { kind: 'row', form, address, cells: cells.slice(0, count), order };
  }
  const isWord = cells[0].length === 8 || cells[0].length === 16;
  if (isWord && !isDebugger && /^(\s+=|$)/.test(body.slice(ends[0])))
    return { kind: 'row', form: 'sb-vm:hexdump', address, cells: [cells[0]], order: 'number' };
  // gdb prints decimal, octal and binary with no prefix, and sets them apart with tabs.
  if (isDebugger && !/^ \S/.test(body)) return OTHER;
  const gap = ends.findIndex((end) => /^\s\s/.test(body.slice(end, end + 2)));
  const count = gap < 0 || ends[most - 1] === body.length ? most : Math.min(most, gap + 1);
  const rest = body.slice(ends[count - 1]);
  const isDamaged = rest !== '' && !/^\s\s/.test(rest);
  const isCut = count > 1 && cells[count - 1].length < cells[0].length && cells[0].length > 4;
  if (isDamaged && count * cells[0].length < 8) return OTHER;
  return { kind: 'row', form, address, cells: cells.slice(0, count - Number(isCut)), isDamaged: isDamaged || isCut };
}

/** `OFFSET CELLS` with no colon: od and hexdump. */
function offsetRow(address: string, body: string): Line {
  if (body === '') return { kind: 'end', address };
  const { cells, ends } = leadingCells(PLAIN_CELL, body);
  if (cells.length === 0 || !CELL_DIGITS.includes(cells[0].length)) return OTHER;
  const count = evenCount(cells);
  const whole = cells.slice(0, cells[count - 1].length === cells[0].length ? count : count - 1);
  const rest = body.slice(ends[whole.length - 1]).trim();
  const isDamaged = /^[\da-z]/i.test(rest);
  if (isDamaged && whole.length * cells[0].length < 16) return OTHER;
  return {
    kind: 'row',
    form: rest[0] === '|' ? 'hexdump -C' : 'od',
    address,
    cells: whole,
    order: 'number',
    isDamaged,
  };
}

/** `od -c` and `od -a` give each byte four columns, or more beside a wider format. */
function isCharacters(offset: string, body: string): boolean {
  const cells = body.trim().split(/ +/);
  return offset[0] === '0' && body.length >= 4 * cells.length && cells.every((cell) => CHARACTER.test(cell));
}

export function parseLine(content: string): Line {
  if (content === '*') return { kind: 'repeat' };
  if (OCTAL_OR_DECIMAL.test(content) || RIGHT_ALIGNED.test(content) || BINARY.test(content)) return { kind: 'not-hex' };
  const [head, address] = ADDRESS_AND_COLON.exec(content) ?? [];
  if (head !== undefined && address !== undefined) {
    const body = content.slice(head.length);
    const row = /^\s*0x/i.test(body) ? debuggerRow(address, body) : plainRow(address, body);
    if (row.kind === 'row') return row;
  }
  const offset = OFFSET.exec(content)?.[0];
  if (offset !== undefined) {
    const body = content.slice(offset.length);
    const row = offsetRow(offset, body);
    const isSound = row.kind === 'end' || (row.kind === 'row' && !row.isDamaged && !body.includes('\\'));
    return !isSound && (isCharacters(offset, body) || FLOATS.test(content)) ? { kind: 'not-hex' } : row;
  }
  const letters = /^(?:\S+ )?x\s*\/\d*([a-z]*)\s/.exec(content)?.[1];
  if (letters !== undefined) return { kind: 'command', letters };
  const unreadable = unreadableIn(content);
  return unreadable === undefined ? OTHER : { kind: 'unreadable', address: unreadable };
}

/** The address at which gdb says that it stopped. */
export function unreadableIn(content: string): string | undefined {
  return UNREADABLE.exec(content)?.[1];
}
