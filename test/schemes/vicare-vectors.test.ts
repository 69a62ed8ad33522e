import { describe, expect, test } from 'vitest';
import { alloc, decode, show } from '../../src/index.js';
import { start } from '../gc/traits-support.js';
import { constants, VICARE_SIZES, wordsOf } from './support.js';

describe.each(VICARE_SIZES)('the vector page on %s', (scheme, wordsize) => {
  const fix = (n) => BigInt(n * wordsize);
  const c = constants(scheme);

  test('a reference is the address of the block with the vector tag in its 3 low bits', () => {
    const { root, objects } = alloc('vector', [3], { scheme });
    expect([BigInt(root) & 7n, BigInt(root) & ~7n]).toEqual([5n, BigInt(objects[0].address)]);
    expect(c).toMatchObject({ vector_tag: 5, vector_mask: 7 });
  });

  test('the first word is the length as a fixnum, and a word for each slot follows', () => {
    const report = show('#(10 20 30)', { scheme });
    expect(wordsOf(report)).toEqual([3, 10, 20, 30].map(fix));
    expect(report.objects[0].words.map(({ name }) => name)).toEqual(['length', 'slot 0', 'slot 1', 'slot 2']);
  });

  test.each([0, 1, 2, 3, 8, 1000])('the length of %i slots, read raw, is the bytes in the data area', (length) => {
    const report = alloc('vector', [length], { scheme });
    expect(Number(wordsOf(report)[0])).toBe(report.objects[0].bytes.payload);
  });

  test("an index, read raw, is its slot's offset in the data area", () => {
    const { datum, machine } = start(scheme);
    const vector = Number(datum('#(a b c d)').word);
    expect(machine.print(machine.memory.word(vector + c.off_vector_data + Number(datum('2').word)))).toBe('c');
  });

  test('the size is aligned to two words, so an even length has a pad word that the page leaves out', () => {
    const blocks = [0, 1, 2, 3, 4].map((length) => alloc('vector', [length], { scheme }).objects[0]);
    expect(blocks.map(({ size }) => size / wordsize)).toEqual([2, 2, 4, 4, 6]);
    expect(blocks.map(({ words }) => words.at(-1).role === 'padding')).toEqual([true, false, true, false, true]);
  });

  test('blocks have 3 clear address bits on 32 bits, and 4 on 64', () => {
    const { objects } = show('#(#() #(1) #(1 2) "x" #(3))', { scheme });
    expect(objects.map(({ address }) => Number(address) % (2 * wordsize))).toEqual([0, 0, 0, 0, 0, 0]);
  });

  test('the greatest fixnum bounds the length, and memory gives out long before', () => {
    const greatest = wordsize === 4 ? 2n ** 29n - 1n : 2n ** 60n - 1n;
    expect(show(String(greatest), { scheme }).type).toBe('fixnum');
    expect(show(String(greatest + 1n), { scheme }).type).toBe('bignum');
    expect(() => alloc('vector', [greatest + 1n], { scheme })).toThrow(
      `the most is ${greatest.toLocaleString('en-US')}`,
    );
    expect(() => alloc('vector', [2 ** 29 - 1], { scheme })).toThrow(/takes [\d,]+ bytes/);
  });

  test('allocation without initialising leaves what memory held; cleaning gives fixnum zeros', () => {
    const ones = BigInt.asUintN(8 * wordsize, -1n);
    expect(wordsOf(alloc('vector', [3], { scheme, noInit: true }))).toEqual([fix(3), ones, ones, ones]);
    expect(wordsOf(alloc('vector', [3], { scheme }))).toEqual([fix(3), 0n, 0n, 0n]);
  });

  test('the collector follows whatever an uninitialised slot holds', () => {
    const process = start(scheme);
    process.datum('#(#(1 2 3))').drop();
    process.minor();
    process.alloc('vector 1', { noInit: true });
    expect(process.minor().copiedObjects).toBe(2);
  });

  test("the page's stores and loads work through the off_ constants", () => {
    const { alloc: make, machine } = start(scheme);
    const vector = make('vector 3');
    const ref = (offset) => Number(vector.word) + offset;
    for (const [i, n] of [10, 20, 30].entries()) machine.memory.setWord(ref(c.off_vector_data + i * wordsize), fix(n));
    expect([vector.text, machine.memory.word(ref(c.off_vector_length))]).toEqual(['#(10 20 30)', fix(3)]);
  });

  test('each off_ constant is its disp_ less the tag, and both are shown beside the word', () => {
    const [length, data] = alloc('vector', [1], { scheme }).objects[0].words;
    expect(length.constants).toEqual({ disp_vector_length: 0, off_vector_length: -5 });
    expect(data.constants).toEqual({ disp_vector_data: wordsize, off_vector_data: wordsize - 5 });
    expect(c).toMatchObject({ ...length.constants, ...data.constants });
  });

  test('a vector is a vector tag whose first word is a fixnum, and nothing else is', () => {
    for (const datum of ['#()', '#(1)', 'a', '1.5', '1/3', '#S(p :x 1)', '"text"', '(1)', '100000000000000000000']) {
      const report = show(datum, { scheme });
      const isVector = (BigInt(report.root) & 7n) === 5n && wordsOf(report)[0] % BigInt(wordsize) === 0n;
      expect([datum, report.type === 'vector']).toEqual([datum, isVector]);
    }
    const { readings } = decode([fix(3)], { scheme }).words[0];
    expect(readings.map(({ type, block }) => block ?? type)).toEqual(expect.arrayContaining(['fixnum', 'vector']));
  });

  test('its stores omit the barrier, which is safe only while the vector is in the nursery', () => {
    const { alloc: make, storeFresh, minor } = start(scheme);
    const vector = make('vector 1');
    storeFresh(vector, 0, '(1)', { barrier: false });
    minor();
    expect(vector.text).toBe('#((1))');
    storeFresh(vector, 0, '(2)', { barrier: false });
    expect(minor().copiedObjects).toBe(0);
  });
});
