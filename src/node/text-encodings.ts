import { isAscii, isUtf8 } from 'node:buffer';
import { LayoutError } from '../support/errors.js';

/** What Windows-1252 has at 0x80 to 0x9f. Node's own decoder for it gives Latin-1 in some releases. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';
const SAMPLE = 4096;

function decodeUtf16(bytes: Buffer, bigEndian: boolean): string | undefined {
  // A Ctrl-Z or a newline that another tool appended is one byte.
  const stray = bytes.length % 2;
  if (stray === 1 && bytes[bytes.length - 1] !== 0x1a && bytes[bytes.length - 1] !== 10) return undefined;
  const units = bytes.subarray(0, bytes.length - stray);
  const text = (bigEndian ? Buffer.from(units).swap16() : units).toString('utf16le');
  return /[\ud800-\udfff]/u.test(text) ? undefined : text;
}

function decodeUtf32(bytes: Buffer, bigEndian: boolean): string | undefined {
  if (bytes.length % 4 !== 0) return undefined;
  const units = Buffer.alloc(bytes.length);
  let length = 0;
  for (let at = 0; at < bytes.length; at += 4) {
    const code = bigEndian ? bytes.readUInt32BE(at) : bytes.readUInt32LE(at);
    if (code > 0x10ffff) return undefined;
    length += units.write(String.fromCodePoint(code), length, 'utf16le');
  }
  return decodeUtf16(units.subarray(0, length), false);
}

function decode(bytes: Buffer): string | undefined {
  const mark = bytes.toString('hex', 0, 4);
  if (mark === 'fffe0000' || mark === '0000feff') return decodeUtf32(bytes.subarray(4), mark[0] === '0');
  if (/^(fffe|feff)/.test(mark)) return decodeUtf16(bytes.subarray(2), mark[1] === 'e');

  // With no mark, UTF-16 shows in the zero halves of its ASCII characters, which all fall on one side.
  const sample = bytes.subarray(0, SAMPLE);
  const zeros = [0, 0];
  for (let at = sample.indexOf(0); at >= 0; at = sample.indexOf(0, at + 1)) zeros[at % 2]++;
  const [fewer, more] = [Math.min(...zeros), Math.max(...zeros)];
  if (more * 16 > sample.length && more > fewer * 2) return decodeUtf16(bytes, zeros[0] > zeros[1]);

  const body = mark.startsWith('efbbbf') ? bytes.subarray(3) : bytes;
  if (isAscii(body)) return body.toString('latin1');
  if (isUtf8(body)) return body.toString();
  return body.toString('latin1').replace(/[\x80-\x9f]/g, (char) => WINDOWS_1252[char.charCodeAt(0) - 0x80]);
}

/** Text may hold a stray control character, such as a colour code, but no NUL and not many of the others. */
function isBinary(text: string): boolean {
  const sample = text.slice(0, SAMPLE);
  let controls = 0;
  for (const char of sample) if (char < '\x07' || (char > '\r' && char < '\x1a')) controls++;
  return text.includes('\0') || controls > 4 + sample.length / 32;
}

/** The text of a file however it was saved, with `\n` for every line ending. `source` names it in the error. */
export function decodeText(bytes: Uint8Array, source: string): string {
  const decoded = decode(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
  if (decoded === undefined || isBinary(decoded)) {
    throw new LayoutError(`${source} is a binary file, not text in UTF-8, UTF-16, UTF-32 or Latin-1`);
  }
  const text = decoded.endsWith('\x1a') ? decoded.slice(0, -1) : decoded;
  return text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text;
}
