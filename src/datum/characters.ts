import type { Char } from './datum.js';
import type { Dialect } from './dialect.js';
import { excerpt, isWideSpace, type Scanner } from './scanner.js';
import { isSurrogate } from './strings.js';
import { codeOfUnicodeName } from './unicode-names.js';
import { hasUnprintable } from './unprintable.js';

/** The names of the ASCII codes from 0 to 32, as the standard and the runtimes have them. */
const CONTROL_NAMES =
  'nul,null soh stx etx eot enq ack bel,bell,alarm bs,backspace ht,tab lf,nl,newline,linefeed vt,vtab ff,np,page ' +
  'cr,return so si dle dc1 dc2 dc3 dc4 nak syn etb can em sub esc,escape,altmode,alt fs,is4 gs,is3 rs,is2 us,is1 sp,space';

/** The names of the codes from 128 to 159. */
const UPPER_CONTROL_NAMES = `c80 c81 break-permitted no-break-permitted c84 next-line start-selected-area
  end-selected-area character-tabulation-set character-tabulation-with-justification line-tabulation-set
  partial-line-forward partial-line-backward reverse-linefeed single-shift-two single-shift-three device-control-string
  private-use-one private-use-two set-transmit-state cancel-character message-waiting start-guarded-area
  end-guarded-area start-string c99 single-character-introducer control-sequence-introducer string-terminator
  operating-system-command privacy-message application-program-command`;

const nameTables = new WeakMap<Dialect, Map<string, number>>();

function namesOf(dialect: Dialect): Map<string, number> {
  const known = nameTables.get(dialect);
  if (known !== undefined) return known;
  const names = new Map(Object.entries({ del: 127, delete: 127, rubout: 127, unicode_page: 0x1f5cf }));
  for (const [index, name] of UPPER_CONTROL_NAMES.split(/\s+/).entries()) names.set(name, 128 + index);
  for (const [code, aliases] of CONTROL_NAMES.split(' ').entries()) {
    for (const name of aliases.split(',')) names.set(name, code);
  }
  for (const [name, code] of Object.entries(dialect.characterNames)) names.set(name.toLowerCase(), code);
  nameTables.set(dialect, names);
  return names;
}

function codeOfName(name: string, dialect: Dialect): number | undefined {
  const hex = /^(?:x|u\+?)([\da-f]+)$/.exec(name);
  if (hex !== null) return Number.parseInt(hex[1], 16);
  return /^\^[@-_a-z]$/.test(name) ? name.charCodeAt(1) & 31 : (namesOf(dialect).get(name) ?? codeOfUnicodeName(name));
}

/** Reads `#\a`, `#\space`, `#\x41` or `#\U+41`, from the `#`. */
export function readCharacter(scanner: Scanner): Char {
  const { text, dialect, index: start } = scanner;
  const first = text.codePointAt(start + 2) ?? scanner.fail('#\\ needs a character after it', start);
  const next = start + (first > 0xffff ? 4 : 3);
  if (scanner.endsToken(next) || scanner.endsToken(start + 2)) {
    scanner.index = next;
    return { kind: 'char', code: first };
  }
  const name = scanner.word(start + 2, next);
  const code =
    codeOfName(name.toLowerCase(), dialect) ??
    scanner.fail(`unknown character name #\\${excerpt(name)}: type the character, or its code as in #\\x3bb`, start);
  if (code > 0x10ffff || (isSurrogate(code) && dialect.escapes === 'r6rs')) {
    scanner.fail(`#\\${excerpt(name)} is not a Unicode character`, start);
  }
  return { kind: 'char', code };
}

function isVisible(code: number): boolean {
  return code <= 0x10ffff && !isWideSpace(code) && !hasUnprintable(String.fromCodePoint(code));
}

export function printCharacter(code: number, dialect: Dialect): string {
  if (code > 32 && code < 127) return `#\\${String.fromCharCode(code)}`;
  const named = Object.entries(dialect.characterNames).find((entry) => entry[1] === code);
  if (named !== undefined) return `#\\${named[0]}`;
  const hex = code.toString(16);
  if (dialect.escapes === 'c') return `#\\x${hex}`;
  if (isVisible(code)) return `#\\${String.fromCodePoint(code)}`;
  return dialect.family === 'lisp' ? `#\\U+${hex.toUpperCase().padStart(4, '0')}` : `#\\x${hex.toUpperCase()}`;
}
