import type { HeapObject } from '../../model/object.js';

/** The code of one element of a string, read in place, as a string may be too long to copy. */
export function codeAt({ memory, shape, address }: HeapObject, index: number): number {
  const at = address + shape.headBytes + (index * shape.elementBits) / 8;
  const within = at & 3;
  return (memory.low(at - within) >>> (within * 8)) & (-1 >>> (32 - shape.elementBits));
}
