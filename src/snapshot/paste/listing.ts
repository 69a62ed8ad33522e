/** Reads the rows of a dump that has addresses. */
import { type Address, type Bits, hex, TWO_TO_32 } from '../../memory/word.js';
import { SourceError } from '../../support/errors.js';
import type { Cells } from './dump.js';
import { CELL_DIGITS, type Form, type Line, linesOf, parseLine, type Row, unreadableIn } from './lines.js';
import { OrderVotes, Pieces } from './pieces.js';

const RADIX_SAMPLE = 400;
const ROW_BYTES = 16;
const LEAST_OFFSET_DIGITS = 6;
const END_OF_ADDRESSES = 2 ** 52;
/** gdb's formats that do not print hex. */
const NOT_HEX = /[duotcsif]/;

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
  private readonly votes = new Map<string, OrderVotes>();
  private readonly damaged: number[] = [];
  private first: { form: Form; address: Address; votes: OrderVotes } | undefined;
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

  finish(): Cells | undefined {
    if (this.notHex.length > this.rows) {
      const reason = 'these rows are not in hex; dump with od -A x -t x8, hexdump -C or plain xxd';
      throw new SourceError(reason, { line: this.notHex[0], column: 1 }, this.source);
    }
    if (this.first === undefined) return undefined;
    const { form, address, votes } = this.first;
    const remarks: string[] = [];
    const [damaged, ...moreDamaged] = this.damaged;
    if (damaged !== undefined) {
      const others = moreDamaged.length === 0 ? '' : ` So are ${moreDamaged.length} more.`;
      remarks.push(`Line ${damaged} is damaged or cut short, and is read only as far as its last whole cell.${others}`);
    }
    if (this.isRepeating)
      remarks.push('The dump ends with a * row, so how far the row before it repeats is not known.');
    if (this.unreadable !== undefined) remarks.push(`The debugger could not read the memory at ${this.unreadable}.`);
    if (votes.isGuess) {
      const way = votes.order === 'number' ? 'numbers, as xxd -e prints them' : 'bytes in order, as xxd -g prints them';
      remarks.push(`No text column shows the byte order. By their zeros, the groups are ${way}.`);
    }
    const hasOffsets = form === 'od' || form === 'hexdump -C' || (form === 'xxd' && address < TWO_TO_32);
    const cellBytes = votes.order === 'number' ? votes.cellBytes : 1;
    return { ...this.pieces.finish(), form, first: address, hasOffsets, cellBytes, remarks };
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
    const cellBytes = isNumbers ? this.debuggerCellBytes(row, address, next) : row.cells[0].length / 2;
    // A lone short group is the end of the rows before it, and must be read in their order.
    const isTail = !isNumbers && row.cells.length === 1 && this.last?.form === row.form && this.last.end === address;
    const groupBytes = isTail ? Math.max(cellBytes, this.last?.cellBytes ?? 0) : cellBytes;
    const key = `${row.form} ${groupBytes}`;
    const votes = this.votes.get(key) ?? new OrderVotes(groupBytes);
    this.votes.set(key, votes);
    votes.add(row.cells, row.order);
    if (this.isRepeating) this.pieces.repeatTo(address);
    this.isRepeating = false;
    const digits = (isNumbers ? row.cells.map((cell) => cell.padStart(2 * cellBytes, '0')) : row.cells).join('');
    this.pieces.add(address, digits, votes);
    this.rows++;
    if (row.isDamaged) this.damaged.push(number);
    this.first ??= { form: row.form, address, votes };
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

  /** `x/a` does not pad its cells, so their size shows only in the addresses. */
  private debuggerCellBytes(row: Row, address: Address, next: Line | undefined): number {
    const { cells } = row;
    const digits = cells.reduce((most, { length }) => Math.max(most, length), 0);
    const isEven = CELL_DIGITS.includes(digits) && cells.every(({ length }) => length === digits);
    if (isEven && isPadded(row)) return digits / 2;
    if (digits > 8) return 8;
    const stride = strideOf(row, next, this.radix);
    if (stride === ROW_BYTES && (cells.length === 2 || cells.length === 4)) return ROW_BYTES / cells.length;
    const { last } = this;
    const continues = last?.form === 'debugger' && last.end === address && 2 * last.cellBytes >= digits;
    if (continues && (!isEven || cells.length * last.cellBytes <= ROW_BYTES) && (isEven || last.cellBytes >= 4))
      return last.cellBytes;
    if (isEven && !this.letters.includes('a')) return digits / 2;
    return cells.length > 2 || (this.bits === 32 && address < TWO_TO_32) ? 4 : 8;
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

/** Undefined if the text has no row with an address. `bits` is the word size, if the user gave one. */
export function readListing(text: string, source: string, bits?: Bits): Cells | undefined {
  const listing = new Listing(source, radixOf(text), bits);
  for (const [line, next] of withNext(text)) listing.read(line, next);
  return listing.finish();
}
