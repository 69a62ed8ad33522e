import type { Precision } from './arithmetic.js';
import type { Constant, Datum, Sym } from './datum.js';
import { isBetweenSingles } from './decimal.js';
import { parseNumber } from './numbers.js';
import { PLAIN, type Scanner, SPACE } from './scanner.js';
import { readSymbol } from './symbols.js';
import { TokenTable } from './token-table.js';

/** Up to here, powers of ten are exact as doubles. */
const POWERS_OF_TEN = [
  1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20,
  1e21, 1e22,
];
/** A Map holds at most twice this. Later symbols are still right, only not one object each. */
const MOST_SYMBOLS = 2 ** 23;

/** Reads numbers and symbols, which are most of any file, with short cuts for the usual ones. */
export class Tokens {
  private readonly byToken: TokenTable<Sym | Constant>;
  private readonly byName = new Map<string, Sym>();
  private readonly lisp: boolean;

  constructor(private readonly scanner: Scanner) {
    this.byToken = new TokenTable(scanner.text);
    this.lisp = scanner.dialect.family === 'lisp';
  }

  /** The one node that stands for an interned symbol, however it was spelled. */
  intern(datum: Sym): Sym {
    if (datum.home === 'uninterned') return datum;
    const isPlain = datum.home === 'interned' && datum.package === undefined && datum.name[0] !== ':';
    const key = isPlain
      ? datum.name
      : `:${datum.home[0]}${datum.package?.length ?? ''}:${datum.package ?? ''}${datum.name}`;
    const known = this.byName.get(key);
    if (known === undefined && this.byName.size < MOST_SYMBOLS) this.byName.set(key, datum);
    return known ?? datum;
  }

  /** Reads the token at `start`, whose first character is `first`. */
  read(start: number, first: number): Datum {
    return (first <= 57 && first >= 43 ? this.simpleNumber(start, first) : undefined) ?? this.other(start);
  }

  /** Integers of up to 15 digits, and floats whose value one exact operation or the engine's parser gives. */
  private simpleNumber(start: number, first: number): Datum | undefined {
    const { scanner } = this;
    const { text } = scanner;
    const from = first === 45 ? start + 1 : start;
    let at = from;
    let value = 0;
    let code = text.charCodeAt(at);
    for (; code >= 48 && code <= 57; code = text.charCodeAt(++at)) value = value * 10 + (code - 48);
    if (at === from) return undefined;
    if (code !== 46) {
      if (at - from > 15 || at - from > scanner.limits.digits || !scanner.endsToken(at)) return undefined;
      scanner.index = at;
      return first === 45 ? 0 - value : value;
    }

    const point = at;
    for (code = text.charCodeAt(++at); code >= 48 && code <= 57; code = text.charCodeAt(++at)) {
      value = value * 10 + (code - 48);
    }
    const end = at;
    if (end === point + 1) return undefined;
    const marker = code | 32;
    let power = 0;
    if (marker >= 100 && marker <= 102) {
      const negative = text.charCodeAt(++at) === 45;
      if (negative || text.charCodeAt(at) === 43) at++;
      const digits = at;
      for (code = text.charCodeAt(at); code >= 48 && code <= 57; code = text.charCodeAt(++at)) {
        power = power * 10 + (code - 48);
      }
      if (at === digits || power > 999) return undefined;
      if (negative) power = 0 - power;
    }
    if (!scanner.endsToken(at)) return undefined;
    const scale = power - (end - point - 1);
    const zero = value === 0;
    if (value > Number.MAX_SAFE_INTEGER || scale < -22 || scale > 22)
      value = Number(`${text.slice(from, end)}e${power}`);
    else value = scale < 0 ? value / POWERS_OF_TEN[-scale] : value * POWERS_OF_TEN[scale];

    const precision: Precision = this.lisp && marker !== 100 ? 'single' : 'double';
    if (precision === 'single') {
      if (!zero && (value < 1e-37 || value > 1e38 || isBetweenSingles(value))) return undefined;
      value = Math.fround(value);
    } else if (!zero && (value < 1e-307 || value > 1e308)) return undefined;
    scanner.index = at;
    return { kind: 'float', value: first === 45 ? -value : value, precision };
  }

  private other(start: number): Datum {
    const { scanner } = this;
    const { text, classes } = scanner;
    let end = start;
    let low = 0;
    let high = 0;
    let allBits = 0;
    let kind = SPACE;
    for (; end < text.length; end++) {
      const code = text.charCodeAt(end);
      kind = code < 128 ? classes[code] : scanner.endsToken(end) ? SPACE : PLAIN;
      if (kind !== PLAIN) break;
      high = (high << 8) | (low >>> 24);
      low = (low << 8) | code;
      allBits |= code;
    }
    if (kind !== PLAIN && kind < SPACE) return this.symbol(start);

    scanner.index = end;
    if (scanner.downcases) return parseNumber(scanner, text.slice(start, end), start) ?? this.symbol(start);
    const known = this.byToken.find(start, end - start, end - start <= 8 && allBits < 128, low, high);
    if (known !== undefined) return known;
    const number = parseNumber(scanner, text.slice(start, end), start);
    if (number !== undefined) return number;
    const datum = this.symbol(start);
    this.byToken.add(datum);
    return datum;
  }

  private symbol(start: number): Sym | Constant {
    this.scanner.index = start;
    const datum = readSymbol(this.scanner);
    return datum.kind === 'symbol' ? this.intern(datum) : datum;
  }
}
