/** The frames of the Scheme stack, or of a continuation. Each call site says which of its frame's words are alive. */
import { type Address, type Memory, viewOf, wordAt } from '../../src/plugin.js';
import { secondaryTags, vector_tag } from './tags.js';

const CODE_META_WORDS = 6;

export interface Frames {
  /** The addresses of the words that hold values. */
  readonly slots: Address[];
  /** The references to the code that each frame returns to. */
  readonly code: number[];
}

/** Undefined unless whole frames fill the stretch. A frame starts with its return address. */
export function framesIn(memory: Memory, start: Address, end: Address): Frames | undefined {
  const { wordBytes } = memory;
  // Before a call instruction stand the live mask, the frame's size, the distance into the code, and one more word.
  const callBytes = wordBytes === 4 ? 5 : 10;
  const unaligned = (address: Address): number => wordAt(viewOf(memory.bytes(address, wordBytes)), 0, wordBytes);
  const frames: Frames = { slots: [], code: [] };
  if (start % wordBytes !== 0 || !memory.covers(start, end - start)) return undefined;
  let top = start;
  while (top < end) {
    const sizeAt = memory.number(top) - callBytes - 3 * wordBytes;
    if (!memory.covers(sizeAt, 2 * wordBytes)) return undefined;
    const code = sizeAt + wordBytes - unaligned(sizeAt + wordBytes) / wordBytes - CODE_META_WORDS * wordBytes;
    if (code % 8 !== 0 || !memory.covers(code, wordBytes)) return undefined;
    // A collection may have marked it as moved.
    if (memory.low(code) !== secondaryTags.code_tag && memory.low(code) !== -1) return undefined;
    // A size of 0 stands for one that is in the frame itself, all of whose words are alive.
    const stated = unaligned(sizeAt);
    const size = stated || (top + wordBytes < end ? memory.number(top + wordBytes) : 0);
    const maskBytes = Math.ceil(stated / wordBytes / 8);
    if (size === 0 || size % wordBytes !== 0 || top + size > end || !memory.covers(sizeAt - maskBytes, maskBytes))
      return undefined;
    const mask = memory.bytes(sizeAt - maskBytes, maskBytes);
    for (let index = 1; index < size / wordBytes; index++)
      if (stated === 0 || (mask[index >> 3] >> (index & 7)) & 1) frames.slots.push(top + size - index * wordBytes);
    frames.code.push(code + vector_tag);
    top += size;
  }
  return frames;
}
