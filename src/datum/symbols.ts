import { type Constant, EMPTY, type Sym, symbol, TRUE } from './datum.js';
import { type Dialect, hasSharpKeywords } from './dialect.js';
import type { Scanner } from './scanner.js';
import { readEscape, readQuoted } from './strings.js';

/** The packages whose symbols the current one sees without a prefix. */
const VISIBLE_PACKAGES = ['CL', 'COMMON-LISP', 'CL-USER', 'COMMON-LISP-USER'];

export function foldCase(text: string, dialect: Dialect): string {
  if (!dialect.upcase) return text;
  if (!/[^ -~]/.test(text)) return text.toUpperCase();
  let folded = '';
  for (const char of dialect.normalizesSymbols ? text.normalize('NFKC') : text) {
    const upper = char.toUpperCase();
    const maps = dialect.normalizesSymbols ? upper.toLowerCase() === char : upper.length === char.length;
    folded += maps ? upper : char;
  }
  return folded;
}

/** Reads a token with its escapes, as the pieces between its unescaped colons. An absent piece is undefined. */
function readPieces(scanner: Scanner): (string | undefined)[] {
  const { text, dialect } = scanner;
  const pieces: (string | undefined)[] = [];
  let piece: string | undefined;
  let from = scanner.index;
  const qualified = text.startsWith('##', from);
  for (let at = from; ; ) {
    const char = scanner.endsToken(at) && !(qualified && text[at] === '#') ? '' : text[at];
    if (char !== '' && char !== ':' && char !== '|' && char !== '\\') {
      scanner.refuseCurlyQuote(at++);
      continue;
    }
    if (at > from)
      piece =
        (piece ?? '') +
        foldCase(scanner.downcases ? text.slice(from, at).toLowerCase() : text.slice(from, at), dialect);
    scanner.index = at;
    if (char === '') return [...pieces, piece];
    if (char === ':') {
      pieces.push(piece);
      piece = undefined;
      scanner.index++;
    } else if (char === '|') {
      piece = (piece ?? '') + readQuoted(scanner, dialect.escapes);
    } else {
      if (at + 1 === text.length) scanner.fail('a backslash needs a character after it', at);
      const hex = dialect.escapes === 'r6rs' && text[at + 1] === 'x';
      piece = (piece ?? '') + readEscape(scanner, at, hex ? 'r6rs' : 'none');
    }
    at = from = scanner.index;
  }
}

const PLAIN_NAME = /[\w*+<=>?!-]+/y;

/** Most names have no colon, escape or letter beyond ASCII, and need no taking apart. */
function readPlainName(scanner: Scanner): string | undefined {
  const { text, index } = scanner;
  PLAIN_NAME.lastIndex = index;
  if (!PLAIN_NAME.test(text) || !scanner.endsToken(PLAIN_NAME.lastIndex)) return undefined;
  scanner.index = PLAIN_NAME.lastIndex;
  const name = text.slice(index, scanner.index);
  return scanner.dialect.upcase ? name.toUpperCase() : name;
}

function lispSymbol(name: string, home: string | undefined): Sym | Constant {
  if (home === 'KEYWORD') return symbol(name, 'keyword');
  if (home !== undefined && !VISIBLE_PACKAGES.includes(home)) return { ...symbol(name), package: home };
  return name === 'NIL' ? EMPTY : name === 'T' ? TRUE : symbol(name);
}

/** Reads a token that is not a number. On a Lisp, NIL and T are constants. */
export function readSymbol(scanner: Scanner): Sym | Constant {
  const { dialect } = scanner;
  const plain = scanner.downcases ? undefined : readPlainName(scanner);
  if (plain !== undefined) return dialect.family === 'lisp' ? lispSymbol(plain, undefined) : symbol(plain);
  const marked = scanner.text.startsWith('#:', scanner.index);
  if (marked) scanner.index += 2;
  const pieces = readPieces(scanner);
  const whole = pieces.join(':');
  if (marked) return symbol(whole, hasSharpKeywords(dialect) ? 'keyword' : 'uninterned');
  const [first, last] = [pieces[0], pieces[pieces.length - 1]];
  const colons = pieces.length - 1;
  const suffixed = last === undefined && (colons > 1 ? dialect.keywords === 'suffix' : first !== undefined);
  if (suffixed && dialect.keywords !== 'none' && dialect.keywords !== 'sharp')
    return symbol(whole.slice(0, -1), 'keyword');
  const qualified = last !== undefined && (colons === 1 || (colons === 2 && pieces[1] === undefined));
  if (qualified && first === undefined && dialect.keywords === 'prefix') return symbol(last, 'keyword');
  if (dialect.family !== 'lisp') return symbol(whole);
  return qualified && first !== undefined ? lispSymbol(last, first) : lispSymbol(whole, undefined);
}
