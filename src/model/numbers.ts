import { type ElementType, type Integer, integer } from '../datum/datum.js';
import { bytesOfHex, hexOfBytes, viewOf } from '../support/bytes.js';

/** x86 makes a NaN with its sign bit set, and both Scheme readers hand that one back for `+nan.0`. */
const DOUBLE_NAN = 0xfff8000000000000n;
const SINGLE_NAN = 0xffc00000;

export function elementBits(element: ElementType): number {
  return element === 'bit' ? 1 : element === 'byte' ? 8 : Number(element.slice(1));
}

export function setFloat(view: DataView, at: number, bytes: number, value: number): void {
  if (bytes === 8 && Number.isNaN(value)) view.setBigUint64(at, DOUBLE_NAN, true);
  else if (bytes === 8) view.setFloat64(at, value, true);
  else if (Number.isNaN(value)) view.setUint32(at, SINGLE_NAN, true);
  else view.setFloat32(at, value, true);
}

export function packNumbers(element: ElementType, numbers: ArrayLike<Integer>): Uint8Array {
  const bytes = new Uint8Array(Math.ceil((numbers.length * elementBits(element)) / 8));
  const view = new DataView(bytes.buffer);
  const size = elementBits(element) / 8;
  for (let i = 0; i < numbers.length; i++) {
    const value = numbers[i];
    if (element === 'bit') bytes[i >> 3] |= Number(value) << (i & 7);
    else if (element[0] === 'f') setFloat(view, i * size, size, Number(value));
    else if (size === 8) view.setBigUint64(i * 8, BigInt(value), true);
    else for (let byte = 0; byte < size; byte++) bytes[i * size + byte] = Number(value) >> (8 * byte);
  }
  return bytes;
}

export function unpackNumbers(element: ElementType, bytes: Uint8Array, count: number): ArrayLike<Integer> {
  if (element === 'byte' || element === 'u8') return bytes;
  const view = viewOf(bytes);
  const size = elementBits(element) / 8;
  const isSigned = element[0] === 's';
  return Array.from({ length: count }, (_, i): Integer => {
    if (element === 'bit') return (bytes[i >> 3] >> (i & 7)) & 1;
    if (element[0] === 'f') return size === 8 ? view.getFloat64(i * 8, true) : view.getFloat32(i * 4, true);
    if (size === 8) return integer(isSigned ? view.getBigInt64(i * 8, true) : view.getBigUint64(i * 8, true));
    const unsigned = size === 1 ? bytes[i] : size === 2 ? view.getUint16(i * 2, true) : view.getUint32(i * 4, true);
    return isSigned ? (unsigned << (32 - 8 * size)) >> (32 - 8 * size) : unsigned;
  });
}

function littleEndian(unsigned: bigint, bytes: number): Uint8Array {
  // Shifting is quicker for a few words, and takes quadratic time for many.
  if (bytes > 32) return bytesOfHex(unsigned.toString(16).padStart(bytes * 2, '0')).reverse();
  const digits = new Uint8Array(bytes);
  for (let at = 0, rest = unsigned; at < bytes; at += 4, rest >>= 32n) {
    const cell = Number(BigInt.asIntN(32, rest));
    for (let byte = 0; byte < 4; byte++) digits[at + byte] = cell >> (8 * byte);
  }
  return digits;
}

function bitLength(unsigned: bigint): number {
  const digits = unsigned.toString(16);
  return (digits.length - 1) * 4 + 32 - Math.clz32(Number.parseInt(digits[0], 16));
}

/** An integer's absolute value in the fewest whole words, low word first. */
export function magnitudeDigits(value: Integer, wordBytes: number): Uint8Array {
  const magnitude = BigInt(value < 0 ? -value : value);
  return littleEndian(magnitude, Math.max(1, Math.ceil(bitLength(magnitude) / 8 / wordBytes)) * wordBytes);
}

/** An integer in two's complement in the fewest whole words, low word first. */
export function twosComplementDigits(value: Integer, wordBytes: number): Uint8Array {
  const big = BigInt(value);
  const bytes = Math.ceil((bitLength(big < 0n ? ~big : big) + 1) / 8 / wordBytes) * wordBytes;
  return littleEndian(BigInt.asUintN(bytes * 8, big), bytes);
}

export function fromMagnitude(digits: Uint8Array, negative: boolean): Integer {
  const magnitude = BigInt(`0x0${hexOfBytes(digits.toReversed())}`);
  return integer(negative ? -magnitude : magnitude);
}

export function fromTwosComplement(digits: Uint8Array): Integer {
  return integer(BigInt.asIntN(digits.length * 8, BigInt(fromMagnitude(digits, false))));
}
