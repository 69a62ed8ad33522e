import { buildArray, buildDimensionedArray } from './arrays.js';
import { readCharacter } from './characters.js';
import {
  type ConstantName,
  constant,
  type Datum,
  type ElementType,
  EMPTY,
  FALSE,
  list,
  symbol,
  TRUE,
  text,
} from './datum.js';
import {
  BYTES_PER_IMPLIED_ITEM,
  buildComplex,
  buildNumberVector,
  buildSizedVector,
  buildStruct,
  readBits,
  readBlob,
} from './forms.js';
import { parseNumber } from './numbers.js';
import { buildEvaluated, buildPathname, NEVER_EVALUATED } from './readable.js';
import { excerpt, Scanner } from './scanner.js';
import { readQuoted } from './strings.js';
import { foldCase, readSymbol } from './symbols.js';

/** What a form that starts with `#` asks of the parser. */
export type Sharp =
  | { readonly datum: Datum }
  /** Read items up to a closing parenthesis, then build. */
  | { readonly build: (items: Datum[]) => Datum }
  /** Read one datum, then wrap it. */
  | { readonly wrap: (datum: Datum) => Datum }
  | { readonly define: string }
  | { readonly refer: string };

export const CONSTANT_WORDS: Readonly<Partial<Record<ConstantName, string>>> = {
  eof: '#!eof',
  void: '#!void',
  unbound: '#!unbound',
  broken: '#!bwp',
};

const REFUSALS: Readonly<Record<string, string>> = {
  '+': '#+ depends on the features of a running system: keep or delete the form yourself',
  '-': '#- depends on the features of a running system: keep or delete the form yourself',
  '<': '#<…> is how an object with no written form prints: it cannot be read back',
};

/** `#{g}` is an uninterned symbol in every dialect. A second name, which would make it unique, is dropped. */
function readBracedSymbol(outer: Scanner, at: number): Datum {
  const scanner = new Scanner(
    outer.text,
    { ...outer.dialect, brackets: '{}', keywords: 'none', family: 'scheme' },
    outer.options,
  );
  const names: string[] = [];
  for (scanner.index = at + 2; !scanner.endsToken(scanner.index); ) {
    const part = readSymbol(scanner);
    names.push(part.name);
    while (scanner.text[scanner.index] === ' ') scanner.index++;
  }
  if (scanner.text[scanner.index] !== '}' || names.length === 0 || names.length > 2) {
    scanner.fail('#{ needs a name and a closing brace, as in #{g}', at);
  }
  outer.index = scanner.index + 1;
  return symbol(names[0], 'uninterned');
}

/** `#_"|a\nb|"` is the symbol that the string's text spells. */
function readEscapedSymbol(scanner: Scanner, at: number): Datum {
  scanner.index = at + 2;
  const token = readQuoted(scanner, 'extended');
  const inner = new Scanner(token, scanner.dialect);
  inner.fail = (reason) => scanner.fail(reason, at);
  const datum = token.startsWith('#{') ? readBracedSymbol(inner, 0) : readSymbol(inner);
  return token !== '' && inner.index === token.length ? datum : scanner.fail('#_ needs one symbol in its string', at);
}

function readNumbered(scanner: Scanner, at: number): Sharp | undefined {
  let end = at + 1;
  while (scanner.text[end] >= '0' && scanner.text[end] <= '9') end++;
  if (end === at + 1) return undefined;
  const digits = scanner.text.slice(at + 1, end).replace(/^0+(?=\d)/, '');
  const count = Number(digits);
  scanner.index = end + 1;
  switch (scanner.text[end]) {
    case '=':
      return { define: digits };
    case '#':
      return { refer: digits };
    case '(':
      return { build: (items) => buildSizedVector(scanner, items, count, at) };
    case '*':
      return { datum: readBits(scanner, end, count, at) };
    case 'a':
    case 'A':
      if (count > scanner.limits.nesting) scanner.refuse('nesting', 'this array has too many dimensions', at);
      scanner.imply(count * BYTES_PER_IMPLIED_ITEM, at);
      return { wrap: (contents) => buildArray(scanner, contents, count, at) };
    default:
      return undefined;
  }
}

/** `#S(`, `#C(` and the vectors of numbers. */
function readOpener(scanner: Scanner, word: string, at: number): Sharp | undefined {
  const isBytes = word === '#vu8' && scanner.dialect.byteVectorPrefix === 'both';
  const element = isBytes ? 'byte' : (/^#v?([us](?:8|16|32|64)|f32|f64)$/.exec(word)?.[1] as ElementType | undefined);
  const named = word === '#s' ? buildStruct : word === '#c' && buildComplex;
  if (element === undefined && !named) return undefined;
  while (/\s/.test(scanner.text.charAt(scanner.index))) scanner.index++;
  if (scanner.text[scanner.index++] !== '(') scanner.fail(`${word} needs a list in parentheses after it`, at);
  if (named) return { build: (items) => named(scanner, items, at) };
  return element && { build: (items) => buildNumberVector(scanner, items, element, at) };
}

/** Returns nothing for a directive such as `#!r6rs`, which is a comment. */
function readWord(scanner: Scanner, at: number): Sharp | undefined {
  let token = scanner.word(at, Math.min(at + 1, scanner.text.length));
  // Where `#` ends a token, it still joins the two prefixes of a number.
  if (/^#[bodxei]$/i.test(token) && scanner.text[scanner.index] === '#') token = scanner.word(at, scanner.index + 1);
  const word = token.toLowerCase();
  if (word === '#t' || word === '#true') return { datum: TRUE };
  if (word === '#f' || word === '#false') return { datum: scanner.dialect.family === 'lisp' ? EMPTY : FALSE };
  if (word[1] === '!') {
    const name = Object.entries(CONSTANT_WORDS).find((entry) => entry[1] === word)?.[0];
    if (name !== undefined) return { datum: constant(name as ConstantName) };
    if (/^#!(optional|rest|key)$/.test(word)) return { datum: symbol(foldCase(word, scanner.dialect)) };
    if (word === '#!r6rs' || scanner.dialect.directives?.includes(word)) return undefined;
  }
  if (word === '#a') return { wrap: (form) => buildDimensionedArray(scanner, form, at) };
  if (word === '#p') return { wrap: (name) => buildPathname(scanner, name, at) };
  const opener = readOpener(scanner, word, at);
  if (opener !== undefined) return opener;
  if (!/^#([bodxei]|\d+r)/.test(word)) scanner.fail(`unknown syntax ${excerpt(token)}`, at);
  return { datum: parseNumber(scanner, token, at) ?? scanner.fail(`${excerpt(token)} is not a number`, at) };
}

/** `#ci` reads one datum with its symbols in lower case, and `#cs` reads one as it is written. */
function readCaseSwitch(scanner: Scanner, downcases: boolean): Sharp {
  const before = scanner.downcases;
  scanner.index += 3;
  scanner.downcases = downcases;
  return {
    wrap(datum) {
      scanner.downcases = before;
      return datum;
    },
  };
}

/** Reads a form from its `#`, but for vectors, `#;` and abbreviations. Returns nothing for a comment. */
export function readSharp(scanner: Scanner): Sharp | undefined {
  const at = scanner.index;
  const next = scanner.text.charAt(at + 1);
  const after = scanner.text.charAt(at + 2);
  if (next === '\\') return { datum: readCharacter(scanner) };
  if (next === ':' || next === '#') return { datum: readSymbol(scanner) };
  if (next === '*') return { datum: readBits(scanner, at + 1, undefined, at) };
  if (next === '{') return { datum: readBracedSymbol(scanner, at) };
  if (next === '$' && after === '{') return { datum: readBlob(scanner, at) };
  if (next === '_' && after === '"') return { datum: readEscapedSymbol(scanner, at) };
  if (next === '"') {
    scanner.index++;
    return { datum: text(readQuoted(scanner, 'extended')) };
  }
  if (next === '.') {
    // Anything else is refused before its form is read, since that may hold worse.
    if (!/^\s*(\(\s*[\w:%-]*(hash-table|make-array)|[\w:-]*infinity)/i.test(scanner.text.slice(at + 2, at + 80)))
      scanner.fail(NEVER_EVALUATED, at);
    scanner.index += 2;
    return { wrap: (form) => buildEvaluated(scanner, form, at) };
  }
  if (next === '$' && scanner.dialect.family === 'scheme') {
    scanner.index += 2;
    return { wrap: (place) => list([symbol('location'), place]) };
  }
  if (next === 'c' && (after === 'i' || after === 's')) return readCaseSwitch(scanner, after === 'i');
  if (next in REFUSALS) scanner.fail(REFUSALS[next], at);
  if (next === '|') scanner.skipBlockComment();
  else if (next === '!' && (after === '/' || after === ' ')) scanner.skipLine();
  else return readNumbered(scanner, at) ?? readWord(scanner, at);
  return undefined;
}
