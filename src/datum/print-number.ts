import { type Complex, type Float, isInteger, type Real } from './datum.js';
import { shortestDecimal } from './decimal.js';
import type { Dialect } from './dialect.js';

function printFloat({ value, precision }: Float, dialect: Dialect): string {
  const lisp = dialect.family === 'lisp';
  if (!Number.isFinite(value)) {
    const name = Number.isNaN(value) ? '+nan' : value < 0 ? '-inf' : '+inf';
    return lisp ? `#i${name}.${precision === 'single' ? 'f' : '0'}` : `${name}.0`;
  }
  const sign = value < 0 || Object.is(value, -0) ? '-' : '';
  const { digits, exponent } = shortestDecimal(Math.abs(value), lisp ? precision : 'double', lisp);
  const power = exponent + digits.length - 1;
  const marker = lisp && precision === 'double' ? 'd' : 'e';
  const [least, greatest] = (digits.length === 1 && dialect.plainOneDigitFloats) || dialect.plainFloats;
  if (power >= least && power <= greatest) {
    const whole = power < 0 ? '0' : digits.slice(0, power + 1).padEnd(power + 1, '0');
    const fraction = power < 0 ? '0'.repeat(-power - 1) + digits : digits.slice(power + 1) || '0';
    return `${sign}${whole}.${fraction}${marker === 'd' ? 'd0' : ''}`;
  }
  const fraction = digits.length > 1 ? `.${digits.slice(1)}` : lisp ? '.0' : '';
  const padded = (power < 0 ? '-' : '+') + String(Math.abs(power)).padStart(2, '0');
  return `${sign}${digits[0]}${fraction}${marker}${dialect.paddedExponents ? padded : power}`;
}

export function printNumber(number: Real | Complex, dialect: Dialect): string {
  if (isInteger(number)) return String(number);
  if (number.kind === 'ratio') return `${number.numerator}/${number.denominator}`;
  if (number.kind === 'float') return printFloat(number, dialect);
  const [real, imaginary] = [printNumber(number.real, dialect), printNumber(number.imaginary, dialect)];
  if (dialect.family === 'lisp') return `#C(${real} ${imaginary})`;
  const signed = /^[+-]/.test(imaginary) ? imaginary : `+${imaginary}`;
  if (!dialect.printsAbbreviations) return `${real}${signed}i`;
  return `${real === '0' ? '' : real}${signed.replace(/^(.)1$/, '$1')}i`;
}
