import { describe, expect, test } from 'vitest';
import { decode, runWorkload } from '../../src/index.js';
import { inMemoryOrder, KIB, MIB, start } from './traits-support.js';

test.each([
  ['chicken', (address) => (1n << 63n) | (address >> 1n)],
  ['chicken:32', (address) => (1n << 31n) | (address >> 1n)],
  ['chicken@manual', (address) => (1n << 63n) | address],
  ['chicken@manual:32', (address) => (1n << 31n) | address],
])('%s: only the header of a moved object changes, to its new address with the top bit', (scheme, markOf) => {
  const { datum, words, minor } = start(scheme);
  const pair = datum('(1 . 2)');
  const old = pair.address;
  minor();
  expect(words(old, 3)).toEqual([markOf(pair.word), 3n, 5n]);
});

test.each([
  ['chicken', '0x80003FF6B31ED8D0', '0x7fed663db1a0'],
  ['chicken@manual:32', '0xB7001001', '0xb7001000'],
])('%s reads the forwarding word %s as %s', (scheme, word, address) => {
  const { readings } = decode([word], { scheme }).words[0];
  expect(readings.find(({ type }) => type === 'forwarding').text).toContain(address);
});

test('on 32 bits a flonum whose header would land on a multiple of 8 gets the hole word before it', () => {
  const { datum, words, minor } = start('chicken:32');
  const root = datum('#(1.5 2.5 (3))');
  minor();
  const [first, second] = [root.object.follow(0), root.object.follow(1)];
  expect([first.address - root.address, second.address - first.address]).toEqual([20, 16]);
  expect([first, second].map(({ address }) => words(address - 4, 1)[0])).toEqual([0xffff_fffen, 0xffff_fffen]);
  expect(root.text).toBe('#(1.5 2.5 (3))');
});

test.each(['chicken', 'chicken:32'])('%s leaves no hole where the data are aligned without one', (scheme) => {
  const { datum, minor, wordBytes } = start(scheme);
  const root = datum('(1.5 . 2)');
  minor();
  expect(root.object.follow('car').address - root.address).toBe(3 * wordBytes);
});

describe.each([
  ['chicken', MIB],
  ['chicken:32', 256 * KIB],
])('%s', (scheme, stackBytes) => {
  const halfBytes = ({ heap }) => heap.areas()[1].bytes;

  test('objects are born down the stack, and the heap starts at its size', () => {
    const process = start(scheme);
    const [first, second] = [process.alloc('pair'), process.alloc('pair')];
    expect(first.address - second.address).toBe(3 * process.wordBytes);
    expect([first.area.name, first.area.bytes, 2 * halfBytes(process)]).toEqual(['stack', stackBytes, stackBytes]);
  });

  test('the order is plain breadth-first, so cells interleave with elements', () => {
    const { datum, minor } = start(scheme);
    const root = datum('((1 2) (3) 4)');
    minor();
    expect(inMemoryOrder(root)).toEqual(['((1 2) (3) 4)', '(1 2)', '((3) 4)', '(2)', '(3)', '(4)']);
  });

  test('a minor appends to fromspace and leaves its garbage; a major moves everything', () => {
    const { alloc, minor, full, wordBytes } = start(scheme);
    const [kept, dropped] = [alloc('pair'), alloc('pair')];
    minor();
    const promoted = kept.address;
    dropped.drop();
    const late = alloc('pair');
    expect(minor()).toMatchObject({ kind: 'minor', copiedObjects: 1, freedBytes: 0 });
    expect([kept.address, late.address - promoted, late.area.name]).toEqual([promoted, 6 * wordBytes, 'fromspace']);
    expect(full()).toMatchObject({ copiedObjects: 2, freedBytes: 3 * wordBytes });
    expect(kept.address).not.toBe(promoted);
  });

  test('a full stack causes a minor, which turns into a major when it fills fromspace', () => {
    const { machine, heap, wordBytes } = start(scheme);
    const stackful = Math.ceil(stackBytes / (3 * wordBytes));
    runWorkload(machine, `churn:${stackful}`);
    runWorkload(machine, `list:${stackful}`);
    expect(heap.collections.map(({ kind, cause }) => `${kind} ${cause}`)).toEqual([
      'minor allocation',
      'full allocation',
    ]);
  });

  test('the mutation log is the first root of a minor', () => {
    const { alloc, datum, storeFresh, minor } = start(scheme);
    const old = alloc('vector 1');
    minor();
    const rooted = datum('(1)');
    storeFresh(old, 0, '(2)');
    minor();
    expect(old.text).toBe('#((2))');
    expect(old.object.follow(0).address).toBeLessThan(rooted.address);
  });

  test('a slot that was not logged still points into the stack, which later objects overwrite', () => {
    const { alloc, datum, storeFresh, minor } = start(scheme);
    const old = alloc('vector 1');
    minor();
    const lost = storeFresh(old, 0, '(1)', { barrier: false });
    minor();
    datum('(2)');
    expect([old.object.word(0), old.text]).toEqual([lost, '#((2))']);
  });

  test('a major needs no log', () => {
    const { alloc, storeFresh, minor, full } = start(scheme);
    const old = alloc('vector 1');
    minor();
    storeFresh(old, 0, '(1)', { barrier: false });
    full();
    expect([old.text, old.object.follow(0).address > old.address]).toEqual(['#((1))', true]);
  });

  test('each major doubles the heap until 4 MiB of a half are free', () => {
    const process = start(scheme, { heap: 2 * MIB });
    process.alloc('pair');
    const halves = [1, 2, 3, 4].map(() => process.full() && halfBytes(process) / MIB);
    expect(halves).toEqual([2, 4, 8, 8]);
  });

  test('the eleventh major in a row below a quarter halves it, as long as that margin holds', () => {
    const process = start(scheme, { heap: 32 * MIB });
    process.alloc('pair');
    const halves = Array.from({ length: 30 }, () => process.full() && halfBytes(process) / MIB);
    expect(halves).toEqual([...Array(10).fill(16), ...Array(20).fill(8)]);
  });

  test('a vector too big for the stack forces a collection, is built in the heap, and moves at each major', () => {
    const { alloc, heap, minor, full, machine } = start(scheme);
    const big = alloc('vector 200000', { fill: { text: '(1)' } });
    const born = big.address;
    expect([big.area.name, heap.collections.length]).toEqual(['fromspace', 1]);
    minor();
    expect([big.address, heap.generationOf(big.object.follow(199_999).address)]).toEqual([born, 1]);
    full();
    expect([big.address === born, machine.print(big.object.word(0))]).toEqual([false, '(1)']);
  });

  test.each(['minor', 'full'])('after a %s collection a weak locative follows a live target, or holds 0', (request) => {
    const { datum, weak, machine, wordBytes } = start(scheme);
    const [live, dead] = [datum('#(1)'), datum('#(2)')];
    const locatives = [weak(live), weak(dead)];
    dead.drop();
    machine.collect(request);
    expect(locatives.map(({ object }) => object.word('target'))).toEqual([live.word + BigInt(wordBytes), 0n]);
  });

  test('the symbol table is strong in a minor and weak in a major', () => {
    const { datum, minor, full } = start(scheme);
    datum('forgotten').drop();
    expect([minor().copiedObjects, full().copiedObjects]).toEqual([2, 0]);
  });
});
