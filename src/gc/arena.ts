import type { Memory } from '../memory/memory.js';
import { GrowingSegment } from '../memory/segments.js';
import { type Address, halvesOf, TWO_TO_32 } from '../memory/word.js';
import type { Model } from '../model/model.js';

/** An index into the arena's 32-bit cells. Collectors count in these because they stay small integers. */
export type Cell = number & { readonly brand?: 'cell' };

/** Where the roots live, clear of every scheme's spaces. */
export const ROOTS_ADDRESS = { 32: 0xf000_0000, 64: 0x7ffc_0000_0000 } as const;

/** The most that a collected heap can span: all of it must share one high half, and stay below the roots. */
export function largestArena({ scheme, addressLimit }: Model): number {
  const { heap, static: statics } = scheme.addresses;
  return Math.min(ROOTS_ADDRESS[32] - (heap % TWO_TO_32), (statics > heap ? statics : addressLimit) - heap);
}

/** The same, less the room for what a collection overshoots by. */
export function largestHeap(model: Model): number {
  return largestArena(model) - Math.min(2 ** 27, largestArena(model) / 8);
}

/** The collected heap: one array for all its spaces, so that copying never looks a segment up. */
export class Arena extends GrowingSegment {
  /** The halves of its first address. */
  readonly high: number;
  readonly low: number;
  /** By tag: the halves of a reference to its first cell. Those to any other differ only in the low half. */
  readonly lows: Int32Array;
  readonly highs: Int32Array;
  /** Cells in a word. */
  readonly wordCells: number;
  /** By cell: the blocks that only their page tells apart, for a collector that has no such pages. */
  readonly pageTypes = new Map<Cell, string>();
  private readonly pageTypeAt = (address: Address): string | undefined => this.pageTypes.get(this.cellOf(address));

  constructor(
    private readonly model: Model,
    private readonly memory: Memory,
  ) {
    super(memory, 'heap', model.scheme.addresses.heap, largestArena(model));
    this.high = Math.floor(this.start / TWO_TO_32);
    this.low = this.start | 0;
    this.wordCells = model.wordBytes / 4;
    memory.pageType = this.pageTypeAt;
    this.lows = new Int32Array(model.anyTag);
    this.highs = new Int32Array(model.anyTag);
    for (const { tag } of model.scheme.references)
      [this.lows[tag], this.highs[tag]] = halvesOf(model.wordOf(model.referenceTo(this.start, tag)));
  }

  addressOf(cell: Cell): Address {
    return this.start + cell * 4;
  }

  cellOf(address: Address): Cell {
    const cell = (address - this.start) / 4;
    // A whole number that is known to be one keeps a caller's arithmetic in integers.
    return cell === (cell | 0) ? cell | 0 : cell;
  }

  reserveCells(end: Cell): void {
    this.reserve((end + 2) * 4);
  }

  /** Two cells at the very end that never hold an object. */
  get spareCell(): Cell {
    return this.cells.length - 2;
  }

  /** Whether it is sure that no block is told apart by its page. */
  get hasNoPageTypes(): boolean {
    return this.pageTypes.size === 0 && this.memory.pageType === this.pageTypeAt;
  }

  /** Told of each block that is made, by a collector with no typed pages. */
  born(at: Cell, pageType: string | undefined): void {
    if (pageType !== undefined) this.pageTypes.set(at, pageType);
  }

  moved(from: Cell, to: Cell): void {
    if (this.pageTypes.size > 0) this.born(to, this.pageTypes.get(from));
  }

  /** Told of cells whose blocks are dead, or have moved away. */
  vacated(from: Cell, to: Cell): void {
    if (this.pageTypes.size > 0)
      for (const at of this.pageTypes.keys()) if (at >= from && at < to) this.pageTypes.delete(at);
  }

  tagAt(slot: Cell): number {
    return this.model.tagIn(this.cells[slot], this.cells[slot + this.wordCells - 1]);
  }

  /** The block that the word at `slot` refers to, or -1 if it is no reference into the arena. */
  targetOf(slot: Cell): Cell {
    return this.targetIn(this.cells[slot], this.cells[slot + this.wordCells - 1]);
  }

  /** The same for a word's first cell and its last. */
  targetIn(low: number, top: number): Cell {
    const tag = this.model.tagIn(low, top);
    if (this.model.isReferenceTag[tag] === 0 || (this.wordCells === 2 && top !== this.highs[tag])) return -1;
    const target = (low - this.lows[tag]) >>> 2;
    return target < this.cells.length ? target : -1;
  }
}
