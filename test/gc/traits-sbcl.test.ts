import { describe, expect, test } from 'vitest';
import { inMemoryOrder, KIB, MIB, start } from './traits-support.js';

describe.each([
  ['sbcl', 2n, 32 * KIB],
  ['sbcl:32', 4n, 4 * KIB],
])('%s', (scheme, one, pageBytes) => {
  test('a moved object holds 1 and its new reference, and stays readable', () => {
    const { datum, words, minor } = start(scheme);
    const [vector, pair] = [datum('#(1 2)'), datum('(3 . 4)')];
    const old = [vector.address, pair.address];
    minor();
    expect(words(old[0], 4)).toEqual([1n, vector.word, one, 2n * one]);
    expect(words(old[1], 2)).toEqual([1n, pair.word]);
  });

  test('cdr chains are contiguous, and the rest is breadth-first', () => {
    const { datum, minor } = start(scheme);
    const root = datum('(((1) 2) (3))');
    minor();
    expect(inMemoryOrder(root)).toEqual(['(((1) 2) (3))', '((3))', '((1) 2)', '(2)', '(3)', '(1)']);
  });

  test.each([
    ['pair', scheme === 'sbcl' ? 'cons' : 'mixed', 'cons'],
    ['vector 2', 'mixed', 'boxed'],
    ['struct point x', 'mixed', 'boxed'],
    ['string a', 'mixed', 'unboxed'],
    ['flonum 1.5', 'mixed', 'unboxed'],
    ['symbol a', 'mixed', 'small mixed'],
    ['weak 1', 'mixed', 'small mixed'],
    ['code 16', 'code', 'code'],
  ])('%s is born on a %s page and copied to a %s one', (subject, born, copied) => {
    const { alloc, minor } = start(scheme);
    const root = alloc(subject);
    expect(root.area).toMatchObject({ name: born, bytes: pageBytes });
    minor();
    expect(root.area.name).toBe(copied);
  });

  test('every second collection promotes, and a full one ends in generation 5', () => {
    const { datum, minor, full } = start(scheme);
    const root = datum('(1)');
    expect([minor, minor, minor, full, full].map((collect) => collect() && root.generation)).toEqual([0, 1, 1, 5, 5]);
  });

  test('a C variable pins just its object: live neighbours move out and dead ones go', () => {
    const { datum, weak, full, machine } = start(scheme);
    const [live, dead, local] = [datum('#(1)'), datum('#(2)'), datum('#((3))').unregister()];
    const [witness, before] = [weak(dead), live.address];
    dead.drop();
    expect(full()).toMatchObject({ keptObjects: 1, copiedObjects: 3 });
    expect([local.text, local.area.flags, local.generation]).toEqual(['#((3))', ['pinned'], 5]);
    expect([live.text, live.address === before]).toEqual(['#(1)', false]);
    expect(machine.object(witness.object.word('target'))).toBeUndefined();
  });

  test('a pinned page is freed once nothing pins it', () => {
    const { datum, full, heap } = start(scheme);
    datum('#(1)').drop();
    const local = datum('#(2)').unregister();
    full();
    local.drop();
    full();
    expect([heap.areas(), heap.usedBytes()]).toEqual([[], 0]);
  });

  test('when a key moves the rehash flag becomes 1 and the header stays', () => {
    const { alloc, datum, words, minor } = start(scheme);
    const [moving, still] = [alloc('hash-vector 1'), alloc('hash-vector 1')];
    still.set(2, datum('7'));
    const header = words(moving.address, 1);
    minor();
    expect([moving.object.word(1), still.object.word(1), words(moving.address, 1)]).toEqual([one, 0n, header]);
  });

  test('a store with the barrier keeps a young object, and is remembered until that is as old', () => {
    const { alloc, storeFresh, minor } = start(scheme);
    const old = alloc('pair');
    minor();
    minor();
    storeFresh(old, 'car', '(1)');
    minor();
    expect([old.text, old.area.flags]).toEqual(['((1) . 0)', ['dirty']]);
    minor();
    expect([old.text, old.area.flags]).toEqual(['((1) . 0)', []]);
  });
});

test('a marked card covers 1024 bytes of a vector, and a store outside it is lost', () => {
  const { alloc, storeFresh, minor, full, heap, machine } = start('sbcl');
  const old = alloc('vector 1000');
  full();
  storeFresh(old, 0, '(1)');
  storeFresh(old, 125, '(2)', { barrier: false });
  const lost = storeFresh(old, 126, '(3)', { barrier: false });
  minor();
  expect([0, 125].map((i) => machine.print(old.object.word(i)))).toEqual(['(1)', '(2)']);
  expect([old.object.word(126), heap.holds(Number(lost) - 7)]).toEqual([lost, false]);
});

test('on 32 bits page protection notices a plain store', () => {
  const { alloc, storeFresh, minor, full } = start('sbcl:32');
  const old = alloc('vector 1');
  full();
  storeFresh(old, 0, '(1)', { barrier: false });
  expect([minor().copiedObjects, old.text]).toEqual([1, '#((1))']);
});

test('a marked card sticks while a C variable points into it', () => {
  const { alloc, minor, full } = start('sbcl');
  const [held, plain] = [alloc('vector 1'), alloc('pair')];
  full();
  held.unregister().set(0, plain);
  plain.set('car', held);
  minor();
  expect([held.area.flags, plain.area.flags]).toEqual([['dirty'], []]);
});

test('the gap before a pinned object becomes a filler: its word count in the top half, widetag 0x6d', () => {
  const { alloc, words, minor } = start('sbcl');
  const [first, , second] = [alloc('vector 2').unregister(), alloc('vector 8'), alloc('vector 2').unregister()];
  minor();
  expect(words(first.address + 32, 1)).toEqual([(10n << 32n) | 0x6dn]);
  expect(second.area).toMatchObject({ usedBytes: 64, wastedBytes: 32 * KIB - 64 });
});

test('a cons page holds 2032 cells', () => {
  const { alloc } = start('sbcl');
  const pairs = Array.from({ length: 2033 }, () => alloc('pair'));
  expect(pairs[2031].area).toMatchObject({ start: pairs[0].address, usedBytes: 2032 * 16, wastedBytes: 256 });
  expect(pairs[2032].address - pairs[0].address).toBe(32 * KIB);
});

test('a simple vector of 16,382 elements stays, and one of 16,380 moves', () => {
  const { alloc, storeFresh, full, machine } = start('sbcl');
  const roots = [alloc('vector 16382'), alloc('vector 16380')];
  const before = roots.map(({ address }) => address);
  storeFresh(roots[0], 16_381, '(1)');
  full();
  expect(roots.map(({ address }, i) => address === before[i])).toEqual([true, false]);
  expect([roots[0].area.flags, machine.print(roots[0].object.word(16_381))]).toEqual([['large'], '(1)']);
});

test('a weak pointer has the header 0x159, and breaks to the unbound marker 9', () => {
  const { datum, weak, words, minor } = start('sbcl');
  const [live, dead] = [datum('(1)'), datum('(2)')];
  const pointers = [weak(live), weak(dead)];
  dead.drop();
  minor();
  expect(pointers.flatMap(({ address }) => words(address, 2))).toEqual([0x159n, live.word, 0x159n, 9n]);
});

test.each([
  [{}, 53_687_091],
  [{ heap: 100 * MIB }, 5 * MIB],
])('with sizes %j a collection is due after %i bytes', (sizes, due) => {
  const { churn, heap } = start('sbcl', sizes);
  churn(`bytevector ${MIB - 16}`, Math.floor(due / MIB));
  expect(heap.collections).toHaveLength(0);
  churn(`bytevector ${MIB - 16}`, 1);
  expect(heap.collections).toHaveLength(1);
});

test('2,000 byte vectors of 16,384 elements take 16,400 bytes and a page each', () => {
  const { alloc, full, heap } = start('sbcl');
  for (let i = 0; i < 2000; i++) alloc('bytevector 16384');
  const expectPages = (name) => {
    const pages = heap.areas().map(({ name, bytes, usedBytes }) => ({ name, bytes, usedBytes }));
    expect(pages).toEqual(Array(2000).fill({ name, bytes: 32 * KIB, usedBytes: 16_400 }));
  };
  expectPages('mixed');
  full();
  expectPages('unboxed');
  expect(heap.areas().reduce((sum, { wastedBytes }) => sum + wastedBytes, 0)).toBe(2000 * 16_368);
});
