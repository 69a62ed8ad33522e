import type { Dialect } from './dialect.js';
import type { Scanner } from './scanner.js';
import { hasUnprintable, hexEscape, replaceUnprintable } from './unprintable.js';

/** `extended` is the syntax of `#"…"`: that of R6RS, with surrogates allowed. */
type Escapes = Dialect['escapes'] | 'extended';

/** The escapes for codes 7 to 13. */
const CONTROL_LETTERS = 'abtnvfr';
const RAW_BYTE = 0xdc00;

export function isSurrogate(code: number): boolean {
  return code >= 0xd800 && code <= 0xdfff;
}

/** Reads a string or the inside of `|…|`, from its opening mark. */
export function readQuoted(scanner: Scanner, escapes: Escapes): string {
  const { text, index: start } = scanner;
  const mark = text.charCodeAt(start);
  let result = '';
  let from = start + 1;
  for (let at = from; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === mark) {
      scanner.index = at + 1;
      if (from === start + 1) return text.slice(from, at);
      result += text.slice(from, at);
      return escapes === 'c' ? joinBytes(result) : result;
    }
    if (code === 92 && at + 1 < text.length) {
      result += text.slice(from, at) + readEscape(scanner, at, escapes);
      from = scanner.index;
      at = from - 1;
    }
  }
  const curly = /[\u201c\u201d]/.test(text.slice(start)) ? ' (a curly quote does not close it)' : '';
  return scanner.fail(mark === 34 ? `this string is never closed${curly}` : 'this | is never closed', start);
}

/** Reads the escape whose backslash is at `at`. */
export function readEscape(scanner: Scanner, at: number, escapes: Escapes): string {
  const letter = scanner.text[at + 1];
  scanner.index = at + 2;
  if (escapes === 'none' || letter === '"' || letter === '\\') return letter;
  if (CONTROL_LETTERS.includes(letter)) return String.fromCharCode(7 + CONTROL_LETTERS.indexOf(letter));
  const take = (pattern: RegExp): string | undefined => {
    pattern.lastIndex = at + 1;
    const match = pattern.exec(scanner.text);
    if (match !== null) scanner.index = pattern.lastIndex;
    return match?.[1];
  };
  if (take(/[ \t]*(\r\n?|\n)[ \t]*/y) !== undefined) return '';
  const octal = escapes === 'c' ? take(/([0-3][0-7]{2})/y) : undefined;
  if (octal !== undefined) return byteText(Number.parseInt(octal, 8));
  if (!'xuU'.includes(letter)) return letter;

  const digits =
    (escapes === 'c' ? undefined : take(/x([\da-fA-F]+);/y)) ??
    take(/x([\da-fA-F]{2})/y) ??
    take(/u([\da-fA-F]{4})/y) ??
    take(/U([\da-fA-F]{8})/y) ??
    take(/x([\da-fA-F]);/y) ??
    scanner.fail(`\\${letter} needs hexadecimal digits, as in ${escapes === 'c' ? '\\x41' : '\\x41;'} or \\u03bb`, at);
  const code = Number.parseInt(digits, 16);
  if (code > 0x10ffff || (isSurrogate(code) && escapes !== 'extended')) {
    scanner.fail('this escape is not a Unicode character', at);
  }
  return escapes === 'c' && letter === 'x' ? byteText(code) : String.fromCodePoint(code);
}

function byteText(byte: number): string {
  return String.fromCharCode(byte < 0x80 ? byte : RAW_BYTE + byte);
}

/** Turns raw bytes that together are UTF-8 into the character they spell, so that equal strings are equal texts. */
function joinBytes(text: string): string {
  const sequence =
    /[\udcc2-\udcdf][\udc80-\udcbf]|[\udce0-\udcef][\udc80-\udcbf]{2}|[\udcf0-\udcf4][\udc80-\udcbf]{3}/gu;
  return text.replace(sequence, (raw) => {
    // An overlong form or a surrogate is no character.
    const decoded = new TextDecoder('utf-8', { ignoreBOM: true }).decode(
      Uint8Array.from(raw, (unit) => unit.charCodeAt(0)),
    );
    return [...decoded].length === 1 ? decoded : raw;
  });
}

function escapeCode(code: number, escapes: Escapes): string {
  if (code >= 7 && code <= 13) return `\\${CONTROL_LETTERS[code - 7]}`;
  if (escapes !== 'c') return hexEscape(code);
  const hex = code.toString(16).padStart(4, '0');
  return code < 0x80 || isSurrogate(code) ? `\\x${hex.slice(2)}` : `\\u${hex}`;
}

/** Puts `text` between two marks. With no escapes to use, control characters stay raw. */
export function quote(text: string, mark: '"' | '|', escapes: Escapes): string {
  const body = text.replace(mark === '"' ? /["\\]/g : /[|\\]/g, '\\$&');
  return mark + (escapes === 'none' ? body : replaceUnprintable(body, (code) => escapeCode(code, escapes))) + mark;
}

/** Whether a dialect's own escapes can spell `text` with no raw control character. */
export function canEscape(text: string, escapes: Escapes): boolean {
  if (escapes === 'none') return !hasUnprintable(text);
  return !(escapes === 'c' ? /[\ud800-\udc7f\udd00-\udfff]/u : /[\ud800-\udfff]/u).test(text);
}

export function printString(text: string, { escapes }: Dialect): string {
  return canEscape(text, escapes) ? quote(text, '"', escapes) : `#${quote(text, '"', 'extended')}`;
}
