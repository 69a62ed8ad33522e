import { describe, expect, test } from 'vitest';
import { makeRatio } from '../../src/datum/arithmetic.js';
import { EMPTY, float, list, opaque, symbol, text } from '../../src/datum/datum.js';
import { print } from '../../src/datum/printer.js';
import { readAll, readEach, readOne } from '../../src/datum/reader.js';
import { target } from '../../src/index.js';
import { defaultLimits } from '../../src/support/limits.js';
import { dialects, everyDialect } from './dialects.js';

const { vicare, chicken, cmucl, sbcl } = dialects;
const echo = (source, dialect) => print(readOne(source, dialect), dialect);

describe('meaning', () => {
  test.each([
    ['#(10 #\\a #t #f ())', sbcl, '#(10 #\\a T NIL NIL)'],
    ['(#vu8(1) #\\x41 a: #e1.5 #i1/2 #d1+2i)', cmucl, '(#u8(1) #\\A :A 3/2 0.5d0 #C(1 2))'],
    ['(#u8(1) #c(1 2) #\\Rubout #3r12 #2(a) nil)', vicare, '(#vu8(1) 1+2i #\\delete 5 #(a a) nil)'],
    ['#S(point :x 1 y: 2 z 3 :0 4)', chicken, '#S(point :x 1 :y 2 :z 3 :0 4)'],
    ['#s(point :x 1 y: 2 z 3 :0 4)', sbcl, '#S(POINT :X 1 :Y 2 :Z 3 :0 4)'],
    ['#1=#2=(a #1# . #2#)', chicken, '#1=(a #1# . #1#)'],
    ['#1=#S(node :next #1#)', vicare, '#1=#S(node :next #1#)'],
    ['(#1=(a) #2=b #2# #3=1.5 #3#)', chicken, '((a) b b 1.5 1.5)'],
    ['(1 . #1=(2 . (3)))', chicken, '(1 2 3)'],
    ['#!/usr/bin/env layout\n#!r6rs (1\u00a02)', vicare, '(1 2)'],
    ['(#\\“ "“x”") ; ‘x’', sbcl, '(#\\“ "“x”")'],
  ])('%s', (source, dialect, expected) => expect(echo(source, dialect)).toBe(expected));

  test('bytes in a CHICKEN string', () => {
    expect(readOne('"\\xff\\u03bb\\xce\\xbb\\xed\\xa0\\x80"', chicken)).toEqual(text('\udcffλλ\udced\udca0\udc80'));
  });

  test('a single is rounded once', () => {
    // Just above 1 + 2^-24, which is itself the nearest double, and a tie. SBCL reads 1.0000001.
    expect(readOne('1.00000005960464478', sbcl)).toEqual(float(1 + 2 ** -23, 'single'));
    expect(readOne('1.000000059604644775390625', sbcl)).toEqual(float(1, 'single'));
  });

  test('a symbol is one object, however spelled', () => {
    const [first, ...rest] = readAll('foo FOO |FOO| cl-user::foo', sbcl);
    for (const other of rest) expect(other).toBe(first);
    expect(new Set(readAll('#:foo #:foo :foo foo p::foo', sbcl)).size).toBe(5);
  });

  test('long ratios come to lowest terms', () => {
    const common = 11n ** 9000n;
    expect(makeRatio(3n ** 30000n * common, -(7n ** 17000n) * common)).toEqual({
      kind: 'ratio',
      numerator: -(3n ** 30000n),
      denominator: 7n ** 17000n,
    });
  });

  test('readEach is lazy', () => {
    const [first] = readEach('1 (', vicare);
    expect(first).toBe(1);
  });
});

describe.each(everyDialect)('positions in %s', (_, dialect) => {
  test('the words of scripts are symbols with their spelling', () => {
    const words = 'x=1 x=#t --fill store! eq? 1+ vicare@0.4 chicken:32 sbcl:32 chicken@manual:64 ./a.mjs'.split(' ');
    const read = readAll(words.join(' '), dialect, { positions: true });
    expect(read).toMatchObject(words.map((spelling) => ({ kind: 'symbol', spelling })));
  });

  test('lists, abbreviations and constants know where they start', () => {
    expect(readOne("\n (a\r\n  'b #t ())", dialect, { positions: true })).toMatchObject({
      position: { line: 2, column: 2 },
      items: [
        [2, 3],
        [3, 3],
        [3, 6],
        [3, 9],
      ].map(([line, column]) => ({ position: { line, column } })),
    });
    expect(EMPTY).not.toHaveProperty('position');
  });
});

describe('errors', () => {
  test.each([
    ['\n  (a (b)', 'f, line 2, column 3: this list is never closed'],
    ['#! x\n "abc', 'line 2, column 2: this string is never closed'],
    ['#| #| |#', 'comment is never closed'],
    ['a)', 'column 2: this ) closes nothing'],
    ['', 'found none'],
    ['1 2', 'column 3: expected one datum'],
    ['(1 . 2 3)', 'exactly one datum'],
    ['( . 2)', 'a dot belongs'],
    ["(')", 'needs a datum'],
    ['“a”', '“ is a curly quote'],
    ['it’s', 'column 3: ’ is a curly quote'],
    ['#.(run)', 'evaluate'],
    ['#+x 1', 'features'],
    ['#<procedure>', 'cannot be read back'],
    ['#1#', 'no #1='],
    ['#1=#1#', 'only to itself'],
    ['(#1=a #1=b)', 'defined twice'],
    ['#u8(1 256)', 'item 2 of this u8 vector is not an integer from 0 to 255'],
    ['#2A((1) (2 3))', 'differ in length'],
    ['#1A#1=(1 . #1#)', 'needs lists'],
    ['#1(a b)', 'has 2 items'],
    ['#S(p :x)', 'has no value'],
    ['#\\no\x1bpe', 'unknown character name #\\no\\x1B;pe'],
    ['#xZ', 'not a number'],
    ['#e1e999999999', '--limit digits=N'],
    ['#e1e-999999999', '--limit digits=N'],
    ['#999999999999(a)', '--limit object=N'],
    ['#999999999999*1', '--limit object=N'],
    ['#999999999A()', '--limit nesting=N'],
  ])('%j', (source, message) => {
    for (const [, dialect] of everyDialect) expect(() => readOne(source, dialect, { source: 'f' })).toThrow(message);
  });

  test('those of one dialect', () => {
    expect(() => readOne('(1]', vicare)).toThrow('this ] should be ), to close line 1, column 1');
    expect(() => readOne('1e39', sbcl)).toThrow('too large for a single float');
    expect(() => readOne('1e-400', cmucl)).toThrow('too small');
    expect(() => readOne('(1, 2)', sbcl)).toThrow('separate items with spaces');
  });
});

describe('size', () => {
  const { nesting } = defaultLimits;

  test('nesting at the limit is read and printed, and no more', { timeout: 60_000 }, () => {
    const deep = `${'('.repeat(nesting)}1${')'.repeat(nesting)}`;
    expect(echo(deep, sbcl) === deep).toBe(true);
    expect(() => readOne('('.repeat(2 * nesting), sbcl)).toThrow('--limit nesting=N');
  });

  test('a million cells', { timeout: 60_000 }, () => {
    const long = `(${'1 '.repeat(1_000_000)}. 2)`;
    expect(echo(long, vicare) === long).toBe(true);
  });

  test('rows that labels multiply are counted', () => {
    const bomb = Array.from({ length: 40 }).reduce((row, _, i) => `(#${i}=${row} #${i}#)`, '(1)');
    const limits = { ...defaultLimits, object: 2 ** 20 };
    expect(() => readOne(`#41A${bomb}`, sbcl, { limits })).toThrow('--limit object=N');
  });
});

describe('printing', () => {
  test('stops at maxLength', () => {
    expect(print(readOne('#1000(abc)', vicare), vicare, { maxLength: 12 })).toBe('#(abc abc a…');
    expect(print(text('abcdefgh'), vicare, { maxLength: 10 })).toBe('"abcdefgh"');
    expect(print(text('😀😀😀😀'), vicare, { maxLength: 5 })).toBe('"😀…');
  });

  test('escapes control characters where a Lisp has no escapes', () => {
    const datum = list([text('a\n\\'), symbol('A\x1b', 'keyword'), opaque('x\x07', [1])]);
    expect(print(datum, sbcl)).toBe('(#"a\\n\\\\" #_":|A\\x1B;|" #<x\\x7; 1>)');
  });
});

test('symbols that differ in any one place are told apart, and equal ones are one', () => {
  const names = ['', 'x', 'é', 'long-prefix-', 'ééééééé'].flatMap((prefix) =>
    Array.from({ length: 3000 }, (_, i) => [`${prefix}n${i}`, `n${i}${prefix}z`]).flat(),
  );
  const read = readAll([...names, ...names].join(' '), target('chicken').model.scheme.dialect);
  expect(read.map(({ name }) => name)).toEqual([...names, ...names]);
  expect(new Set(read).size).toBe(names.length);
});
