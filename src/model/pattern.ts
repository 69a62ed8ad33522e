import { type Word, withBits } from '../memory/word.js';
import type { BitField } from './scheme.js';

/** The bits that recognise a word, and what they must be. */
export interface Pattern {
  readonly mask: Word;
  readonly value: Word;
}

export function patternOf(bits: readonly BitField[] = []): Pattern {
  let [mask, value] = [0n, 0n];
  for (const { shift, width, is } of bits) {
    if (is === undefined) continue;
    mask = withBits(mask, shift, width, -1);
    value = withBits(value, shift, width, is);
  }
  return { mask, value };
}

/** Whether some word fits both. */
export function overlap(a: Pattern, b: Pattern): boolean {
  return ((a.value ^ b.value) & a.mask & b.mask) === 0n;
}
