import { areSameBytes, textOfUnits, viewOf } from '../support/bytes.js';
import { once } from '../support/once.js';
import type { Elements } from './scheme.js';

export type TextFormat = NonNullable<Elements['text']>;

/** A byte that is not UTF-8 stands in a string as this lone surrogate plus its value. */
const BYTE_ESCAPE = 0xdc00;
const ESCAPED_BYTE = /((?<![\ud800-\udbff])[\udc80-\udcff])/;
const REPLACEMENT = 0xfffd;

export function isAscii(text: string): boolean {
  for (let i = 0; i < text.length; i++) if (text.charCodeAt(i) > 0x7f) return false;
  return true;
}

const [encoder, decoder] = [once(() => new TextEncoder()), once(() => new TextDecoder('utf-8', { ignoreBOM: true }))];

function unitsOf<Units extends Uint8Array | Uint16Array>(text: string, units: Units): Units {
  for (let i = 0; i < text.length; i++) units[i] = text.charCodeAt(i);
  return units;
}

export function utf8Bytes(text: string): Uint8Array {
  if (isAscii(text)) return unitsOf(text, new Uint8Array(text.length));
  if (!ESCAPED_BYTE.test(text)) return encoder().encode(text);
  const parts = text.split(ESCAPED_BYTE);
  return Uint8Array.from(
    parts.flatMap((part, i) => (i % 2 === 1 ? part.charCodeAt(0) - BYTE_ESCAPE : [...encoder().encode(part)])),
  );
}

/** The bytes that `encodeText` gives. */
export function encodedLength(text: string, format: TextFormat): number {
  const unitBytes = format.encoding === 'utf32' ? 4 : format.encoding === 'utf16' ? 2 : 1;
  const isOneUnitEach = format.encoding === 'utf8' ? isAscii(text) : !/[\ud800-\udbff]/.test(text);
  return isOneUnitEach ? text.length * unitBytes : encodeText(text, format).length;
}

export function encodeText(text: string, { encoding, shift = 0, tag = 0 }: TextFormat): Uint8Array {
  if (encoding === 'utf8') return utf8Bytes(text);
  if (encoding === 'latin1') return unitsOf(text, new Uint8Array(text.length));
  const unitBytes = encoding === 'utf16' ? 2 : 4;
  const bytes = new Uint8Array(text.length * unitBytes);
  let end = 0;
  for (let i = 0; i < text.length; i++) {
    const code = unitBytes === 2 ? text.charCodeAt(i) : (text.codePointAt(i) as number);
    if (code > 0xffff) i++;
    for (let byte = 0; byte < unitBytes; byte++) bytes[end++] = ((code << shift) | tag) >>> (8 * byte);
  }
  return end === bytes.length ? bytes : bytes.subarray(0, end);
}

export function utf8Text(bytes: Uint8Array): string {
  const whole = decoder().decode(bytes);
  if (!whole.includes('\ufffd')) return whole;
  let text = '';
  for (let i = 0; i < bytes.length; ) {
    const length = bytes[i] < 0x80 ? 1 : bytes[i] < 0xe0 ? 2 : bytes[i] < 0xf0 ? 3 : 4;
    const sequence = bytes.subarray(i, i + length);
    const character = decoder().decode(sequence);
    const isValid = areSameBytes(sequence, encoder().encode(character));
    text += isValid ? character : String.fromCharCode(BYTE_ESCAPE + bytes[i]);
    i += isValid ? sequence.length : 1;
  }
  return text;
}

export function decodeText(bytes: Uint8Array, { encoding, shift = 0 }: TextFormat): string {
  if (encoding === 'utf8') return utf8Text(bytes);
  if (encoding === 'latin1') return textOfUnits(bytes);
  if (encoding === 'utf16') return textOfUnits(new Uint16Array(bytes.slice().buffer, 0, bytes.length >> 1));
  const view = viewOf(bytes);
  const characters: string[] = [];
  for (let at = 0; at + 4 <= bytes.length; at += 4) {
    const code = view.getUint32(at, true) >>> shift;
    characters.push(String.fromCodePoint(code > 0x10ffff ? REPLACEMENT : code));
  }
  return characters.join('');
}
