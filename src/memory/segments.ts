import { Finding } from '../support/errors.js';
import type { Memory, Segment } from './memory.js';
import type { Address } from './word.js';

/** Above this a space takes its whole range at once: untouched pages cost nothing, and copying it again would. */
const GROW_IN_STEPS_BYTES = 16 * 2 ** 20;

/** A range of addresses that is backed by zeroed cells as far as it has been needed. */
export class GrowingSegment implements Segment {
  end: Address;
  cells: Int32Array = new Int32Array(0);

  constructor(
    memory: Memory,
    readonly name: string,
    readonly start: Address,
    readonly maxBytes: number,
  ) {
    this.end = start;
    memory.map(this);
  }

  contains(address: Address): boolean {
    return address >= this.start && address < this.end;
  }

  /** Backs the first `bytes` of the space. This may replace `cells`. */
  reserve(bytes: number): void {
    const wanted = Math.min(bytes, this.maxBytes);
    if (this.start + wanted <= this.end) return;
    const step = Math.max(4096, 2 ** Math.ceil(Math.log2(wanted)));
    const cells = zeroedCells(step > GROW_IN_STEPS_BYTES ? this.maxBytes : Math.min(step, this.maxBytes), wanted);
    cells.set(this.cells);
    this.cells = cells;
    this.end = this.start + cells.byteLength;
  }
}

/** A machine may refuse to promise the whole range, yet have room for what is needed now. */
function zeroedCells(preferredBytes: number, neededBytes: number): Int32Array {
  for (const bytes of [preferredBytes, Math.min(preferredBytes, neededBytes * 1.5)]) {
    try {
      return new Int32Array(Math.ceil(bytes / 4));
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
    }
  }
  throw new Finding(`this machine has no memory for a simulated space of ${neededBytes} bytes`);
}

/** A space that is filled upwards and never collected. */
export class BumpSegment extends GrowingSegment {
  top: Address = this.start;

  take(bytes: number): Address {
    const address = this.top;
    if (address + bytes > this.start + this.maxBytes) {
      throw new Finding(`the ${this.name} space is full: ${bytes} more bytes wanted, ${this.maxBytes} in all`);
    }
    this.top += bytes;
    this.reserve(this.top - this.start);
    return address;
  }
}
