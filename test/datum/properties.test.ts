import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { makeComplex, makeRatio } from '../../src/datum/arithmetic.js';
import { constant, EMPTY, float, integer, list, symbol, text } from '../../src/datum/datum.js';
import { print } from '../../src/datum/printer.js';
import { readAll, readOne } from '../../src/datum/reader.js';
import { decodeText } from '../../src/node/text-encodings.js';
import { LayoutError } from '../../src/support/errors.js';
import { defaultLimits } from '../../src/support/limits.js';
import { everyDialect, fuzzFactor, rawControl } from './dialects.js';

const options = { timeout: 60_000 * fuzzFactor };
const check = (runs, arbitrary, body) =>
  fc.assert(fc.property(arbitrary, body), { seed: 6, numRuns: runs * fuzzFactor });

const awkward = [
  ...'aAeEiInNtTxX019+-./:#|\\"\';,`@()[]{} \n\t\0\x1b\x7f\x85\xa0éßµς²ﬁ\u0301“\u202e\ufeff😀\ud800\udcff',
];
const words = fc.string({ unit: fc.constantFrom(...awkward), maxLength: 5 });

function data(dialect) {
  const lisp = dialect.family === 'lisp';
  const names = words.filter((name) => name !== 'T');
  const double = fc.double().map((value) => float(value));
  const exact = fc.oneof(
    fc.integer(),
    fc.bigInt().map(integer),
    fc.tuple(fc.bigInt(), fc.bigInt({ min: 1n })).map((parts) => makeRatio(...parts)),
  );
  const real = fc.oneof(exact, double, lisp ? fc.float().map((value) => float(value, 'single')) : double);
  const numbers = (element, item) =>
    fc.array(item, { maxLength: 4 }).map((items) => ({ kind: 'numbers', element, numbers: items }));
  const atom = fc.oneof(
    real,
    fc.tuple(real, real).map((parts) => makeComplex(...parts, dialect)),
    words.map(text),
    names.map((name) => symbol(name)),
    words.map((name) => symbol(name, 'uninterned')),
    words.map((name) => (dialect.keywords === 'none' ? text(name) : symbol(name, 'keyword'))),
    fc.tuple(words, words).map(([name, owner]) => (lisp ? { ...symbol(name), package: owner } : text(name))),
    fc
      .oneof(fc.nat(300), fc.nat(0xd7ff), fc.integer({ min: 0xe000, max: 0x10ffff }))
      .map((code) => ({ kind: 'char', code })),
    fc.constantFrom('empty', 'true', 'eof', 'void', 'unbound', 'broken', lisp ? 'empty' : 'false').map(constant),
    fc.oneof(
      numbers('bit', fc.nat(1)),
      numbers('byte', fc.nat(255)),
      numbers('s32', fc.integer()),
      numbers('f32', fc.float()),
    ),
  );
  const array = ([dimensions, item]) => ({
    kind: 'array',
    dimensions,
    items: Array(dimensions.reduce((a, b) => a * b, 1)).fill(item),
  });
  return fc.letrec((tie) => ({
    items: fc.array(tie('datum'), { maxLength: 3 }),
    datum: fc.oneof(
      { maxDepth: 3 },
      atom,
      fc.tuple(tie('items'), atom).map(([items, tail]) => list(items, tail)),
      fc
        .tuple(fc.constantFrom('quote', 'unquote', 'unsyntax'), tie('datum'))
        .map(([name, item]) => list([symbol(name), item], EMPTY)),
      tie('items').map((items) => ({ kind: 'vector', items })),
      fc
        .tuple(
          fc.array(fc.nat(2), { maxLength: 3 }).filter((shape) => shape.length !== 1),
          atom,
        )
        .map(array),
      fc
        .tuple(words, words, tie('datum'))
        .map(([name, field, item]) => ({ kind: 'struct', name, fields: [field], items: [item] })),
    ),
  })).datum;
}

const fragments = [
  ...awkward,
  ...'#1= #2= #1# #2# #( #3( #2A #0A #1A #A( #S( #c( #u8( #f32( #* #4* #$ #{ #_" #" #; #| |# #\\ #! #: #e #i #x #36r'.split(
    ' ',
  ),
  ...'inf.0 nan.0 e400 d-320 e-45 99999999999999999999 \\x \\u'.split(' '),
  ' . ',
];
const samples = [
  '(a #1=(1 2.5 . #1#) #(x "s\\x41;" #\\a) #;b \'c `(,d ,@e))',
  '#1=#S(point :x #2=#2A((1 2) (3 4)) :y (#1# #2#))',
  '(#c(1/2 3d0) 1+2i 1@2 #e1.5e3 #xff |a b| p::q #:g k: #u8(1 2) #*10 #3(z) #A((0 1) T))',
];
const edit = fc.tuple(fc.nat(), fc.nat(4), fc.constantFrom('', ...fragments));
const mutate = (source, [at, removed, added]) => {
  const index = at % (source.length + 1);
  return source.slice(0, index) + added + source.slice(index + removed);
};
const mutants = fc.oneof(
  fc
    .tuple(fc.constantFrom(...samples), fc.array(edit, { maxLength: 4 }))
    .map(([source, edits]) => edits.reduce(mutate, source)),
  fc.string({ unit: fc.constantFrom(...fragments), maxLength: 8 }),
);

function answerOrClearError(action) {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof LayoutError)) throw error;
    expect(error.message).not.toMatch(rawControl);
    return [];
  }
}

describe.each(everyDialect)('%s', (_, dialect) => {
  test('what is printed reads back, and holds no control character', options, () => {
    check(1000, data(dialect), (datum) => {
      const printed = print(datum, dialect);
      expect(printed).not.toMatch(rawControl);
      expect(readOne(printed, dialect)).toEqual(datum);
    });
  });

  test('mutated text gives data that print and read back, or a clear error', options, () => {
    const limits = { ...defaultLimits, object: 2 ** 20, digits: 10_000 };
    check(3000, fc.tuple(mutants, fc.boolean()), ([source, positions]) => {
      for (const datum of answerOrClearError(() => readAll(source, dialect, { limits, positions }))) {
        const printed = print(datum, dialect);
        expect(printed).not.toMatch(rawControl);
        expect(print(readOne(printed, dialect), dialect)).toBe(printed);
        expect(print(datum, dialect, { maxLength: 9 }).length).toBeLessThanOrEqual(9);
      }
    });
  });

  test('the short cut for decimals agrees with the long way', options, () => {
    const digits = fc.stringMatching(/^\d{1,12}$/);
    const parts = fc.tuple(digits, digits, fc.constantFrom('e', 'd', 'F'), fc.integer({ min: -50, max: 25 }));
    check(500, parts, ([whole, fraction, marker, power]) => {
      const read = (sign) => answerOrClearError(() => readAll(`${sign}${whole}.${fraction}${marker}${power}`, dialect));
      expect(read('')).toEqual(read('+'));
    });
  });
});

test('any bytes give text or a clear error', options, () => {
  const marks = fc.constantFrom('', 'fffe', 'feff', 'efbbbf', 'fffe0000', '0000feff');
  check(2000, fc.tuple(marks, fc.uint8Array()), ([mark, bytes]) => {
    const decoded = answerOrClearError(() => [decodeText(Buffer.concat([Buffer.from(mark, 'hex'), bytes]), 'f')]);
    expect(decoded.join('')).not.toContain('\r');
  });
});
