import { isDenormal, type Precision, roundRatio } from './arithmetic.js';

/** The number `digits` × 10^`exponent`, never negative. */
export interface Decimal {
  readonly digits: string;
  readonly exponent: number;
}

export function decimalRatio({ digits, exponent }: Decimal): [bigint, bigint] {
  const scale = 10n ** BigInt(Math.abs(exponent));
  return exponent < 0 ? [BigInt(digits), scale] : [BigInt(digits) * scale, 1n];
}

/** Whether rounding this double to a single could differ from rounding the number that it stands for. */
export function isBetweenSingles(double: number): boolean {
  const single = Math.fround(double);
  const mirror = 2 * double - single;
  return single !== double && Math.fround(mirror) === mirror;
}

/** No double needs more digits than this to decide its rounding; beyond, it only matters that some are not zero. */
const DECISIVE_DIGITS = 800;

export function roundDecimal(decimal: Decimal, precision: Precision, truncate = false): number {
  const exponent = Math.max(-1e10, Math.min(1e10, decimal.exponent));
  const double = Number(`${decimal.digits}e${exponent}`);
  const value = precision === 'single' ? Math.fround(double) : double;
  if (double === 0 || double === Number.POSITIVE_INFINITY) return value;
  const doubtful =
    (precision === 'single' && isBetweenSingles(double)) || (truncate && isDenormal(value / 2, precision));
  if (!doubtful) return value;
  const all = decimal.digits.replace(/^0+/, '');
  const digits = all.slice(0, DECISIVE_DIGITS) + (/[1-9]/.test(all.slice(DECISIVE_DIGITS)) ? '1' : '0');
  return roundRatio(...decimalRatio({ digits, exponent: exponent + all.length - digits.length }), precision, truncate);
}

function toDecimal(value: number, fractionDigits?: number): Decimal {
  const [mantissa, power] = value.toExponential(fractionDigits).split('e');
  const digits = mantissa.replace('.', '');
  return { digits, exponent: Number(power) - digits.length + 1 };
}

/**
 * The fewest digits that read back as `value`, which is finite and not negative.
 * With `wideDenormals`, a denormal gets the digits that it would need at full precision.
 */
export function shortestDecimal(value: number, precision: Precision, wideDenormals: boolean): Decimal {
  const widen = wideDenormals && isDenormal(value, precision);
  if (precision === 'double' && !widen) return toDecimal(value);
  const readsBack = (decimal: Decimal): boolean => {
    if (!widen) return roundDecimal(decimal, precision) === value;
    const [numerator, denominator] = decimalRatio(decimal);
    return roundRatio(numerator << 64n, denominator, precision) === value * 2 ** 64;
  };
  for (let fractionDigits = 0; ; fractionDigits++) {
    const decimal = toDecimal(value, fractionDigits);
    if (fractionDigits === 16 || readsBack(decimal)) return decimal;
  }
}
