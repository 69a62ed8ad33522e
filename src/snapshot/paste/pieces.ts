import type { Address } from '../../memory/word.js';
import type { Order } from './lines.js';
import type { Span } from './spans.js';

/** What the rows of one form and cell width show of their order. They are all read the same way. */
export class OrderVotes {
  private shown = 0;
  private zeros = 0;

  constructor(readonly cellBytes: number) {}

  add(cells: readonly string[], order: Order | undefined): void {
    if (order !== undefined) this.shown += order === 'number' ? 1 : -1;
    else if (this.shown === 0)
      for (const cell of cells) this.zeros += Number(cell.startsWith('00')) - Number(cell.endsWith('00'));
  }

  /** True if no text column told `xxd -e` from `xxd -g`. Most words then have their zeros at the high end. */
  get isGuess(): boolean {
    return this.shown === 0 && (this.cellBytes === 4 || this.cellBytes === 8);
  }

  get order(): Order {
    return this.shown > 0 || (this.isGuess && this.zeros >= 0) ? 'number' : 'bytes';
  }
}

interface Piece {
  readonly start: Address;
  readonly offset: number;
  length: number;
  readonly votes: OrderVotes;
  /** Set if the memory ends inside the last cell. */
  end?: Address;
}

/** Collects cells as they were printed, and puts their bytes in order once all have been seen. */
export class Pieces {
  private buffer = Buffer.alloc(4096);
  private length = 0;
  private readonly pieces: Piece[] = [];
  private readonly repeats: { start: Address; end: Address; offset: number; length: number }[] = [];
  private lastLength = 0;

  add(start: Address, digits: string, votes: OrderVotes): void {
    const length = digits.length / 2;
    if (this.length + length > this.buffer.length)
      this.buffer = Buffer.concat([this.buffer], 2 * (this.length + length));
    this.buffer.write(digits, this.length, 'hex');
    const last = this.pieces.at(-1);
    if (last?.votes === votes && last.start + last.length === start && last.length % votes.cellBytes === 0)
      last.length += length;
    else this.pieces.push({ start, offset: this.length, length, votes });
    this.length += length;
    this.lastLength = length;
  }

  /** Repeats what was added last, up to an address. */
  repeatTo(end: Address): void {
    const last = this.pieces.at(-1);
    if (last === undefined || end <= last.start + last.length) return;
    const length = this.lastLength;
    this.repeats.push({ start: last.start + last.length, end, offset: this.length - length, length });
  }

  /** Drops what the last row holds from an address on: `od` fills its last cell with zeros. */
  endAt(end: Address): void {
    const last = this.pieces.at(-1);
    if (last !== undefined && end > last.start + last.length - last.votes.cellBytes && end < last.start + last.length)
      last.end = end;
  }

  /** Call it once. The written spans are in the order of the text. */
  finish(): { written: Span[]; repeated: Span[] } {
    const written = this.pieces.map((piece): Span => {
      const { start, offset, length, votes } = piece;
      const bytes = this.buffer.subarray(offset, offset + length);
      if (votes.order === 'number') reverseCells(bytes, votes.cellBytes);
      const end = piece.end ?? start + length;
      return { start, end, origin: start, bytes: end === start + length ? bytes : bytes.subarray(0, end - start) };
    });
    const repeated = this.repeats.map(({ start, end, offset, length }) => ({
      start,
      end,
      origin: start,
      bytes: this.buffer.subarray(offset, offset + length),
    }));
    return { written, repeated };
  }
}

function reverseCells(bytes: Buffer, cellBytes: number): void {
  for (let cell = 0; cell < bytes.length && cellBytes > 1; cell += cellBytes) {
    for (let low = cell, high = Math.min(cell + cellBytes, bytes.length) - 1; low < high; low++, high--) {
      const byte = bytes[low];
      bytes[low] = bytes[high];
      bytes[high] = byte;
    }
  }
}
