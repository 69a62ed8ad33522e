/** A byte address. A plain number is accepted where one is wanted; a `Reference` or a `Cell` is not. */
export type Address = number & { readonly brand?: 'address' };

/** An address plus its tag, as it stands in a slot. Every real one fits a number exactly. */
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
