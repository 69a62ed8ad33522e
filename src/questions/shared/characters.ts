import type { HeapObject } from '../../model/object.js';

/** Reads a string's elements a piece at a time, as one may be too long to copy. */
export class CodeReader {
  readonly codes = new Int32Array(1024);

  /** Fills `codes` from an index on, and returns how many there are. */
  read({ memory, shape, address, count }: HeapObject, from: number): number {
    const { elementBits } = shape;
    const length = Math.min(this.codes.length, count - from);
    const mask = -1 >>> (32 - elementBits);
    const first = address + shape.headBytes + (from * elementBits) / 8;
    for (let index = 0, cell = 0; index < length; index++) {
      const bit = index * elementBits;
      if ((bit & 31) === 0) cell = memory.low(first + (bit >> 3));
      this.codes[index] = (cell >>> bit) & mask;
    }
    return length;
  }

  each(string: HeapObject, visit: (code: number) => void, count = string.count): void {
    for (let from = 0; from < count; from += this.codes.length)
      for (let index = 0, length = Math.min(count - from, this.read(string, from)); index < length; index++)
        visit(this.codes[index]);
  }
}
