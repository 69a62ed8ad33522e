import type { Address } from '../../memory/word.js';
import { byteAt, type Order } from './lines.js';
import type { Span } from './spans.js';

/** Cells of one form and width, which are all read the same way. */
export interface Grouping {
  readonly cellBytes: number;
  /** Undefined until some row shows it. */
  order?: Order;
}

interface Piece {
  readonly start: Address;
  readonly offset: number;
  length: number;
  readonly grouping: Grouping;
  /** Set if the memory ends inside the last cell. */
  end?: Address;
}

/** Collects cells as they were printed, and puts their bytes in order once all have been seen. */
export class Pieces {
  private buffer = new Uint8Array(4096);
  private length = 0;
  private readonly pieces: Piece[] = [];
  private readonly repeats: { start: Address; end: Address; offset: number; length: number }[] = [];
  private lastLength = 0;

  add(start: Address, digits: string, grouping: Grouping): void {
    const length = digits.length / 2;
    if (this.length + length > this.buffer.length) {
      const full = this.buffer;
      this.buffer = new Uint8Array(2 * (this.length + length));
      this.buffer.set(full);
    }
    for (let i = 0; i < length; i++) this.buffer[this.length + i] = byteAt(digits, 2 * i);
    const last = this.pieces.at(-1);
    if (last?.grouping === grouping && last.start + last.length === start && last.length % grouping.cellBytes === 0)
      last.length += length;
    else this.pieces.push({ start, offset: this.length, length, grouping });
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
    if (
      last !== undefined &&
      end > last.start + last.length - last.grouping.cellBytes &&
      end < last.start + last.length
    )
      last.end = end;
  }

  /** The written spans are in the order of the text. `assumed` is for the cells whose order no row showed. */
  finish(assumed: Order = 'bytes'): { written: Span[]; repeated: Span[] } {
    const buffer = this.buffer.slice(0, this.length);
    const written = this.pieces.map((piece): Span => {
      const { start, offset, length, grouping } = piece;
      const bytes = buffer.subarray(offset, offset + length);
      if ((grouping.order ?? assumed) === 'number') reverseCells(bytes, grouping.cellBytes);
      const end = piece.end ?? start + length;
      return { start, end, origin: start, bytes: end === start + length ? bytes : bytes.subarray(0, end - start) };
    });
    const repeated = this.repeats.map(({ start, end, offset, length }) => ({
      start,
      end,
      origin: start,
      bytes: buffer.subarray(offset, offset + length),
    }));
    return { written, repeated };
  }
}

function reverseCells(bytes: Uint8Array, cellBytes: number): void {
  for (let cell = 0; cell < bytes.length && cellBytes > 1; cell += cellBytes) {
    for (let low = cell, high = Math.min(cell + cellBytes, bytes.length) - 1; low < high; low++, high--) {
      const byte = bytes[low];
      bytes[low] = bytes[high];
      bytes[high] = byte;
    }
  }
}
