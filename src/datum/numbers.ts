import { floatValue, makeComplex, makeRatio, type Precision } from './arithmetic.js';
import { type Complex, float, integer, type Real } from './datum.js';
import { decimalRatio, roundDecimal } from './decimal.js';
import { excerpt, type Scanner } from './scanner.js';

const RADIXES: Readonly<Record<string, number>> = { b: 2, o: 8, d: 10, x: 16 };
const LITERAL_PREFIXES: Readonly<Record<number, string>> = { 2: '0b', 8: '0o', 10: '', 16: '0x' };

/** Splits in halves, so that a long number takes less than quadratic time. */
function parseDigits(digits: string, radix: number): bigint {
  if (radix in LITERAL_PREFIXES) return BigInt(LITERAL_PREFIXES[radix] + digits);
  if (digits.length <= 10) return BigInt(Number.parseInt(digits, radix));
  const half = digits.length >> 1;
  const high = parseDigits(digits.slice(0, -half), radix);
  return high * BigInt(radix) ** BigInt(half) + parseDigits(digits.slice(-half), radix);
}

/** One token that may be a number, with what its prefixes say. */
class Numeral {
  private radix = 10;
  private exactness = '';
  /** Lisp syntax, where `1+2i` and `+inf.0` are symbols. A prefix lifts that, since no symbol starts with one. */
  private lispSyntax: boolean;

  constructor(
    private readonly scanner: Scanner,
    private readonly token: string,
    private readonly at: number,
  ) {
    this.lispSyntax = scanner.dialect.family === 'lisp' && token[0] !== '#';
  }

  parse(): Real | Complex | undefined {
    const body = this.takePrefixes(this.token.toLowerCase());
    if (body === undefined) return undefined;
    return this.real(body) ?? (this.lispSyntax ? undefined : this.complex(body));
  }

  private fail(problem: string): never {
    return this.scanner.fail(`${excerpt(this.token)} ${problem}`, this.at);
  }

  private checkDigits(count: number): void {
    if (count > this.scanner.limits.digits) {
      this.scanner.refuse('digits', `${excerpt(this.token)} has too many digits`, this.at);
    }
  }

  private takePrefixes(token: string): string | undefined {
    if (token[0] !== '#') return token;
    const match = /^(?:#([ei]))?(?:#([bodx])|#(\d+)r)?(?:#([ei]))?/.exec(token);
    if (match === null || (match[1] !== undefined && match[4] !== undefined)) return undefined;
    this.exactness = match[1] ?? match[4] ?? '';
    this.radix = match[3] === undefined ? RADIXES[match[2] ?? 'd'] : Number(match[3]);
    if (this.radix < 2 || this.radix > 36) this.fail('needs a radix from 2 to 36');
    return token.slice(match[0].length);
  }

  private complex(body: string): Real | Complex | undefined {
    const { dialect } = this.scanner;
    const at = body.indexOf('@');
    if (at > 0) {
      const [length, angle] = [this.real(body.slice(0, at)), this.real(body.slice(at + 1))];
      if (length === undefined || angle === undefined) return undefined;
      if (angle === 0 && !dialect.dropsFloatZeroImaginary) return length;
      const [r, theta] = [floatValue(length, 'double'), floatValue(angle, 'double')];
      return makeComplex(float(r * Math.cos(theta)), float(r * Math.sin(theta)), dialect);
    }
    if (!body.endsWith('i')) return undefined;
    // The imaginary part starts at the last sign, or at the one before if the last is an exponent's.
    for (let tries = 0, split = body.length; tries < 2 && split > 0; tries++) {
      split = Math.max(body.lastIndexOf('+', split - 1), body.lastIndexOf('-', split - 1));
      const real = split < 0 ? undefined : this.real(body.slice(0, split) || '0');
      if (real === undefined) continue;
      const imaginary = this.real(split === body.length - 2 ? `${body[split]}1` : body.slice(split, -1));
      if (imaginary !== undefined) return makeComplex(real, imaginary, dialect);
    }
    return undefined;
  }

  private real(body: string): Real | undefined {
    const negative = body[0] === '-';
    const unsigned = negative || body[0] === '+' ? body.slice(1) : body;
    const special = this.lispSyntax || unsigned === body ? null : /^(inf|nan)\.([0f])$/.exec(unsigned);
    if (special === null) return this.rational(unsigned, negative) ?? this.decimal(unsigned, negative);
    if (special[2] === 'f' && this.token[0] !== '#') return undefined;
    if (this.exactness === 'e') this.fail('has no exact value');
    const infinity = negative ? Number.NEGATIVE_INFINITY : Number.POSITIVE_INFINITY;
    return float(special[1] === 'nan' ? Number.NaN : infinity, this.precision(special[2]));
  }

  private isDigits(text: string): boolean {
    for (const char of text) if (Number.isNaN(Number.parseInt(char, this.radix))) return false;
    return text !== '';
  }

  private rational(unsigned: string, negative: boolean): Real | undefined {
    const parts = (this.lispSyntax && /^\d+\.$/.test(unsigned) ? unsigned.slice(0, -1) : unsigned).split('/', 3);
    if (parts.length > 2 || !parts.every((part) => this.isDigits(part))) return undefined;
    for (const part of parts) this.checkDigits(part.length);
    const [top, bottom = 1n] = parts.map((part) => parseDigits(part, this.radix));
    if (this.exactness === 'i') {
      const value = bottom === 0n ? Number(top) / 0 : floatValue(makeRatio(top, bottom), 'double');
      return float(negative ? -value : value);
    }
    if (bottom === 0n) this.fail('divides by zero');
    return bottom === 1n ? integer(negative ? -top : top) : makeRatio(negative ? -top : top, bottom);
  }

  private precision(marker: string): Precision {
    const single = marker === 'f' || marker === 's' || (this.lispSyntax && marker === 'e');
    return single && this.scanner.dialect.family === 'lisp' ? 'single' : 'double';
  }

  private decimal(written: string, negative: boolean): Real | undefined {
    // R5RS lets `#` stand for trailing digits that are not known.
    const unsigned = this.lispSyntax
      ? written
      : written.replace(/^[\d.]+#[#.]*(?=[a-z]|$)/, (run) => run.replaceAll('#', '0'));
    const match = this.radix === 10 ? /^(?=\.?\d)(\d*)(?:\.(\d*))?(?:([esfdl])([+-]?\d+))?$/.exec(unsigned) : null;
    if (match === null) return undefined;
    const [, whole, fraction = '', marker = 'e', power = '0'] = match;
    const decimal = { digits: whole + fraction, exponent: Number(power) - fraction.length };
    if (this.exactness === 'e') {
      this.checkDigits(Math.max(decimal.digits.length + Math.max(decimal.exponent, 0), -decimal.exponent));
      this.scanner.imply(Math.abs(decimal.exponent) * 16, this.at);
      const [top, bottom] = decimalRatio(decimal);
      return makeRatio(negative ? -top : top, bottom);
    }
    const { underflow } = this.scanner.dialect;
    const precision = this.precision(marker);
    let value = roundDecimal(decimal, precision, underflow !== 'round');
    if (value === 0 && underflow === 'truncate-nonzero') value = roundDecimal(decimal, precision);
    const lost = value === 0 && underflow === 'truncate-nonzero' && /[1-9]/.test(decimal.digits);
    if (this.lispSyntax && (lost || value === Number.POSITIVE_INFINITY)) {
      const advice = precision === 'single' ? ' (a double is written as in 1d50)' : '';
      this.fail(`is too ${lost ? 'small' : 'large'} for a ${precision} float${advice}`);
    }
    return float(negative ? -value : value, precision);
  }
}

/** The number that `token` spells, if it spells one. `at` is where it starts, for messages. */
export function parseNumber(scanner: Scanner, token: string, at: number): Real | Complex | undefined {
  const [, top, bottom] = (token.length <= scanner.limits.digits && /^(-?\d+)(?:\/(0*[1-9]\d*))?$/.exec(token)) || [];
  if (top !== undefined) return bottom === undefined ? integer(BigInt(top)) : makeRatio(BigInt(top), BigInt(bottom));
  return /^[\d#+.-]/.test(token) ? new Numeral(scanner, token, at).parse() : undefined;
}
