import { expect, test } from 'vitest';
import { decodeText } from '../../src/node/text-encodings.js';

const clean = '(café "a\nb" 😀)\n';
const utf16 = (text) => Buffer.from(text, 'utf16le');
const utf32 = (text) => Buffer.from(Uint32Array.from(text, (char) => char.codePointAt(0)).buffer);

test.each([
  ['UTF-8', Buffer.from(clean)],
  ['UTF-8 with a mark', Buffer.from(`\ufeff${clean}`)],
  ['UTF-16 LE', utf16(clean)],
  ['UTF-16 BE', utf16(clean).swap16()],
  ['UTF-16 LE with a mark', utf16(`\ufeff${clean}`)],
  ['UTF-16 BE with a mark', utf16(`\ufeff${clean}`).swap16()],
  ['UTF-32 LE', utf32(`\ufeff${clean}`)],
  ['UTF-32 BE', utf32(`\ufeff${clean}`).swap32()],
  ['CRLF', Buffer.from(clean.replaceAll('\n', '\r\n'))],
  ['CR', Buffer.from(clean.replaceAll('\n', '\r'))],
  ['a final Ctrl-Z', Buffer.from(`${clean}\x1a`)],
  ['UTF-16 with a one-byte Ctrl-Z', Buffer.concat([utf16(`\ufeff${clean}`), Buffer.of(0x1a)])],
])('%s', (_, bytes) => expect(decodeText(bytes, 'f')).toBe(clean));

test('Latin-1 and Windows-1252', () => {
  expect(decodeText(Uint8Array.of(0xe9, 0x80, 0x93, 0x94, 0x9f), 'f')).toBe('é€“”Ÿ');
});

test('the shortest files', () => {
  expect([Buffer.of(), utf16('1')].map((bytes) => decodeText(bytes, 'f'))).toEqual(['', '1']);
});

test.each([
  ['an executable', Buffer.from('7f454c46020101000000000000000000', 'hex')],
  ['every byte', Uint8Array.from({ length: 256 }, (_, i) => i)],
  ['small words', Buffer.from(Uint16Array.from({ length: 64 }, (_, i) => 1 + (i % 5)).buffer)],
])('%s is refused', (_, bytes) => expect(() => decodeText(bytes, 'a.out')).toThrow('a.out is a binary file'));
