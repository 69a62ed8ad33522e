import { type Memory, UnmappedAddress } from '../memory/memory.js';
import { type Address, hex } from '../memory/word.js';
import type { Model } from '../model/model.js';
import { HeapObject } from '../model/object.js';
import { patternOf, type Shape } from '../model/shape.js';
import { grouped } from '../support/english.js';
import type { AddressRange, Space } from './space.js';

/** Returns false to stop the scan. */
export type BlockVisitor = (shape: Shape, address: Address, size: number) => boolean | undefined;

/** Where a scan could not go on. Without a reason, the memory was not there. */
export interface Obstacle {
  readonly address: Address;
  readonly reason?: string;
}

const REMEMBERED_BITS = 12;
const REMEMBERED_SIZES = 2 ** REMEMBERED_BITS;

/** By a word's low byte: whether it may be a value, as the first word of a block with no header must be. */
function valueBytes({ scheme, tagMask }: Model): boolean[] {
  const patterns = [
    ...scheme.references.map(({ tag }) => [tagMask, tag]),
    ...scheme.singletons.map(({ word }) => [0xff, Number(word & 0xffn)]),
    ...scheme.immediates
      .map(({ bits }) => patternOf(bits))
      .map(({ mask, value }) => [Number(mask & 0xffn), Number(value & 0xffn)]),
  ];
  return Array.from({ length: 256 }, (_, byte) => patterns.some(([mask, is]) => (byte & mask) === is));
}

/** The size that all blocks of a shape have, or 0 if they differ. */
export function fixedSizeOf(shape: Shape): number {
  return shape.block.elements === undefined && shape.block.rest === undefined ? shape.sizeFor(0) : 0;
}

/** Goes through blocks that lie end to end, each with its type in its first word. */
export class Scanner {
  /** By a first word's key byte: the shapes that may start with it, in the order to try them. */
  private readonly shapesByByte: readonly (readonly Shape[])[];
  private readonly fixedSizes: Int32Array;
  /** By shape: which cell starts the word that alone decides the size, or -1. */
  private readonly countCells: Int32Array;
  /** Sizes worked out before, in rows of a shape, the two halves of that word, and the size. */
  private readonly remembered = new Int32Array(4 * REMEMBERED_SIZES).fill(-1);
  /** The row that `knownSize` has claimed for a size that it lacks, or -1. */
  private vacantRow = -1;

  constructor(
    private readonly model: Model,
    private readonly memory: Memory,
    /** Told now and then how far the scan has come. */
    private readonly onAdvance: (address: Address) => void,
  ) {
    const isValueByte = valueBytes(model);
    const canStart = (byte: number) => (shape: Shape) =>
      shape.pattern.mask === 0n ? isValueByte[byte] : shape.block.enclosing === undefined;
    this.shapesByByte = isValueByte.map((_, byte) => model.findCandidates(model.anyTag, byte).filter(canStart(byte)));
    this.fixedSizes = Int32Array.from(model.shapes, fixedSizeOf);
    this.countCells = Int32Array.from(model.shapes, ({ counter, block }) =>
      counter === undefined || block.rest !== undefined ? -1 : counter.offset / 4,
    );
  }

  scan(space: Space, { start, end }: AddressRange, visit: BlockVisitor): Obstacle | 'stopped' | undefined {
    const { model, memory, shapesByByte, fixedSizes } = this;
    const { keyedByTopByte } = model;
    const isWide = model.bits === 64;
    for (let address: Address = start; address < end; ) {
      const segment = memory.segmentAt(address);
      if (segment === undefined) return { address };
      const { cells, start: base, end: mappedEnd } = segment;
      for (const stop = Math.min(end, mappedEnd); address < stop; ) {
        const skipped = space.skip?.(memory, address) ?? 0;
        address += skipped;
        if (skipped > 0) continue;
        const cell = (address - base) >>> 2;
        const low = cells[cell];
        const high = isWide ? cells[cell + 1] : 0;
        if ((low === 0 || low === -1) && (high === low || !isWide)) {
          const gap = space.gap?.(memory, address) ?? 0;
          address += gap;
          if (gap > 0) continue;
        }
        const candidates = shapesByByte[keyedByTopByte ? (isWide ? high : low) >>> 24 : low & 0xff];
        let shape: Shape | undefined = candidates[0];
        for (let next = 1; shape !== undefined && !shape.matches(low, high); next++) shape = candidates[next];
        if (shape === undefined)
          return { address, reason: `no object starts with the word ${hex(memory.word(address))}` };
        const size = fixedSizes[shape.index] || this.knownSize(shape, cells, cell) || this.sizeAt(shape, address);
        if (size === undefined) return { address };
        if (address + size > end)
          return {
            address,
            reason: `a ${shape.name} claims ${grouped(BigInt(size))} bytes where ${grouped(end - address)} remain`,
          };
        if (address + size > mappedEnd && memory.segmentAt(address + size - 4) === undefined) return { address };
        if (visit(shape, address, size) === false) return 'stopped';
        address += size;
      }
      this.onAdvance(address);
    }
    return undefined;
  }

  /** Most objects have the length of one that came before. 0 if this does not. */
  private knownSize({ index }: Shape, cells: Int32Array, first: number): number {
    const { remembered } = this;
    const cell = first + this.countCells[index];
    this.vacantRow = -1;
    if (cell < first || cell + 1 >= cells.length) return 0;
    const low = cells[cell];
    const high = this.model.bits === 64 ? cells[cell + 1] : 0;
    const row = (Math.imul(low ^ (high << 3) ^ (index << 24), 0x9e37_79b1) >>> (32 - REMEMBERED_BITS)) * 4;
    if (remembered[row] === index && remembered[row + 1] === low && remembered[row + 2] === high)
      return remembered[row + 3];
    remembered[row] = index;
    remembered[row + 1] = low;
    remembered[row + 2] = high;
    remembered[row + 3] = 0;
    this.vacantRow = row;
    return 0;
  }

  private sizeAt(shape: Shape, address: Address): number | undefined {
    try {
      const { size } = new HeapObject(this.model, this.memory, shape, address);
      if (this.vacantRow >= 0 && size < 2 ** 31) this.remembered[this.vacantRow + 3] = size;
      return size;
    } catch (error) {
      if (error instanceof UnmappedAddress) return undefined;
      throw error;
    }
  }
}
