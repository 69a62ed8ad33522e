/**
 * A sound heap has two kinds of words that belong to no block. A blob that is made there, and not copied there, has one
 * spare word after it. `number->string` makes room for more digits than it writes, and then shortens the string.
 * Nothing marks either, so they are known by where the next blocks make sense.
 */
import type { Address, AddressRange, Memory } from '../../src/plugin.js';
import { C_BYTEBLOCK_BIT, C_SPECIALBLOCK_BIT, types } from './tags.js';

export const ALIGNMENT_HOLE = -2;
const MOST_MOVES = 4;
const BLOCKS_AHEAD = 4;
const SLOTS_AHEAD = 64;
/** No bignum has fewer digits. */
const LEAST_DIGITS = 8;
/** Radix 3 is given a digit for each bit. */
const MOST_SPARE_SHARE = 0.6;
const TYPES = new Set([...Object.values(types), types.C_PAIR_TYPE | C_SPECIALBLOCK_BIT, C_BYTEBLOCK_BIT]);

export class HeapHalf {
  private readonly wordBytes: number;

  constructor(
    private readonly memory: Memory,
    private readonly range: AddressRange,
    private readonly hasMarks: boolean,
  ) {
    this.wordBytes = memory.wordBytes;
  }

  /** The stretches that hold blocks end to end, and the start of the last block. */
  blocks(): { ranges: AddressRange[]; last: Address } {
    const { start, end } = this.range;
    const ranges: AddressRange[] = [];
    const sweep = {};
    let [first, last] = [start, start];
    for (let at = start; at < end; ) {
      this.memory.sweepTo(at, sweep);
      last = at;
      const next = this.endOf(at);
      at = next < end ? next + this.spareAfter(at, next) : next;
      if (at === next) continue;
      ranges.push({ start: first, end: next });
      first = at;
    }
    return { ranges: first < end ? [...ranges, { start: first, end }] : ranges, last };
  }

  /** Whether spare words may follow a block, and something sound comes after them. */
  mayEndInSpare(block: Address): boolean {
    return this.soundAfterSpare(block, this.endOf(block)) > 0;
  }

  private spareAfter(block: Address, next: Address): number {
    return this.mostSpareAfter(block) === 0 || this.startsBlocks(next) ? 0 : this.soundAfterSpare(block, next);
  }

  private soundAfterSpare(block: Address, next: Address): number {
    const most = this.mostSpareAfter(block);
    for (let spare = this.wordBytes; spare <= most; spare += this.wordBytes)
      if (this.startsBlocks(next + spare)) return spare;
    return 0;
  }

  private mostSpareAfter(block: Address): number {
    const header = this.headerOf(block);
    const type = this.typeAt(header);
    if (type === types.C_BYTEVECTOR_TYPE) return this.wordBytes;
    const length = type === types.C_STRING_TYPE ? this.sizeAt(header) : 0;
    if (length < LEAST_DIGITS || this.endOf(block) > this.range.end) return 0;
    const [head, tail] = [0, length - LEAST_DIGITS].map((at) => block + this.wordBytes + at);
    const isNumber = (at: Address): boolean =>
      /^-?[\da-f]+$/.test(String.fromCharCode(...this.memory.bytes(at, LEAST_DIGITS)));
    const first = this.memory.low(head) & 0xff;
    return first <= 0x66 && isNumber(head) && isNumber(tail) ? length * MOST_SPARE_SHARE + this.wordBytes : 0;
  }

  private startsBlocks(start: Address): boolean {
    const { wordBytes, range } = this;
    let at = start;
    for (let count = 0; count < BLOCKS_AHEAD && at < range.end; count++) {
      const [type, end] = [this.typeAt(this.headerOf(at)), this.endOf(at)];
      if (end > range.end || !(TYPES.has(type) || this.isHole(at))) return false;
      const slotsEnd = type & C_BYTEBLOCK_BIT ? at : Math.min(end, at + SLOTS_AHEAD * wordBytes);
      for (let slot = at + wordBytes; slot < slotsEnd; slot += wordBytes) if (this.looksLikeHeader(slot)) return false;
      at = end;
    }
    return at <= range.end;
  }

  /** A value seldom has a type in its top byte and zeros below that. */
  private looksLikeHeader(address: Address): boolean {
    const top = this.memory.low(address + this.wordBytes - 4);
    return top >>> 24 !== 0 && TYPES.has(top >>> 24) && this.sizeAt(address) < 2 ** 8;
  }

  endOf(block: Address): Address {
    if (this.isHole(block)) return block + this.wordBytes;
    const header = this.headerOf(block);
    const size = this.sizeAt(header);
    const words = this.typeAt(header) & C_BYTEBLOCK_BIT ? Math.ceil(size / this.wordBytes) : size;
    return block + (1 + words) * this.wordBytes;
  }

  /** Where the header of a block is, or that of its copy if a collection has moved it. */
  private headerOf(block: Address): Address {
    const { memory, wordBytes } = this;
    let at = block;
    for (let moves = 0; this.hasMarks && moves < MOST_MOVES && this.typeAt(at) >= 0x80; moves++) {
      const copy = 2 * memory.bitField(at, 0, memory.bits - 1);
      if (copy % wordBytes !== 0 || !memory.covers(copy, wordBytes)) break;
      at = copy;
    }
    return at;
  }

  private isHole(address: Address): boolean {
    return this.wordBytes === 4 && this.memory.low(address) === ALIGNMENT_HOLE;
  }

  private typeAt(header: Address): number {
    return this.memory.low(header + this.wordBytes - 4) >>> 24;
  }

  private sizeAt(header: Address): number {
    return this.memory.bitField(header, 0, this.memory.bits - 8);
  }
}
