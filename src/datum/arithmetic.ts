import { type Complex, type Float, float, type Integer, integer, isInteger, type Ratio, type Real } from './datum.js';
import type { Dialect } from './dialect.js';

export type Precision = Float['precision'];

/** Bits of mantissa, and the power of two of the least denormal. */
const FORMATS = { single: { bits: 24, least: -149 }, double: { bits: 53, least: -1074 } };

export function isFloat(real: Real): real is Float {
  return !isInteger(real) && real.kind === 'float';
}

export function isDenormal(value: number, precision: Precision): boolean {
  return Math.abs(value) < (precision === 'single' ? 2 ** -126 : 2 ** -1022);
}

const magnitude = (value: bigint): bigint => (value < 0n ? -value : value);

function bitLength(value: bigint): number {
  const hex = value.toString(16);
  return hex.length * 4 + 28 - Math.clz32(Number.parseInt(hex[0], 16));
}

/** A number as `value = x·a + y·b`, where `a` and `b` are the two that Euclid's algorithm began with. */
type Row = readonly [value: bigint, x: bigint, y: bigint];

/**
 * Runs Euclid's algorithm until the smaller number has half the bits of `a`, taking most steps on the leading bits
 * alone. Plain Euclid needs minutes for a million digits. The depth is the logarithm of the length.
 */
function halve(a: bigint, b: bigint): [Row, Row] {
  const goal = (bitLength(a) >> 1) + 1;
  const small = 1n << BigInt(goal);
  let [high, low]: [Row, Row] = [
    [a, 1n, 0n],
    [b, 0n, 1n],
  ];
  const combine = (x: bigint, y: bigint): Row => {
    const value = x * high[0] + y * low[0];
    const sign = value < 0n ? -1n : 1n;
    return [sign * value, sign * (x * high[1] + y * low[1]), sign * (x * high[2] + y * low[2])];
  };
  while (low[0] >= small) {
    const bits = goal > 128 ? bitLength(high[0]) : 0;
    const leading = Math.min(goal, 2 * (bits - goal));
    if (leading > 64) {
      const shift = BigInt(bits - leading);
      const rows = halve(high[0] >> shift, low[0] >> shift).map(([, x, y]) => combine(x, y));
      [high, low] = rows[0][0] >= rows[1][0] ? rows : rows.reverse();
      if (low[0] < small) break;
    }
    [high, low] = [low, combine(1n, -(high[0] / low[0]))];
  }
  return [high, low];
}

function smallGcd(a: number, b: number): number {
  return b === 0 ? a : smallGcd(b, a % b);
}

function gcd(first: bigint, second: bigint): bigint {
  let [a, b] = [first, second];
  if (a <= Number.MAX_SAFE_INTEGER && b <= Number.MAX_SAFE_INTEGER) return BigInt(smallGcd(Number(a), Number(b)));
  while (b !== 0n) {
    [a, b] = [b, a % b];
    if (BigInt.asUintN(4096, b) !== b) [[a], [b]] = halve(a, b);
  }
  return a;
}

/** The quotient in lowest terms. The denominator is not zero. */
export function makeRatio(numerator: bigint, denominator: bigint): Integer | Ratio {
  const divisor = gcd(magnitude(numerator), magnitude(denominator)) * (denominator < 0n ? -1n : 1n);
  const [top, bottom] = [integer(numerator / divisor), integer(denominator / divisor)];
  return bottom === 1 ? top : { kind: 'ratio', numerator: top, denominator: bottom };
}

/** The nearest float, ties to even. With `truncate`, a denormal is rounded to full precision and then cut short. */
export function roundRatio(numerator: bigint, denominator: bigint, precision: Precision, truncate = false): number {
  if (numerator === 0n) return 0;
  if (numerator < 0n) return -roundRatio(-numerator, denominator, precision, truncate);
  const { bits, least } = FORMATS[precision];
  const scaled = (power: number): [bigint, bigint] =>
    power < 0 ? [numerator << BigInt(-power), denominator] : [numerator, denominator << BigInt(power)];
  let power = bitLength(numerator) - bitLength(denominator);
  const [top, bottom] = scaled(power);
  power -= top >= bottom ? bits - 1 : bits;
  if (!truncate) power = Math.max(power, least);
  const [dividend, divisor] = scaled(power);
  let mantissa = dividend / divisor;
  const excess = 2n * (dividend % divisor) - divisor;
  if (excess > 0n || (excess === 0n && mantissa % 2n === 1n)) mantissa++;
  if (power < least) [mantissa, power] = [mantissa >> BigInt(least - power), least];
  const value = Number(mantissa) * 2 ** power;
  return precision === 'single' ? Math.fround(value) : value;
}

export function floatValue(real: Real, precision: Precision): number {
  if (isInteger(real)) return roundRatio(BigInt(real), 1n, precision);
  if (real.kind === 'ratio') return roundRatio(BigInt(real.numerator), BigInt(real.denominator), precision);
  return precision === 'single' ? Math.fround(real.value) : real.value;
}

/** Applies the dialect's contagion, which may leave a real. */
export function makeComplex(real: Real, imaginary: Real, dialect: Dialect): Real | Complex {
  const floats = [real, imaginary].filter(isFloat);
  if (imaginary === 0 && (floats.length === 0 || dialect.family === 'scheme')) return real;
  if (floats.length === 0) return { kind: 'complex', real, imaginary };
  const precision = floats.some((part) => part.precision === 'double') ? 'double' : 'single';
  const [x, y] = [real, imaginary].map((part) => float(floatValue(part, precision), precision));
  if (y.value === 0 && dialect.dropsFloatZeroImaginary) return real;
  return { kind: 'complex', real: x, imaginary: y };
}
