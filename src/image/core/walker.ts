import { type Memory, UnmappedAddress } from '../../heap/memory.js';
import { type Address, hex } from '../../heap/word.js';
import type { Model } from '../../model/model.js';
import { HeapObject } from '../../model/object.js';
import { patternOf, type Shape } from '../../model/shape.js';
import type { AddressRange, CoreSpace } from '../core-format.js';

/** Returns false to stop the walk. */
export type BlockVisitor = (shape: Shape, address: Address, size: number) => boolean | undefined;

/** Where a walk could not go on. Without a reason, the memory was not there. */
export interface Obstacle {
  readonly address: Address;
  readonly reason?: string;
}

/** By a word's low byte: whether it may be a value, as the first word of a block with no header must be. */
function valueBytes({ scheme }: Model, tagMask: number): Uint8Array {
  const patterns = [
    ...scheme.references.map(({ tag }) => [tagMask, tag]),
    ...scheme.singletons.map(({ word }) => [0xff, Number(word & 0xffn)]),
    ...scheme.immediates
      .map(({ bits }) => patternOf(bits))
      .map(({ mask, value }) => [Number(mask & 0xffn), Number(value & 0xffn)]),
  ];
  return Uint8Array.from({ length: 256 }, (_, byte) => Number(patterns.some(([mask, is]) => (byte & mask) === is)));
}

/** The size that all blocks of a shape have, or 0 if they differ. */
export function fixedSizeOf(shape: Shape): number {
  return shape.block.elements === undefined && shape.block.rest === undefined ? shape.sizeFor(0) : 0;
}

/** Goes through blocks that lie end to end, told by their first words alone. */
export class Walker {
  private readonly isValueByte: Uint8Array;
  private readonly isHeaderless: Uint8Array;
  private readonly fixedSizes: Int32Array;

  constructor(
    private readonly model: Model,
    private readonly memory: Memory,
    /** Told now and then how far the walk has come. */
    private readonly onAdvance: (address: Address) => void,
  ) {
    this.isValueByte = valueBytes(model, model.tagMask);
    this.isHeaderless = Uint8Array.from(model.shapes, ({ pattern }) => Number(pattern.mask === 0n));
    this.fixedSizes = Int32Array.from(model.shapes, fixedSizeOf);
  }

  walk(space: CoreSpace, { start, end }: AddressRange, visit: BlockVisitor): Obstacle | 'stopped' | undefined {
    const { model, memory, isValueByte, isHeaderless, fixedSizes } = this;
    const isWide = model.bits === 64;
    for (let address: Address = start; address < end; ) {
      const segment = memory.segmentAt(address);
      if (segment === undefined) return { address };
      const { cells, start: base, end: mappedEnd } = segment;
      for (const stop = Math.min(end, mappedEnd); address < stop; ) {
        const cell = (address - base) >>> 2;
        const low = cells[cell];
        const high = isWide ? cells[cell + 1] : 0;
        if ((low === 0 || low === -1) && (high === low || !isWide)) {
          const gap = space.gap?.(memory, address) ?? 0;
          address += gap;
          if (gap > 0) continue;
        }
        const shape = model.classify(model.anyTag, low, high);
        if (shape === undefined || (isHeaderless[shape.index] ? !isValueByte[low & 0xff] : shape.block.enclosing))
          return { address, reason: `no object starts with the word ${hex(memory.word(address))}` };
        const size = fixedSizes[shape.index] || this.sizeAt(shape, address);
        if (size === undefined) return { address };
        if (address + size > end)
          return { address, reason: `a ${shape.name} claims ${BigInt(size)} bytes where ${end - address} remain` };
        if (address + size > mappedEnd && memory.segmentAt(address + size - 4) === undefined) return { address };
        if (visit(shape, address, size) === false) return 'stopped';
        address += size;
      }
      this.onAdvance(address);
    }
    return undefined;
  }

  private sizeAt(shape: Shape, address: Address): number | undefined {
    try {
      return new HeapObject(this.model, this.memory, shape, address).size;
    } catch (error) {
      if (error instanceof UnmappedAddress) return undefined;
      throw error;
    }
  }
}
