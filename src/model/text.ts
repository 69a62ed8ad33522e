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

export function utf8Bytes(text: string): Uint8Array {
  if (!ESCAPED_BYTE.test(text)) return Buffer.from(text, 'utf8');
  const parts = text.split(ESCAPED_BYTE);
  return Buffer.concat(
    parts.map((part, i) => (i % 2 === 1 ? Uint8Array.of(part.charCodeAt(0) - BYTE_ESCAPE) : Buffer.from(part))),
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
  if (encoding !== 'utf32') return Buffer.from(text, encoding === 'utf16' ? 'utf16le' : 'latin1');
  const bytes = Buffer.allocUnsafe(text.length * 4);
  let end = 0;
  for (let i = 0; i < text.length; i++) {
    const code = text.codePointAt(i) as number;
    if (code > 0xffff) i++;
    end = bytes.writeInt32LE((code << shift) | tag, end);
  }
  return end === bytes.length ? bytes : bytes.subarray(0, end);
}

export function utf8Text(bytes: Uint8Array): string {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const whole = buffer.toString('utf8');
  if (!whole.includes('\ufffd')) return whole;
  let text = '';
  for (let i = 0; i < buffer.length; ) {
    const length = buffer[i] < 0x80 ? 1 : buffer[i] < 0xe0 ? 2 : buffer[i] < 0xf0 ? 3 : 4;
    const sequence = buffer.subarray(i, i + length);
    const character = sequence.toString('utf8');
    const isValid = sequence.equals(Buffer.from(character));
    text += isValid ? character : String.fromCharCode(BYTE_ESCAPE + buffer[i]);
    i += isValid ? sequence.length : 1;
  }
  return text;
}

export function decodeText(bytes: Uint8Array, { encoding, shift = 0 }: TextFormat): string {
  if (encoding === 'utf8') return utf8Text(bytes);
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (encoding !== 'utf32') return buffer.toString(encoding === 'utf16' ? 'utf16le' : 'latin1');
  const characters: string[] = [];
  for (let at = 0; at + 4 <= buffer.length; at += 4) {
    const code = buffer.readUInt32LE(at) >>> shift;
    characters.push(String.fromCodePoint(code > 0x10ffff ? REPLACEMENT : code));
  }
  return characters.join('');
}
