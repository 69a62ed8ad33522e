import { Memory, type Segment } from '../../memory/memory.js';
import { type Range, rangeAround } from '../../memory/ranges.js';
import type { Address, Bits } from '../../memory/word.js';

/** Memory of which some ranges are known. What it covers follows from those, so a wild length reads nothing. */
export class PartialMemory extends Memory {
  constructor(
    bits: Bits,
    /** The unbroken runs of whole words, in order. */
    readonly ranges: readonly Range[],
    /** How many bytes its large objects can be believed to have in all. */
    readonly credibleBytes: number,
    load: (address: Address) => Segment | undefined,
  ) {
    super(bits, load);
  }

  rangeAt(address: Address): Range | undefined {
    return rangeAround(this.ranges, address);
  }

  override covers(address: Address, bytes: number): boolean {
    return bytes === 0 || address + bytes <= (this.rangeAt(address)?.end ?? Number.NEGATIVE_INFINITY);
  }
}
