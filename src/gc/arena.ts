import type { Memory } from '../memory/memory.js';
import { Space } from '../memory/space.js';
import { type Address, TWO_TO_32 } from '../memory/word.js';
import type { Model } from '../model/model.js';

/** An index into the arena's 32-bit cells. Collectors count in these because they stay small integers. */
export type Cell = number & { readonly brand?: 'cell' };

/** Where the roots live, clear of every scheme's spaces. */
export const ROOTS_ADDRESS = { 32: 0xf000_0000, 64: 0x7ffc_0000_0000 } as const;

/** The most that a collected heap can span: all of it must share one high half, and stay below the roots. */
export function largestArena(model: Model): number {
  return ROOTS_ADDRESS[32] - (model.scheme.addresses.heap % TWO_TO_32);
}

/** The collected heap: one array for all its spaces, so that copying never looks a segment up. */
export class Arena extends Space {
  /** The high half of every reference into it, and the low half of its first address. */
  readonly high: number;
  readonly low: number;
  /** Cells in a word. */
  readonly wordCells: number;

  constructor(
    private readonly model: Model,
    memory: Memory,
  ) {
    super(memory, 'heap', model.scheme.addresses.heap, largestArena(model));
    this.high = Math.floor(this.start / TWO_TO_32);
    this.low = this.start | 0;
    this.wordCells = model.wordBytes / 4;
  }

  addressOf(cell: Cell): Address {
    return this.start + cell * 4;
  }

  cellOf(address: Address): Cell {
    return (address - this.start) / 4;
  }

  reserveCells(end: Cell): void {
    this.reserve((end + 2) * 4);
  }

  /** Two cells at the very end that never hold an object. */
  get spareCell(): Cell {
    return this.cells.length - 2;
  }

  /** The block that the word at `slot` refers to, or -1 if it is no reference into the arena. */
  targetOf(slot: Cell): Cell {
    const low = this.cells[slot];
    const displacement = this.model.displacements[low & this.model.tagMask];
    if (displacement < 0 || (this.wordCells === 2 && this.cells[slot + 1] !== this.high)) return -1;
    const target = (low - displacement - this.low) >>> 2;
    return target < this.cells.length ? target : -1;
  }
}
