import { describe, expect, test } from 'vitest';
import { alloc, show } from '../../src/index.js';
import { start } from '../gc/traits-support.js';
import { constants, likeliestReading, wordsOf } from './support.js';

const lowtagOf = (scheme, type, args) =>
  Number(BigInt(alloc(type, args, { scheme }).root) & (scheme === 'sbcl' ? 15n : 7n));

describe('the header-word page on cmucl', () => {
  const scheme = 'cmucl';
  const headerOf = (type, ...args) => wordsOf(alloc(type, args, { scheme }))[0];

  test('a pointer to a data block is a dual-word address and 111', () => {
    const { objects } = show('#("a" 1/3 1.5d0 #(1) "abc")', { scheme });
    expect(objects.map(({ address }) => Number(address) % 8)).toEqual(Array(6).fill(0));
    expect(objects.map(({ address, reference }) => Number(reference) - Number(address))).toEqual(Array(6).fill(7));
  });

  test('but functions, with 001, and instances, with 101, lead to headers too', () => {
    expect([lowtagOf(scheme, 'closure', [1]), lowtagOf(scheme, 'struct', ['p'])]).toEqual([1, 5]);
    expect([headerOf('closure', 1) & 3n, headerOf('struct', 'p') & 3n]).toEqual([2n, 2n]);
  });

  test('a header is 24 bits of data over a type byte', () => {
    const { fields } = show('1/3', { scheme }).objects[0].words[0];
    expect(fields.map(({ high, low }) => [high, low])).toEqual([
      [31, 8],
      [7, 0],
    ]);
  });

  test('its low tag is not always 010: type codes step by 4, so it alternates with 110', () => {
    expect([headerOf('bignum', 2 ** 29) & 0xffn, headerOf('ratio', 1, 3) & 0xffn]).toEqual([0x0an, 0x0en]);
    expect(constants(scheme)).toMatchObject({
      type_OtherImmediate0: 2,
      type_OtherImmediate1: 6,
      type_SimpleVector: 0x3a,
    });
  });

  test('only the low byte tells a header from a character', () => {
    const character = BigInt(show('#\\a', { scheme }).root);
    expect([character & 3n, character >> 8n]).toEqual([2n, 0x61n]);
    expect(likeliestReading(scheme, character)).toMatchObject({ type: 'char', text: '#\\a' });
    expect(likeliestReading(scheme, 0x610a)).toMatchObject({ type: 'header', block: 'bignum' });
  });

  test('the data are the words after the header, but a code header counts only its boxed words', () => {
    const data = [
      headerOf('symbol', 'a'),
      headerOf('bignum', 2n ** 70n),
      headerOf('struct', 'p', 'x', 'y'),
      headerOf('array', 2, 2),
    ];
    expect(data.map((header) => header >> 8n)).toEqual([5n, 3n, 3n, 8n]);
    expect(headerOf('code', 800)).toBe(headerOf('code', 8));
  });

  test.each([
    ['2/3', 0x20en],
    ['#c(2 3)', 0x21en],
  ])('%s has data 2, and a word for each part', (datum, header) => {
    expect(wordsOf(show(datum, { scheme }))).toEqual([header, 2n << 2n, 3n << 2n, 0n]);
  });

  test.each(['#(1 2 3)', '"abc"', '#*101', '#u8(1 2 3)'])('%s has data 0, and its length in the next word', (datum) => {
    const [header, length] = wordsOf(show(datum, { scheme }));
    expect([header >> 8n, length]).toEqual([0n, 3n << 2n]);
  });

  test('so a vector can be longer than 24 bits could say', () => {
    expect(
      start(scheme)
        .alloc(`bytevector ${2 ** 24}`)
        .object.word('length'),
    ).toBe(2n ** 26n);
  });

  test('but the length is a signed fixnum, which has 29 bits for it and not 30', () => {
    expect(() => alloc('bytevector', [2 ** 29], { scheme })).toThrow('the most is 536,870,911');
  });

  test('the key/value vector of a hash table has data 2, then the table and the empty marker', () => {
    const { words } = alloc('hash-vector', [1], { scheme }).objects[0];
    expect([words[0].value, words[2].holds]).toEqual(['0x23a', 'struct']);
    expect(words[3].holds).toContain('EMPTY-HASH-ENTRY');
    expect([0x3a, 0x23a, 0x33a].map((word) => likeliestReading(scheme, word).block)).toEqual([
      'vector',
      'hash-vector',
      'hash-vector',
    ]);
  });

  test.each([
    ['gencgc', 0x23an],
    ['cheney', 0x33an],
  ])('%s keeps its keys and values, and leaves the header %i', (collector, header) => {
    const { alloc: make, full, words, machine } = start(scheme, { collector });
    const vector = make('hash-vector 2');
    full();
    expect([2, 3, 4, 5].map((i) => machine.print(vector.object.word(i)))).toEqual(['(0)', '0', '(1)', '1']);
    expect(words(vector.address, 1)).toEqual([header]);
  });
});

test.each([
  ['cmucl', 2n],
  ['sbcl:32', 2n],
  ['sbcl', 1n],
])("on %s an array's fill pointer is where a vector has its length", (scheme, fixnumBits) => {
  const secondWord = (...args) => wordsOf(alloc(...args))[1] >> fixnumBits;
  expect(secondWord('array', [10], { scheme, fillPointer: 4 })).toBe(4n);
  expect([secondWord('array', [10], { scheme }), secondWord('vector', [10], { scheme })]).toEqual([10n, 10n]);
});

describe('the page does not describe 64-bit SBCL', () => {
  const scheme = 'sbcl';

  test('low tags have 4 bits', () => {
    const subjects = [
      ['struct', ['p']],
      ['pair', []],
      ['closure', [1]],
      ['vector', [1]],
    ];
    expect(subjects.map(([type, args]) => lowtagOf(scheme, type, args))).toEqual([3, 7, 11, 15]);
  });

  test('widetags end in 01, and fixnums have 63 bits', () => {
    expect(wordsOf(show('#(1 2)', { scheme }))).toEqual([0x89n, 4n, 2n, 4n]);
    expect(show(String(2n ** 62n - 1n), { scheme }).type).toBe('fixnum');
    expect(wordsOf(show(String(2n ** 62n), { scheme }))[0]).toBe(0x111n);
  });

  test('a key/value vector is told by flags from bit 16: address-hashing 2, hashing 4', () => {
    const flags = (type) => (wordsOf(alloc(type, [1], { scheme }))[0] >> 16n) & 7n;
    expect([flags('vector'), flags('hash-vector')]).toEqual([0n, 6n]);
  });

  test('but a ratio still has data 2, and the low byte still tells a header from a character', () => {
    expect(wordsOf(show('2/3', { scheme }))).toEqual([0x215n, 4n, 6n, 0n]);
    expect([0x215, BigInt(show('#\\a', { scheme }).root)].map((word) => likeliestReading(scheme, word).type)).toEqual([
      'header',
      'char',
    ]);
  });
});
