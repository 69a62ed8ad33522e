/** A double's own bits, and how an immediate holds them: whole, or with fewer bits of exponent in another order. */
import { bitsOf, type Word, withBits } from '../memory/word.js';
import type { BitField, Immediate } from './scheme.js';

const PARTS = {
  single: { fraction: 23, exponent: 8 },
  double: { fraction: 52, exponent: 11 },
} as const;

/** What an exponent's bits mean, in a float whose exponent has this width. */
function exponentLabel(width: number, biased: number): string {
  if (biased === 2 ** width - 1) return 'exponent: infinity or NaN';
  return biased === 0 ? 'exponent: zero or subnormal' : `exponent 2^${biased - (2 ** (width - 1) - 1)}`;
}

/** The sign, exponent and fraction of an IEEE 754 float that starts at `shift`. */
export function floatBits(precision: 'single' | 'double', shift = 0): BitField[] {
  const { fraction, exponent } = PARTS[precision];
  return [
    { name: 'fraction', shift, width: fraction, label: 'fraction' },
    { name: 'exponent', shift: shift + fraction, width: exponent, label: (n) => exponentLabel(exponent, Number(n)) },
    { name: 'sign', shift: shift + fraction + exponent, width: 1, label: (sign) => (sign ? '-' : '+') },
  ];
}

/** The same for the word that starts at bit `from` of some floats that lie end to end. */
export function floatBitsInWord(precision: 'single' | 'double', from: number, wordBits: number, count = 1): BitField[] {
  const width = precision === 'single' ? 32 : 64;
  return Array.from({ length: count }, (_, nth) => floatBits(precision, nth * width))
    .flat()
    .flatMap((part) => {
      const [start, end] = [Math.max(part.shift, from), Math.min(part.shift + part.width, from + wordBits)];
      return start < end ? [{ ...part, shift: start - from, width: end - start }] : [];
    });
}

export function doubleParts({ bits }: Immediate): readonly (BitField | undefined)[] {
  return ['fraction', 'exponent', 'sign'].map((part) => bits.find(({ name }) => name === part));
}

/** A narrow exponent is the low bits of the true one, and stands for those that are nearest to 2^0. */
function trueExponent(stored: bigint, width: number): bigint {
  const least = 1024n - (1n << BigInt(width - 1));
  return least + BigInt.asUintN(width, stored - least);
}

/** The IEEE bits of the double that a word of this immediate holds. */
export function doubleIn(immediate: Immediate, word: Word): bigint {
  if (word === immediate.zero) return 0n;
  const [fraction, exponent, sign] = doubleParts(immediate) as BitField[];
  const part = ({ shift, width }: BitField): bigint => bitsOf(word, shift, width);
  const leading = part(fraction) << BigInt(52 - fraction.width);
  return (part(sign) << 63n) | (trueExponent(part(exponent), exponent.width) << 52n) | leading;
}

/** The word for a double's IEEE bits, given the immediate's tag. It reads back as another double if they do not fit. */
export function withDouble(immediate: Immediate, tag: Word, ieee: bigint): Word {
  if (ieee === 0n && immediate.zero !== undefined) return immediate.zero;
  const [fraction, exponent, sign] = doubleParts(immediate) as BitField[];
  const put = (word: Word, { shift, width }: BitField, value: bigint): Word => withBits(word, shift, width, value);
  return put(put(put(tag, fraction, ieee >> BigInt(52 - fraction.width)), exponent, ieee >> 52n), sign, ieee >> 63n);
}

/** The immediate's bit fields, with what a drawing says of its parts. */
export function labelledDouble(immediate: Immediate, word: Word): BitField[] {
  const labels = new Map(floatBits('double').map(({ name, label }) => [name, label]));
  labels.set('exponent', exponentLabel(11, Number(bitsOf(doubleIn(immediate, word), 52, 11))));
  return immediate.bits.map((bits) => ({ ...bits, label: labels.get(bits.name) ?? bits.label }));
}
