import { LayoutError } from '../support/errors.js';
import { type Address, type Bits, bitsIn, halvesOf, hex, TWO_TO_32, type Word } from './word.js';

/** A mapped range of addresses. It starts and ends on a multiple of 4; its owner may grow it in place. */
export interface Segment {
  readonly name: string;
  readonly start: Address;
  end: Address;
  /** Little-endian 32-bit cells; a 64-bit word takes two, the low half first. */
  cells: Int32Array;
}

/** One pass through memory in order. It starts empty, and lets a file be read through a single buffer. */
export interface Sweep {
  room?: Uint8Array;
  segment?: Segment;
}

export class UnmappedAddress extends LayoutError {
  constructor(readonly address: Address) {
    super(`nothing is mapped at ${hex(address)}`);
  }
}

const NOWHERE: Segment = { name: '', start: 0, end: 0, cells: new Int32Array(0) };

/** Sparse little-endian memory: the simulated heap, a pasted dump and a core file all look like this. */
export class Memory {
  readonly wordBytes: number;
  /** What a runtime's page table says of an address, where that is part of an object's type. */
  pageType: (address: Address) => string | undefined = () => undefined;
  /** Whether an address is in the space where a simulated runtime keeps its own equipment. */
  isRuntimeSpace: (address: Address) => boolean = () => false;
  /** By address: the element counts of blocks that have none of their own, as their owners last gave them. */
  readonly lengths = new Map<Address, number>();
  private readonly segments: Segment[] = [];
  private recent = NOWHERE;

  /** `load` supplies segments on demand, so that a file need not be in memory whole. They are not kept here. */
  constructor(
    readonly bits: Bits,
    private readonly load?: (address: Address, sweep?: Sweep) => Segment | undefined,
  ) {
    this.wordBytes = bits / 8;
  }

  map(segment: Segment): void {
    this.segments.push(segment);
  }

  segmentAt(address: Address): Segment | undefined {
    const recent = this.recent;
    if (address >= recent.start && address < recent.end) return recent;
    for (let index = 0; index < this.segments.length; index++) {
      const segment = this.segments[index];
      if (address >= segment.start && address < segment.end) return this.remember(segment);
    }
    const loaded = this.load?.(address);
    return loaded && this.remember(loaded);
  }

  /** The same, for a pass through much memory. The segment lasts only until that sweep is given another. */
  sweepTo(address: Address, sweep: Sweep): Segment | undefined {
    const loaded = this.load?.(address, sweep);
    return loaded === undefined ? this.segmentAt(address) : this.remember(loaded);
  }

  covers(address: Address, bytes: number): boolean {
    // Up there adding a few bytes changes nothing, and the loop would find nothing missing.
    if (!(address + bytes <= Number.MAX_SAFE_INTEGER)) return false;
    for (let at: Address = address; at < address + bytes; ) {
      const segment = this.segmentAt(at);
      if (segment === undefined) return false;
      at = segment.end;
    }
    return true;
  }

  /** The signed 32 bits at a multiple of 4: the low half of the word there. */
  low(address: Address): number {
    const segment = this.mapped(address);
    return segment.cells[(address - segment.start) >>> 2];
  }

  /** The high half of a 64-bit word; 0 on 32 bits. */
  high(address: Address): number {
    return this.bits === 64 ? this.low(address + 4) : 0;
  }

  /** The word as a number: exact for every address and count, approximate above 2^53. */
  number(address: Address): number {
    return (this.low(address) >>> 0) + (this.high(address) >>> 0) * TWO_TO_32;
  }

  /** Some bits of a word, as an unsigned number. */
  bitField(address: Address, shift: number, width: number): number {
    const isLow = shift + width <= 32;
    return bitsIn(shift < 32 ? this.low(address) : 0, isLow ? 0 : this.high(address), shift, width);
  }

  word(address: Address): Word {
    const low = BigInt(this.low(address) >>> 0);
    const high = this.high(address);
    return high === 0 ? low : (BigInt(high >>> 0) << 32n) | low;
  }

  setLow(address: Address, value: number): void {
    const segment = this.mapped(address);
    segment.cells[(address - segment.start) >>> 2] = value;
  }

  setHalves(address: Address, low: number, high: number): void {
    const { cells, start } = this.mapped(address);
    const index = (address - start) >>> 2;
    cells[index] = low;
    if (this.bits === 64) cells[index + 1] = high;
  }

  /** Stores a safe integer, in two's complement if it is negative. */
  setNumber(address: Address, value: number): void {
    this.setHalves(address, value | 0, Math.floor(value / TWO_TO_32));
  }

  setWord(address: Address, word: Word): void {
    this.setHalves(address, ...halvesOf(word));
  }

  copyWord(to: Address, from: Address): void {
    this.setHalves(to, this.low(from), this.high(from));
  }

  /** A copy of the bytes, which may span segments. */
  bytes(address: Address, length: number): Uint8Array {
    if (!this.covers(address, length)) throw new UnmappedAddress(address + length - 1);
    const copy = new Uint8Array(length);
    for (let done = 0; done < length; ) {
      const part = this.window(address + done, length - done);
      copy.set(part, done);
      done += part.length;
    }
    return copy;
  }

  /** Up to `length` bytes in place, for writing; it stops at the end of the segment. */
  window(address: Address, length: number): Uint8Array {
    const { cells, start, end } = this.mapped(address);
    return new Uint8Array(cells.buffer, cells.byteOffset + address - start, Math.min(length, end - address));
  }

  /** Stores bytes at a multiple of 4 and leaves the rest of the last cell as it was. */
  setBytes(address: Address, bytes: Uint8Array): void {
    if (bytes.length === 0) return;
    if (bytes.length > 256) {
      this.window(address, bytes.length).set(bytes);
      return;
    }
    // Making a view costs more than shifting a short string into place.
    const { cells, start } = this.mapped(address);
    const first = (address - start) >>> 2;
    for (let i = 0; i < bytes.length; i++) {
      const shift = (i & 3) * 8;
      cells[first + (i >> 2)] = (cells[first + (i >> 2)] & ~(0xff << shift)) | (bytes[i] << shift);
    }
  }

  private mapped(address: Address): Segment {
    const segment = this.segmentAt(address);
    if (segment === undefined) throw new UnmappedAddress(address);
    return segment;
  }

  private remember(segment: Segment): Segment {
    this.recent = segment;
    return segment;
  }
}
