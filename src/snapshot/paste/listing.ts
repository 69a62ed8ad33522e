/** Reads the rows of a paste that has addresses. */
import { type Address, type Bits, hex, TWO_TO_32 } from '../../memory/word.js';
import { SourceError } from '../../support/errors.js';
import { CELL_DIGITS, type Form, type Line, linesOf, parseLine, type Row, unreadableIn } from './lines.js';
import type { Cells } from './paste.js';
import { type Grouping, Pieces } from './pieces.js';

const RADIX_SAMPLE = 400;
const ROW_BYTES = 16;
const LEAST_OFFSET_DIGITS = 6;
const END_OF_ADDRESSES = 2 ** 52;
/** gdb's formats that do not print hex. */
const NOT_HEX = /[duotcsif]/;
/** gdb's sizes, and how many of each it puts in a row. */
const GDB_ROWS = [
  { letter: 'g', bytes: 8, count: 2 },
  { letter: 'w', bytes: 4, count: 4 },
  { letter: 'h', bytes: 2, count: 8 },
  { letter: 'b', bytes: 1, count: 8 },
];

interface Numbered {
  readonly line: Line;
  readonly content: string;
  readonly number: number;
  readonly margin: number;
}

/** `od` with several formats prints the same bytes again under a row, indented past the offset. */
function restates({ line: above, margin }: Numbered, below: Numbered): boolean {
  const { line } = below;
  if (above.kind !== 'not-hex' && (above.kind !== 'row' || above.form !== 'od')) return false;
  const isAlike = above.kind === 'row' && line.kind === 'row' && line.address.length === above.address.length;
  return below.margin > margin + LEAST_OFFSET_DIGITS && line.kind !== 'repeat' && !(isAlike && line.address[0] === '0');
}

/** Each line with the one after it. */
function* withNext(text: string): Generator<[Numbered, Line | undefined]> {
  let previous: Numbered | undefined;
  for (const [content, number, margin] of linesOf(text)) {
    const current = { line: parseLine(content), content, number, margin };
    if (previous !== undefined && restates(previous, current)) continue;
    if (previous !== undefined) yield [previous, current.line];
    previous = current;
  }
  if (previous !== undefined) yield [previous, undefined];
}

function addressIn(printed: string, radix: number): Address {
  return Number.parseInt(printed, /[a-fx]/i.test(printed) ? 16 : radix);
}

/** gdb's `x/x` pads every number to its size, and `x/a` pads none. */
function isPadded({ cells }: Row): boolean {
  return cells.some((cell) => cell.length > 1 && cell[0] === '0');
}

/** `x/a` extends a number's sign to the width of an address. */
function fits(cell: string, bytes: number): boolean {
  const extra = cell.length - 2 * bytes;
  return extra <= 0 || (cell.length % 8 === 0 && /^f+[89a-f]$/i.test(cell.slice(0, extra + 1)));
}

/** How far the next line's address is from a row's. */
function strideOf(row: Row, next: Line | undefined, radix: number): number | undefined {
  const hasAddress = next?.kind === 'row' || next?.kind === 'end' || next?.kind === 'unreadable';
  return hasAddress ? addressIn(next.address, radix) - addressIn(row.address, radix) : undefined;
}

/** Plain `od` counts in octal and `xxd -d` in decimal, which only the step from one row to the next shows. */
function radixOf(text: string): number {
  const votes = new Map([16, 8, 10].map((radix) => [radix, 0]));
  let rows = 0;
  for (const [{ line }, next] of withNext(text)) {
    if (line.kind !== 'row') continue;
    for (const [radix, count] of votes)
      if (strideOf(line, next, radix) === line.cells.join('').length / 2) votes.set(radix, count + 1);
    if (++rows === RADIX_SAMPLE) break;
  }
  return [...votes].sort((a, b) => b[1] - a[1])[0][0];
}

class Listing {
  private readonly pieces = new Pieces();
  private readonly groupings = new Map<string, Grouping>();
  private readonly damaged: number[] = [];
  private first: { form: Form; address: Address; grouping: Grouping } | undefined;
  private last: { form: Form; end: Address; cellBytes: number; isPadded: boolean } | undefined;
  private isRepeating = false;
  private isWrapped = false;
  private letters = '';
  private unreadable: string | undefined;
  private rows = 0;
  /** The lines that look like rows and are in another radix. */
  private readonly notHex: number[] = [];

  constructor(
    private readonly source: string,
    private readonly radix: number,
    private readonly bits: Bits | undefined,
  ) {}

  read({ line, content, number }: Numbered, next: Line | undefined): void {
    if (line.kind === 'row') this.readRow(this.withoutCutCell(line), next, number);
    else if (line.kind === 'repeat') this.isRepeating = this.last !== undefined && this.last.form !== 'debugger';
    else if (line.kind === 'not-hex') this.notHex.push(number);
    else if (line.kind === 'command') this.letters = line.letters;
    else if (line.kind === 'end' && this.last !== undefined) this.readEnd(this.checked(line.address, number));
    else if (line.kind === 'other') this.readWrapped(content, next);
    if (line.kind !== 'other') this.unreadable ??= unreadableIn(content);
  }

  finish(): Cells[] {
    // One `od` prints all its rows alike, so any that is not in hex shows that the others only look it.
    if (this.notHex.length > (this.first?.form === 'od' ? 0 : this.rows)) {
      const reason = 'these rows are not in hex; dump with od -A x -t x8, hexdump -C or plain xxd';
      throw new SourceError(reason, { line: this.notHex[0], column: 1 }, this.source);
    }
    if (this.first === undefined) return [];
    const { form, address, grouping } = this.first;
    const remarks: string[] = [];
    const [damaged, ...moreDamaged] = this.damaged;
    if (damaged !== undefined) {
      const others = moreDamaged.length === 0 ? '' : ` So are ${moreDamaged.length} more.`;
      remarks.push(`Line ${damaged} is damaged or cut short, and is read only as far as its last whole cell.${others}`);
    }
    if (this.isRepeating)
      remarks.push('The dump ends with a * row, so how far the row before it repeats is not known.');
    if (this.unreadable !== undefined) remarks.push(`The debugger could not read the memory at ${this.unreadable}.`);
    const hasOffsets = form === 'od' || form === 'hexdump -C' || (form === 'xxd' && address < TWO_TO_32);
    // Only a text column tells `xxd -e` from `xxd -g`.
    const isOpen = grouping.order === undefined && grouping.cellBytes > 2;
    return (isOpen ? (['number', 'bytes'] as const) : [grouping.order ?? 'bytes']).map((order) => ({
      ...this.pieces.finish(order),
      ...(order === 'number'
        ? { notation: 'hex', cellBytes: grouping.cellBytes }
        : { notation: 'bytes', cellBytes: 1 }),
      form,
      first: address,
      hasOffsets,
      remarks,
    }));
  }

  private checked(printed: string, line: number): Address {
    const address = addressIn(printed, this.radix);
    if (address < END_OF_ADDRESSES) return address;
    const reason = `the address ${printed} is past ${hex(END_OF_ADDRESSES)}, where no heap can be`;
    throw new SourceError(reason, { line, column: 1 }, this.source);
  }

  private readRow(row: Row, next: Line | undefined, number: number): void {
    if (row.isDamaged && row.cells.length === 0) this.damaged.push(number);
    if (row.cells.length === 0 || (row.form === 'debugger' && this.isNotHex(row)) || this.isBareWords(row, next))
      return;
    const address = this.checked(row.address, number);
    const isNumbers = row.form === 'debugger' && row.order === 'number';
    const cellBytes = isNumbers ? this.debuggerCellBytes(row, address, next, number) : row.cells[0].length / 2;
    // A lone short group is the end of the rows before it, and must be read in their order.
    const isTail = !isNumbers && row.cells.length === 1 && this.last?.form === row.form && this.last.end === address;
    const groupBytes = isTail ? Math.max(cellBytes, this.last?.cellBytes ?? 0) : cellBytes;
    const key = `${row.form} ${groupBytes}`;
    const grouping = this.groupings.get(key) ?? { cellBytes: groupBytes };
    this.groupings.set(key, grouping);
    grouping.order ??= row.order;
    if (this.isRepeating) this.pieces.repeatTo(address);
    this.isRepeating = false;
    const digits = (
      isNumbers ? row.cells.map((cell) => cell.padStart(2 * cellBytes, '0').slice(-2 * cellBytes)) : row.cells
    ).join('');
    this.pieces.add(address, digits, grouping);
    this.rows++;
    if (row.isDamaged) this.damaged.push(number);
    this.first ??= { form: row.form, address, grouping };
    this.last = { form: row.form, end: address + digits.length / 2, cellBytes: groupBytes, isPadded: isPadded(row) };
  }

  /** A paste may stop in the middle of a debugger's number, which is then narrower than those before it. */
  private withoutCutCell(row: Row): Row {
    const { cells } = row;
    if (row.form !== 'debugger' || row.order !== 'number') return row;
    const continued = this.last?.isPadded && this.last.end === addressIn(row.address, 16) ? this.last : undefined;
    const fullDigits = cells.length === 1 ? 2 * (continued?.cellBytes ?? 0) : cells[0].length;
    const isCut = (continued !== undefined || isPadded(row)) && cells[cells.length - 1].length < fullDigits;
    return isCut ? { ...row, cells: cells.slice(0, -1), isDamaged: true } : row;
  }

  private isNotHex({ order }: Row): boolean {
    return order !== 'number' && NOT_HEX.test(this.letters);
  }

  /** A first cell that could be a word is an offset only if the rows around it count on from it. */
  private isBareWords(row: Row, next: Line | undefined): boolean {
    if (row.form !== 'od' || this.last?.form === 'od') return false;
    const bytes = row.cells.join('').length / 2;
    const stride = strideOf(row, next, this.radix);
    if (row.address.length === row.cells[0].length) return stride !== bytes || bytes < ROW_BYTES;
    const isLastRow = next?.kind === 'end' && stride !== undefined && stride > 0 && stride <= bytes;
    return !(row.address[0] === '0' || stride === bytes || isLastRow || next?.kind === 'repeat');
  }

  /** `x/a` does not pad its cells, so their size shows only in the addresses and in how many a row has. */
  private debuggerCellBytes(row: Row, address: Address, next: Line | undefined, line: number): number {
    const { cells } = row;
    const digits = cells[0].length;
    const isEven = CELL_DIGITS.includes(digits) && cells.every(({ length }) => length === digits);
    if (isEven && isPadded(row)) return digits / 2;
    const possible = GDB_ROWS.filter(
      ({ bytes, count }) => cells.length <= count && cells.every((cell) => fits(cell, bytes)),
    );
    const stride = strideOf(row, next, this.radix);
    const continued = this.last?.form === 'debugger' && this.last.end === address ? this.last.cellBytes : undefined;
    const shown =
      possible.find(({ bytes, count }) => cells.length === count && stride === bytes * count) ??
      possible.find(({ bytes }) => bytes === continued) ??
      possible.find(({ letter }) => this.letters.includes(letter));
    if (shown !== undefined) return shown.bytes;
    if (isEven && !this.letters.includes('a') && (digits < 16 || cells.length <= 2)) return digits / 2;
    if (cells.length > 4 && possible.length > 1) {
      const reason = 'these numbers are not padded, so they may be bytes or halfwords; dump with x/gx';
      throw new SourceError(reason, { line, column: 1 }, this.source);
    }
    const isNarrow = cells.length > 2 || (this.bits === 32 && address < TWO_TO_32);
    return possible.find(({ bytes }) => isNarrow && bytes < 8)?.bytes ?? 8;
  }

  private readEnd(address: Address): void {
    if (this.isRepeating) this.pieces.repeatTo(address);
    else this.pieces.endAt(address);
    this.isRepeating = false;
  }

  /** Mail breaks long rows. Cells on a line of their own count if they just fill the gap before the next row. */
  private readWrapped(content: string, next: Line | undefined): void {
    if (this.last?.form !== 'debugger' || !content.startsWith('0x')) return;
    const { end, cellBytes } = this.last;
    const rest = parseLine(`${hex(end)}: ${content}`);
    if (rest.kind !== 'row' || rest.cells.some(({ length }) => length !== 2 * cellBytes)) return;
    const bytes = rest.cells.length * cellBytes;
    const fillsGap = next?.kind === 'row' && strideOf(rest, next, this.radix) === bytes;
    if (fillsGap || (this.isWrapped && next?.kind !== 'row')) this.readRow(rest, undefined, 0);
    this.isWrapped = fillsGap;
  }
}

/** One for each byte order that the rows allow, and none if the text has no row with an address. `bits` is the word size, if the user gave one. */
export function readListing(text: string, source: string, bits?: Bits): Cells[] {
  const listing = new Listing(source, radixOf(text), bits);
  for (const [line, next] of withNext(text)) listing.read(line, next);
  return listing.finish();
}
