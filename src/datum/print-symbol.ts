import { isLayoutError } from '../support/errors.js';
import type { Sym } from './datum.js';
import { type Dialect, hasSharpKeywords } from './dialect.js';
import { parseNumber } from './numbers.js';
import { classesOf, isCurlyQuote, isWideSpace, PLAIN, Scanner } from './scanner.js';
import { canEscape, quote } from './strings.js';
import { foldCase } from './symbols.js';
import { hasUnprintable, hexEscape } from './unprintable.js';

function looksLikeNumber(name: string, dialect: Dialect): boolean {
  if (!/^[\d+.^_-]/.test(name) || (dialect.family === 'lisp' && !/\d/.test(name))) return false;
  // Common Lisp reserves every such token as a potential number.
  if (dialect.family === 'lisp') return !/[^\w+./^-]|[a-z]{2}|[+-]$/i.test(name);
  try {
    return parseNumber(new Scanner(name, dialect), name, 0) !== undefined;
  } catch (error) {
    if (isLayoutError(error)) return true;
    throw error;
  }
}

/** Whether the reader would take the bare name for something else, though each character may be in a symbol. */
function isMistakable(name: string, dialect: Dialect): boolean {
  if (name === '' || name === '.' || foldCase(name, dialect) !== name) return true;
  if (dialect.family === 'lisp' ? /[:#]|^\.+$/.test(name) : /^#(?!#|!(optional|rest|key)$)/.test(name)) return true;
  return (dialect.keywords !== 'none' && /^:.|.:$/.test(name)) || looksLikeNumber(name, dialect);
}

function needsEscape(char: string, classes: Uint8Array): boolean {
  const code = char.charCodeAt(0);
  if (code >= 32 && code < 127) return classes[code] !== PLAIN || char === '`';
  return hasUnprintable(char) || isWideSpace(code) || isCurlyQuote(code);
}

function spell(name: string, dialect: Dialect, escapes: Dialect['escapes']): string {
  const classes = classesOf(dialect);
  const chars = Array.from(name);
  const mistakable = isMistakable(name, dialect);
  if (!mistakable && !chars.some((char) => needsEscape(char, classes))) return name;
  if (escapes !== 'r6rs' || name === '' || dialect.upcase || dialect.keywords !== 'none')
    return quote(name, '|', escapes);
  const escaped = (char: string, index: number): boolean => (mistakable && index === 0) || needsEscape(char, classes);
  return chars.map((char, index) => (escaped(char, index) ? hexEscape(char.charCodeAt(0)) : char)).join('');
}

export function printSymbol({ name, home, package: owner }: Sym, dialect: Dialect): string {
  const native = canEscape(name, dialect.escapes) && canEscape(owner ?? '', dialect.escapes);
  const escapes = native ? dialect.escapes : 'none';
  let token = spell(name, dialect, escapes);
  if (home === 'keyword') token = `${hasSharpKeywords(dialect) ? '#:' : ':'}${token}`;
  else if (home === 'uninterned') token = dialect.family === 'scheme' ? `#{${token}}` : `#:${token}`;
  else if (owner !== undefined) token = `${spell(owner, dialect, escapes)}::${token}`;
  return native ? token : `#_${quote(token, '"', 'extended')}`;
}
