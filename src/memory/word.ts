/** A byte address. A plain number is accepted where one is wanted; a `Reference` or a `Cell` is not. */
export type Address = number & { readonly brand?: 'address' };

/** An address and a tag, in a number that is exact. With low tags it is the word in a slot; `Tagging` has the rest. */
export type Reference = number & { readonly brand?: 'reference' };

/** A whole machine word, unsigned. For the edges only: allocating and copying use two 32-bit halves. */
export type Word = bigint & { readonly brand?: 'word' };

export type Bits = 32 | 64;

export const TWO_TO_32 = 2 ** 32;

export function alignUp(bytes: number, alignment: number): number {
  return Math.ceil(bytes / alignment) * alignment;
}

export function bitsOf(word: Word, shift: number, width: number): bigint {
  return BigInt.asUintN(width, word >> BigInt(shift));
}

/** The same of a word's halves, as a number. */
export function bitsIn(low: number, high: number, shift: number, width: number): number {
  // Each half is masked before they are joined: flags above the field would cost a double its low bits.
  const lowWidth = Math.max(0, Math.min(width, 32 - shift));
  const highWidth = width - lowWidth;
  const lower = lowWidth === 0 ? 0 : ((low >>> shift) & (-1 >>> (32 - lowWidth))) >>> 0;
  if (highWidth === 0) return lower;
  const upper = ((high >>> Math.max(0, shift - 32)) & (-1 >>> (32 - highWidth))) >>> 0;
  return upper === 0 || lowWidth === 0 ? lower + upper : lower + upper * 2 * ((1 << (lowWidth - 1)) >>> 0);
}

export function withBits(word: Word, shift: number, width: number, value: number | bigint): Word {
  const mask = ((1n << BigInt(width)) - 1n) << BigInt(shift);
  return (word & ~mask) | ((BigInt(value) << BigInt(shift)) & mask);
}

/** The low and the high half, as the signed 32-bit numbers that memory stores. */
export function halvesOf(word: Word): [low: number, high: number] {
  return [Number(BigInt.asIntN(32, word)), Number(BigInt.asIntN(32, word >> 32n))];
}

/** `0x…` in lower case; padded to a whole word when `bits` is given. */
export function hex(value: number | bigint, bits = 0): string {
  return `0x${value.toString(16).padStart(bits / 4, '0')}`;
}
