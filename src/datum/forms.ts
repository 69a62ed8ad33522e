import { bytesOfHex } from '../support/bytes.js';
import { floatValue, makeComplex } from './arithmetic.js';
import { type Datum, type ElementType, type Integer, isInteger, type Real } from './datum.js';
import { nameOf } from './lists.js';
import { excerpt, type Scanner } from './scanner.js';

/** What one item that is not written out counts against the limit on objects: the reader's memory and the model's. */
export const BYTES_PER_IMPLIED_ITEM = 64;

/** Marks a node that is now reached twice. Those that the runtime interns, or holds in a word, have no identity. */
export function share(datum: Datum): Datum {
  if (isInteger(datum) || datum.kind === 'constant' || datum.kind === 'char') return datum;
  if (datum.kind !== 'symbol' || datum.home === 'uninterned') datum.shared = true;
  return datum;
}

function isReal(datum: Datum): datum is Real {
  return isInteger(datum) || datum.kind === 'ratio' || datum.kind === 'float';
}

/** `#3(a)` and `#3*1` repeat their last item up to the length. */
export function fillTo<Item>(scanner: Scanner, items: Item[], length: number, at: number): Item[] {
  if (items.length > length) scanner.fail(`this has ${items.length} items, but its length is given as ${length}`, at);
  if (items.length === length) return items;
  scanner.imply(length * BYTES_PER_IMPLIED_ITEM, at);
  if (items.length === 0) scanner.fail('this needs at least one item to repeat up to its length', at);
  const filled = new Array<Item>(length).fill(items[items.length - 1]);
  for (let i = 0; i < items.length; i++) filled[i] = items[i];
  return filled;
}

export function buildSizedVector(scanner: Scanner, items: Datum[], length: number, at: number): Datum {
  if (items.length > 0 && items.length < length) share(items[items.length - 1]);
  return { kind: 'vector', items: fillTo(scanner, items, length, at) };
}

export function buildComplex(scanner: Scanner, items: Datum[], at: number): Datum {
  if (items.length !== 2 || !items.every(isReal)) scanner.fail('#C needs two real numbers, as in #C(1 2)', at);
  return makeComplex(items[0], items[1], scanner.dialect);
}

export function buildNumberVector(scanner: Scanner, items: Datum[], element: ElementType, at: number): Datum {
  const floats = element[0] === 'f';
  const bits = element === 'byte' ? 8n : BigInt(element.slice(1));
  const least = element[0] === 's' ? -(1n << (bits - 1n)) : 0n;
  const greatest = least + (1n << bits) - 1n;
  const numbers = items.map((item, index): Integer => {
    if (floats && isReal(item)) return floatValue(item, element === 'f32' ? 'single' : 'double');
    if (isInteger(item) && item >= least && item <= greatest) return item;
    const wanted = floats ? 'a real number' : `an integer from ${least} to ${greatest}`;
    return scanner.fail(`item ${index + 1} of this ${element} vector is not ${wanted}`, at);
  });
  return { kind: 'numbers', element, numbers };
}

function nameIn(scanner: Scanner, datum: Datum | undefined): string | undefined {
  if (datum === undefined || isInteger(datum)) return datum?.toString();
  return datum.kind === 'symbol' || scanner.dialect.family === 'lisp' ? nameOf(datum) : undefined;
}

/** A field may be named `:x`, `x:` or `x` in any dialect, so the colon may still be in the symbol's name. */
function fieldName(scanner: Scanner, datum: Datum): string | undefined {
  const name = nameIn(scanner, datum);
  if (isInteger(datum) || datum.kind !== 'symbol' || datum.home === 'keyword') return name;
  return name?.startsWith(':') ? name.slice(1) : name?.replace(/:$/, '');
}

export function buildStruct(scanner: Scanner, parts: Datum[], at: number): Datum {
  const example = 'as in #S(point :x 1 :y 2)';
  const name = isInteger(parts[0]) ? undefined : nameIn(scanner, parts[0]);
  if (name === undefined) return scanner.fail(`#S needs a name first, ${example}`, at);
  const values = new Map<string, Datum>();
  for (let i = 1; i < parts.length; i += 2) {
    const field = fieldName(scanner, parts[i]) ?? scanner.fail(`#S needs a name before each value, ${example}`, at);
    if (i + 1 === parts.length) scanner.fail(`the field ${excerpt(field)} has no value`, at);
    // As with any keyword arguments, the first of two wins.
    if (!values.has(field)) values.set(field, parts[i + 1]);
  }
  return { kind: 'struct', name, fields: [...values.keys()], items: [...values.values()] };
}

/** Reads `#*101`, whose `*` is at `star`. */
export function readBits(scanner: Scanner, star: number, length: number | undefined, at: number): Datum {
  const digits = scanner.word(star + 1);
  if (/[^01]/.test(digits)) scanner.fail('a bit vector holds only 0 and 1, as in #*101', at);
  const bits = Array.from(digits, Number);
  return { kind: 'numbers', element: 'bit', numbers: fillTo(scanner, bits, length ?? bits.length, at) };
}

/** Reads a blob, from its `#`. A digit with no partner before the next space is a byte by itself. */
export function readBlob(scanner: Scanner, at: number): Datum {
  const end = scanner.text.indexOf('}', at);
  const body = scanner.text.slice(at + 3, end);
  if (end < 0) scanner.fail('this blob is never closed', at);
  if (/[^\s\da-f]/i.test(body)) scanner.fail('a blob holds only hexadecimal digits', at);
  scanner.index = end + 1;
  const pairs = body.replace(
    /(\S\S)|(\S)|\s+/g,
    (_, pair, single) => pair ?? (single === undefined ? '' : `0${single}`),
  );
  return { kind: 'numbers', element: 'byte', numbers: Array.from(bytesOfHex(pairs)) };
}
