import type { Memory } from '../memory/memory.js';
import type { Address } from '../memory/word.js';
import type { BitField } from './scheme.js';

/** A bit field that holds a count, placed among a block's 32-bit cells. */
export class Counter {
  /** The cell in which it starts, and its shift and mask there. */
  readonly cell: number;
  readonly shift: number;
  readonly mask: number;
  /** The bits of the next cell that belong to it too. */
  readonly overflow: number;
  /** The bits hold the count plus this. */
  readonly bias: number;

  /** `offset` is that of its word, in bytes. */
  constructor(
    readonly offset: number,
    readonly bits: BitField,
  ) {
    const ones = (width: number): number => (width <= 0 ? 0 : (-1 >>> (32 - Math.min(32, width))) | 0);
    this.cell = (offset >> 2) + (bits.shift >> 5);
    this.shift = bits.shift & 31;
    this.mask = ones(bits.width);
    this.overflow = ones(this.shift + bits.width - 32);
    this.bias = bits.counts ?? 0;
  }

  /** For the block that starts at a cell. */
  at(cells: Int32Array, block: number): number {
    const cell = block + this.cell;
    return this.of(cells[cell], this.overflow === 0 ? 0 : cells[cell + 1]);
  }

  in(memory: Memory, block: Address): number {
    const address = block + 4 * this.cell;
    return this.of(memory.low(address), this.overflow === 0 ? 0 : memory.low(address + 4));
  }

  private of(first: number, next: number): number {
    const count = (((first >>> this.shift) & this.mask) >>> 0) - this.bias;
    const above = next & this.overflow;
    return above === 0 && count >= 0 && this.bias >= 0 ? count : this.unusual(count, above);
  }

  private unusual(low: number, above: number): number {
    const [count, span] = [low + (above >>> 0) * 2 ** (32 - this.shift), 2 ** this.bits.width];
    return count >= 0 && this.bias >= 0 ? count : (count + span) % span;
  }
}
