/** The bits of an array's header, which have moved twice. */
import type { BitField } from '../../src/plugin.js';
import { wordsField } from '../lisp/build.js';
import type { SbclBuild } from './build.js';

/** The weak bit and the two for hashing come first, and are fields of their own. */
const NAMED_FLAGS = 3;
const FILL_POINTER_FLAG = 7;
/** In a header that counts words: those of an array before its dimensions. */
const COUNTED_SLOTS = 7;

/** The value of a vector's `flags` field in which one bit of the header is set. */
export function vectorFlags({ arrayFlagsShift }: SbclBuild, bit: number): number {
  return 2 ** (bit - arrayFlagsShift - NAMED_FLAGS);
}

export function vectorHeader({ bits, arrayFlagsShift: first }: SbclBuild, hashing?: 1): BitField[] {
  const shift = first + NAMED_FLAGS;
  return [
    ...(first > 8 ? [{ name: 'rank', shift: 8, width: 8, label: 'rank - 1' }] : []),
    { name: 'weak', shift: first, width: 1 },
    { name: 'address hashing', shift: first + 1, width: 1 },
    { name: 'hashing', shift: first + 2, width: 1, is: hashing },
    {
      name: 'flags',
      shift,
      width: bits - shift,
      label: (n) => (n === 0n ? 'no other flags' : `flags 0x${(n << BigInt(shift)).toString(16)}`),
    },
  ];
}

export function arrayHeader({ bits, arrayRankShift, arrayFlagsShift }: SbclBuild): BitField[] {
  const gcBits = { name: 'gc bits', shift: 24, width: bits - 24 };
  if (arrayRankShift === undefined) return [wordsField({ counts: COUNTED_SLOTS }, 16), gcBits];
  return [
    { name: 'rank', shift: arrayRankShift, width: 8, counts: -1, label: (n) => `rank ${(n + 1n) & 0xffn}, less 1` },
    { name: 'flags', shift: arrayFlagsShift, width: FILL_POINTER_FLAG },
    { name: 'has fill pointer', shift: arrayFlagsShift + FILL_POINTER_FLAG, width: 1 },
    gcBits,
  ];
}
