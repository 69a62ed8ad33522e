/** What Node's `Buffer` would do, for code that must run in a browser too. */

const UNITS_AT_ONCE = 2 ** 13;

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** The unsigned little-endian word of 4 or 8 bytes at an offset. It is exact below 2^53. */
export function wordAt(view: DataView, offset: number, wordBytes: number): number {
  return view.getUint32(offset, true) + (wordBytes === 8 ? view.getUint32(offset + 4, true) * 2 ** 32 : 0);
}

/** One UTF-16 unit for each element, which for bytes is Latin-1. */
export function textOfUnits(units: Uint8Array | Uint16Array): string {
  let text = '';
  for (let at = 0; at < units.length; at += UNITS_AT_ONCE)
    text += Reflect.apply(String.fromCharCode, undefined, units.subarray(at, at + UNITS_AT_ONCE));
  return text;
}

/** The bytes before the first zero, as UTF-8. */
export function cString(bytes: Uint8Array): string {
  const end = bytes.indexOf(0);
  return new TextDecoder().decode(end < 0 ? bytes : bytes.subarray(0, end));
}

export function hexOfBytes(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('');
}

export function bytesOfHex(pairs: string): Uint8Array {
  return new Uint8Array(pairs.length / 2).map((_, index) => Number.parseInt(pairs.slice(2 * index, 2 * index + 2), 16));
}

export function areSameBytes(one: Uint8Array, other: Uint8Array): boolean {
  return one.length === other.length && one.every((byte, index) => byte === other[index]);
}
