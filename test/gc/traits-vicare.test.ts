import { describe, expect, test } from 'vitest';
import { runWorkload } from '../../src/index.js';
import { inMemoryOrder, KIB, MIB, start } from './traits-support.js';

const PAGE = 4096;

describe.each([
  ['vicare', 8, 0xffff_ffff_ffff_ffffn, 510, 8 * MIB],
  ['vicare:32', 4, 0xffff_ffffn, 1022, 4 * MIB],
])('%s', (scheme, wordBytes, ones, largeSlots, nurseryBytes) => {
  const fix = (n) => BigInt(n * wordBytes);
  /** A code object has six words before its data. */
  const codeOf = (bytes) => `code ${bytes - 6 * wordBytes}`;

  test('a moved object holds all ones, then its new reference, then what it held', () => {
    const { datum, words, minor } = start(scheme);
    const [vector, pair] = [datum('#(1 2 3)'), datum('(4 . 5)')];
    const old = [vector.address, pair.address];
    minor();
    expect(words(old[0], 4)).toEqual([ones, vector.word, fix(2), fix(3)]);
    expect(words(old[1], 2)).toEqual([ones, pair.word]);
  });

  test('a cdr chain is copied into adjacent cells, and the cars wait', () => {
    const { datum, minor } = start(scheme);
    const root = datum('((1 2) (3) 4)');
    minor();
    expect(inMemoryOrder(root)).toEqual(['((1 2) (3) 4)', '((3) 4)', '(4)', '(1 2)', '(2)', '(3)']);
  });

  test("the end of a chain, and a ratio's parts, are copied at once", () => {
    const { datum, minor } = start(scheme);
    const [chain, numbers] = [datum('(#(1) . #(2))'), datum('#(1/100000000000000000000 2.5)')];
    minor();
    expect(inMemoryOrder(chain, 'vector')).toEqual(['#(2)', '#(1)']);
    const ratio = numbers.object.follow(0);
    expect(ratio.follow('denominator').address).toBe(ratio.address + 4 * wordBytes);
  });

  test('fresh memory is all ones; a copy has its pad word and the rest of its page zeroed', () => {
    const { alloc, words, minor } = start(scheme);
    const vector = alloc('vector 2');
    expect(words(vector.address, 5)).toEqual([fix(2), 0n, 0n, ones, ones]);
    minor();
    expect(words(vector.address, 5)).toEqual([fix(2), 0n, 0n, 0n, 0n]);
  });

  test('the nursery is reused without clearing', () => {
    const { alloc, datum, minor } = start(scheme);
    datum('#(1 2 3)').drop();
    minor();
    expect(alloc('vector 3', { noInit: true }).text).toBe('#(1 2 3)');
  });

  test('the first collection comes two pages short of the end of the nursery', () => {
    const { machine, heap } = start(scheme);
    runWorkload(machine, `churn:${(nurseryBytes - 2 * PAGE) / (2 * wordBytes)}`);
    expect(heap.collections).toHaveLength(0);
    runWorkload(machine, 'churn:1');
    expect(heap.collections).toHaveLength(1);
  });

  test('a request too big for the nursery gets a bigger nursery', () => {
    const { area } = start(scheme, { nursery: 64 * KIB }).alloc(`bytevector ${MIB}`);
    expect(area.name).toBe('nursery');
    expect(area.bytes).toBeGreaterThan(MIB);
  });

  test('collections 4, 16, 64 and 256 reach generations 1 to 4, and every survivor lands one above', () => {
    const { datum, machine } = start(scheme);
    const landed = Array.from({ length: 256 }, () => {
      const fresh = datum('(1)');
      machine.collect('auto');
      return fresh.generation;
    });
    expect(landed.slice(0, 16)).toEqual([1, 1, 1, 2, 1, 1, 1, 2, 1, 1, 1, 2, 1, 1, 1, 3]);
    expect([31, 63, 127, 255].map((n) => landed[n])).toEqual([3, 4, 4, 4]);
    expect(machine.heap.collections.flatMap(({ kind }, n) => (kind === 'full' ? [n] : []))).toEqual([255]);
  });

  test.each([
    ['pair', 'nursery', 'pairs'],
    ['vector 1', 'nursery', 'pointers'],
    ['struct point x', 'nursery', 'pointers'],
    ['closure 1', 'nursery', 'pointers'],
    ['port', 'nursery', 'pointers'],
    ['symbol a', 'nursery', 'symbols'],
    ...[
      'string a',
      'bytevector 1',
      'flonum 1.5',
      'bignum 100000000000000000000',
      'ratio 1 3',
      'complex 1 2',
      'complex 1.5 2.5',
      'pointer 16',
    ].map((subject) => [subject, 'nursery', 'data']),
    ['weak 1', 'weak', 'weak'],
    ['code 16', 'code', 'code'],
  ])('%s is born in %s and copied to %s', (subject, born, copied) => {
    const { alloc, minor } = start(scheme);
    const root = alloc(subject);
    expect(root.area).toMatchObject({ name: born, generation: 0 });
    minor();
    expect(root.area).toMatchObject({ name: copied, generation: 1 });
  });

  test('each collection takes fresh pages', () => {
    const { datum, minor } = start(scheme);
    const first = datum('(1)');
    minor();
    const second = datum('(2)');
    minor();
    expect([first.address % PAGE, second.address % PAGE]).toEqual([0, 0]);
    expect(first.area.wastedBytes).toBe(PAGE - 2 * wordBytes);
  });

  test('a vector of a page is copied once; a smaller one, and any other type, every time', () => {
    const { alloc, full } = start(scheme);
    const roots = [`vector ${largeSlots}`, `vector ${largeSlots - 1}`, 'bytevector 50000'].map((each) => alloc(each));
    const moves = () => {
      const before = roots.map(({ address }) => address);
      full();
      return roots.map(({ address }, i) => address !== before[i]);
    };
    expect([moves(), moves()]).toEqual([
      [true, true, true],
      [false, true, true],
    ]);
    expect(roots.map(({ area }) => area.flags)).toEqual([['large'], [], []]);
  });

  test('a large vector that stays keeps its contents alive, and changes generation', () => {
    const { alloc, storeFresh, minor, full, machine } = start(scheme);
    const large = alloc('vector 5000');
    minor();
    storeFresh(large, 4999, '(young)');
    expect(full()).toMatchObject({ keptObjects: 1 });
    expect([large.generation, machine.print(large.object.word(4999))]).toEqual([4, '(young)']);
  });

  test('the barrier dirties a page, which stays dirty while it points to a younger generation', () => {
    const { alloc, storeFresh, minor, full } = start(scheme);
    const old = alloc('vector 1');
    full();
    expect(old.area.flags).toEqual([]);
    storeFresh(old, 0, '(1)');
    expect(minor().copiedObjects).toBe(1);
    expect([old.text, old.area.flags]).toEqual(['#((1))', ['dirty']]);
    full();
    expect([old.text, old.area.flags]).toEqual(['#((1))', []]);
  });

  test('a card that points to generation 1 is a root when that is collected', () => {
    const { alloc, storeFresh, full, machine } = start(scheme);
    const old = alloc('vector 1');
    full();
    storeFresh(old, 0, '(1)');
    const copied = [1, 2, 3].map(() => machine.collect('auto').copiedObjects);
    expect([copied, old.text]).toEqual([[1, 0, 1], '#((1))']);
  });

  test('a store without the barrier is lost, unless another store dirtied the same page', () => {
    const { alloc, storeFresh, minor, full, heap, machine } = start(scheme);
    const old = alloc('vector 3000');
    full();
    storeFresh(old, 0, '(1)');
    storeFresh(old, 400, '(2)', { barrier: false });
    const lost = storeFresh(old, 2999, '(3)', { barrier: false });
    minor();
    expect([0, 400].map((i) => machine.print(old.object.word(i)))).toEqual(['(1)', '(2)']);
    expect([old.object.word(2999), heap.holds(Number(lost) - 1)]).toEqual([lost, false]);
  });

  test("a weak pair's car follows a live target and becomes 0x8f for a dead one; its cdr is strong", () => {
    const { datum, weak, storeFresh, minor, machine } = start(scheme);
    const [live, dead] = [datum('(1)'), datum('(2)')];
    const [toLive, toDead] = [weak(live), weak(dead)];
    storeFresh(toDead, 'cdr', '#(3)');
    dead.drop();
    minor();
    expect([toLive.object.word('target'), toDead.object.word('target')]).toEqual([live.word, 0x8fn]);
    expect(machine.print(toDead.object.word('cdr'))).toBe('#(3)');
  });

  test('on a dirty card of an older weak page the car is strong', () => {
    const { alloc, storeFresh, minor, full, machine } = start(scheme);
    const old = alloc('weak 0');
    full();
    storeFresh(old, 'target', '(1)');
    minor();
    expect(machine.print(old.object.word('target'))).toBe('(1)');
    full();
    expect(old.object.word('target')).toBe(0x8fn);
  });

  test('after a misfit the boot loader goes on in the roomier page, and the tail of the other is lost', () => {
    const { alloc, heap } = start(scheme);
    heap.booting = true;
    const [a, b, c, d, e] = [1024, 3584, 2048, 2048, 512].map((bytes) => alloc(codeOf(bytes)));
    expect([c.address - a.address, e.address - d.address]).toEqual([1024, 2048]);
    expect([a, b, d].map(({ address }) => address % PAGE)).toEqual([0, 0, 0]);
    expect([a, b].map(({ area }) => area.wastedBytes)).toEqual([1024, 512]);
  });

  test('small code made at run time gets a page, and its first collection packs it', () => {
    const { alloc, minor } = start(scheme);
    const [a, b] = [alloc(codeOf(64)), alloc(codeOf(64))];
    expect([a.address % PAGE, b.address % PAGE]).toEqual([0, 0]);
    minor();
    expect(b.address - a.address).toBe(64);
  });

  test("a closure's entry point follows its code", () => {
    const { alloc, full } = start(scheme);
    const closure = alloc('closure 2');
    const before = closure.object.word('entry point');
    full();
    expect(closure.object.word('entry point')).not.toBe(before);
    expect(closure.object.follow('entry point').fixnum('free variables')).toBe(2);
  });
});
