import { isAscii, isUtf8 } from 'node:buffer';
import { gunzipSync } from 'node:zlib';
import { LayoutError } from '../support/errors.js';

/** What Windows-1252 has at 0x80 to 0x9f. Node's own decoder for it gives Latin-1 in some releases. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';
const SAMPLE = 4096;
/** A character of UTF-8 beyond ASCII, or else a byte that starts none. */
const HIGH_BYTES = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;

export interface Decoding {
  /** Told of a guess. */
  warn?(message: string): void;
  /** The most that a compressed file may unpack to. */
  readonly mostBytes?: number;
}

function fromWindows1252(bytes: string): string {
  return bytes.replace(/[\x80-\x9f]/g, (char) => WINDOWS_1252[char.charCodeAt(0) - 0x80]);
}

/** Latin-1 seldom has bytes that make UTF-8 by chance, so a text with as many of those as of others is UTF-8. */
function decodeMixed(body: Buffer, onStray: (line: number) => void): string {
  const bytes = body.toString('latin1');
  let [lead, firstStray] = [0, -1];
  const text = bytes.replace(HIGH_BYTES, (sequence, at: number) => {
    const isStray = sequence.length === 1;
    lead += isStray ? -1 : 1;
    if (isStray && firstStray < 0) firstStray = at;
    return isStray ? fromWindows1252(sequence) : Buffer.from(sequence, 'latin1').toString();
  });
  if (lead < 0) return fromWindows1252(bytes);
  onStray(bytes.slice(0, Math.max(0, firstStray)).split(/\r\n?|\n/).length);
  return text;
}

function unzipped(bytes: Buffer, source: string, maxOutputLength: number): Buffer {
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes;
  try {
    return gunzipSync(bytes, { maxOutputLength });
  } catch (error) {
    const isLarge = (error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE';
    throw new LayoutError(
      `${source} is compressed with gzip, and ${isLarge ? `unpacks to more than ${maxOutputLength} bytes` : 'is damaged or cut short'}`,
    );
  }
}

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

function decode(bytes: Buffer, onStray: (line: number) => void): string | undefined {
  const mark = bytes.toString('hex', 0, 4);
  if (mark === 'fffe0000' || mark === '0000feff') return decodeUtf32(bytes.subarray(4), mark[0] === '0');
  if (/^(fffe|feff)/.test(mark)) return decodeUtf16(bytes.subarray(2), mark[1] === 'e');

  // With no mark, UTF-16 shows in the zero halves of its ASCII characters, which all fall on one side.
  const sample = bytes.subarray(0, SAMPLE);
  const zeros = [0, 0];
  for (let at = sample.indexOf(0); at >= 0; at = sample.indexOf(0, at + 1)) zeros[at % 2]++;
  const [fewer, more] = [Math.min(...zeros), Math.max(...zeros)];
  if (more * 16 > sample.length && (more > 1 || sample.length === 2) && more > fewer * 2)
    return decodeUtf16(bytes, zeros[0] > zeros[1]);

  const body = mark.startsWith('efbbbf') ? bytes.subarray(3) : bytes;
  if (isAscii(body)) return body.toString('latin1');
  if (isUtf8(body)) return body.toString();
  return decodeMixed(body, onStray);
}

/** Text may hold a stray control character, such as a colour code, or a hole of NULs, but not many. */
function isBinary(text: string): boolean {
  const sample = text
    .slice(0, 16 * SAMPLE)
    .replace(/\0+/g, '\0')
    .slice(0, SAMPLE);
  let controls = 0;
  for (const char of sample) if (char < '\x07' || (char > '\r' && char < '\x1a')) controls++;
  return controls > Math.min(4, sample.length / 4) + sample.length / 32;
}

/** The text of a file however it was saved, with `\n` for every line ending. `source` names it in the error. */
export function decodeText(bytes: Uint8Array, source: string, { warn, mostBytes = 2 ** 28 }: Decoding = {}): string {
  const whole = unzipped(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), source, mostBytes);
  // A log that was emptied while its writer had it open starts with a hole. No encoding starts with so many NULs.
  const hole = whole.findIndex((byte) => byte !== 0);
  let strayLine: number | undefined;
  const decoded = decode(whole.subarray(hole > 3 ? hole : 0), (line) => (strayLine = line));
  if (decoded === undefined || isBinary(decoded)) {
    throw new LayoutError(`${source} is a binary file, not text in UTF-8, UTF-16, UTF-32 or Latin-1`);
  }
  if (strayLine !== undefined)
    warn?.(`${source} is UTF-8, but line ${strayLine} has a byte that is not; such bytes are read as Latin-1`);
  const text = decoded.endsWith('\x1a') ? decoded.slice(0, -1) : decoded;
  return text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text;
}
