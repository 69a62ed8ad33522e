import { describe, expect, test } from 'vitest';
import { inMemoryOrder, KIB, start } from './traits-support.js';

const [NIL, T] = [0x2800_000bn, 0x2800_0027n];
/** The slots of a `hash-table` after its layout, in hash-new.lisp. */
const [NEEDING_REHASH, INDEX_VECTOR, NEXT_VECTOR] = [9, 11, 12];

describe.each(['cheney', 'gencgc'])('both collectors: %s', (collector) => {
  test('cdr chains are copied at once, and the rest breadth-first with all boxed types mixed', () => {
    const { datum, full } = start('cmucl', { collector });
    const root = datum('((1 2) #((3)) . #(4))');
    full();
    expect(inMemoryOrder(root)).toEqual([
      '((1 2) #((3)) . #(4))',
      '(#((3)) . #(4))',
      '(1 2)',
      '(2)',
      '#((3))',
      '#(4)',
      '(3)',
    ]);
  });

  test('the scan steps over a character, and over raw data that look like a reference', () => {
    const { datum, full, machine } = start('cmucl', { collector });
    const [garbage, root] = [datum('(0)'), datum('(#\\a #u32(0 0) (1))')];
    const [raw, { word }] = [() => root.object.follow('cdr').follow('car'), garbage];
    machine.memory.setWord(raw().slot(0), word);
    garbage.drop();
    expect(full().copiedObjects).toBe(5);
    expect(raw().word(0)).toBe(word);
  });

  test('a dead target sets a weak pointer to NIL and its broken slot to T', () => {
    const { datum, weak, minor } = start('cmucl', { collector });
    const [live, dead] = [datum('(1)'), datum('(2)')];
    const pointers = [weak(live), weak(dead)];
    dead.drop();
    minor();
    expect(pointers.map(({ object }) => [object.word('target'), object.word('broken')])).toEqual([
      [live.word, NIL],
      [NIL, T],
    ]);
  });

  test('static space is a root, and does not move', () => {
    const { alloc, keep, storeFresh, full, machine } = start('cmucl', { collector });
    const word = BigInt(machine.copyToStatic(Number(alloc('vector 1').word)));
    const fixed = keep({ kind: 'word', word });
    const young = storeFresh(fixed, 0, '(1)', { barrier: false });
    full();
    expect([fixed.word, fixed.text, fixed.object.word(0) === young]).toEqual([word, '#((1))', false]);
  });

  test('a collection is due after 12,000,000 bytes', () => {
    const { churn, heap } = start('cmucl', { collector });
    churn('bytevector 99992', 120);
    expect(heap.collections).toHaveLength(0);
    churn('bytevector 99992', 1);
    expect(heap.collections).toHaveLength(1);
  });
});

describe('Cheney', () => {
  const cheney = () => start('cmucl', { collector: 'cheney' });

  test('word 0 becomes the new reference, and from-space is zeroed at the end', () => {
    const { datum, words, heap, full } = cheney();
    const vector = datum('#(1 2)');
    const [old, marked] = [vector.address, []];
    heap.listener = ({ type }) => type === 'traced' && marked.push(...words(old, 4));
    full();
    expect(marked).toEqual([vector.word, 8n, 4n, 8n]);
    expect(words(old, 4)).toEqual([0n, 0n, 0n, 0n]);
  });

  test('every collection is a full one, with no large objects, no pinning and no need of a barrier', () => {
    const { alloc, datum, storeFresh, minor, machine } = cheney();
    const [large, local] = [alloc('vector 10000'), datum('(1)').unregister()];
    minor();
    const before = large.address;
    storeFresh(large, 0, '(2)', { barrier: false });
    expect(minor()).toMatchObject({ kind: 'full', copiedObjects: 2, keptObjects: 0 });
    expect([large.address === before, machine.print(large.object.word(0))]).toEqual([false, '(2)']);
    expect(local.text).not.toBe('(1)');
  });

  test('a key/value vector goes from 0x23a to 0x33a even when no key moves', () => {
    const { alloc, datum, words, full } = cheney();
    const [table, plain] = [alloc('hash-vector 1'), alloc('vector 2')];
    table.set(2, datum('7'));
    const headers = () => [table, plain].flatMap(({ address }) => words(address, 1));
    expect(headers()).toEqual([0x23an, 0x3an]);
    full();
    expect(headers()).toEqual([0x33an, 0x3an]);
  });
});

describe('GENCGC', () => {
  test('a moved object holds 1 and its new reference, and a freed page starts with 0xdead0000', () => {
    const { alloc, datum, words, minor } = start('cmucl');
    const [first, vector] = [alloc('pair'), datum('#(1 2)')];
    const old = [first.address, vector.address];
    minor();
    expect(words(old[0], 2)).toEqual([0xdead_0000n, first.word]);
    expect(words(old[1], 4)).toEqual([1n, vector.word, 4n, 8n]);
  });

  test('a freed page is zeroed when it is reused', () => {
    const { alloc, datum, minor } = start('cmucl');
    const garbage = datum('#(1 2 3 4)');
    const { address } = garbage;
    garbage.drop();
    minor();
    const fresh = alloc('vector 4', { noInit: true });
    expect([fresh.address, fresh.text]).toEqual([address, '#(0 0 0 0)']);
  });

  test('everything is born in one boxed region of two pages, and raw data are copied to unboxed ones', () => {
    const { alloc, minor } = start('cmucl');
    const roots = ['pair', 'symbol a', 'code 8', 'string a', 'flonum 1.5'].map((subject) => alloc(subject));
    for (const { area } of roots) expect(area).toMatchObject({ name: 'boxed', start: 0x6000_0000, pages: 2 });
    minor();
    expect(roots.map(({ area }) => area.name)).toEqual(['boxed', 'boxed', 'boxed', 'unboxed', 'unboxed']);
  });

  test('every second collection promotes the whole nursery, and nothing goes past generation 3', () => {
    const { datum, minor, full } = start('cmucl');
    const early = datum('(1)');
    minor();
    const late = datum('(2)');
    expect(early.generation).toBe(0);
    minor();
    expect([early.generation, late.generation]).toEqual([1, 1]);
    full();
    full();
    expect(early.generation).toBe(3);
  });

  test('after a raise the next generation is collected too, once it is over 2,000,000 bytes and old enough', () => {
    const { alloc, minor } = start('cmucl');
    const passesToRaise = (bytes) => {
      alloc(`bytevector ${bytes}`);
      minor();
      return minor().passes.length;
    };
    expect([900_000, 900_000, 900_000, 900_000].map(passesToRaise)).toEqual([1, 1, 2, 1]);
    const young = start('cmucl');
    young.alloc('bytevector 3000000');
    expect([young.minor(), young.minor()].map(({ passes }) => passes.length)).toEqual([1, 1]);
  });

  test('an object of four pages is promoted by relabelling', () => {
    const { alloc, full } = start('cmucl');
    const roots = [alloc(`bytevector ${16 * KIB - 8}`), alloc(`bytevector ${16 * KIB - 16}`)];
    const before = roots.map(({ address }) => address);
    full();
    expect(roots.map(({ address }, i) => address === before[i])).toEqual([true, false]);
    expect(roots[0].area).toMatchObject({ name: 'unboxed', generation: 3, pages: 4, flags: ['large'] });
  });

  test('a C variable pins its whole run of pages, whose garbage keeps its own referents alive', () => {
    const { alloc, datum, weak, full } = start('cmucl');
    const [local, garbage] = [datum('(1)').unregister(), alloc('vector 1')];
    alloc('vector 2040').drop();
    const referent = datum('(2)');
    const [witness, before] = [weak(referent), referent.address];
    garbage.set(0, referent);
    for (const root of [garbage, referent]) root.drop();
    full();
    expect([local.text, local.area.flags, local.generation]).toEqual(['(1)', ['pinned'], 3]);
    expect(witness.object.word('broken')).toBe(NIL);
    expect(witness.object.follow('target').address).not.toBe(before);
  });

  test('page protection notices a plain store, and returns once the page points to nothing younger', () => {
    const { alloc, storeFresh, minor } = start('cmucl');
    const old = alloc('vector 1');
    minor();
    minor();
    storeFresh(old, 0, '(1)', { barrier: false });
    minor();
    expect([old.text, old.area.flags]).toEqual(['#((1))', ['dirty']]);
    minor();
    expect([old.text, old.area.flags]).toEqual(['#((1))', []]);
  });

  test('the header stays 0x23a, and exactly the entries that changed bucket are on the needing-rehash chain', () => {
    const { alloc, words, full } = start('cmucl');
    const vector = alloc('hash-vector 100');
    const entries = Array.from({ length: 100 }, (_, i) => i + 1);
    const buckets = vector.object.follow(0).follow(INDEX_VECTOR).count;
    const bucketOf = (entry) => Number(vector.object.word(2 * entry) & 0x1fff_ffffn) % buckets;
    const before = entries.map(bucketOf);
    full();
    const table = vector.object.follow(0);
    const chain = (entry) => (entry === 0 ? [] : [entry, ...chain(Number(table.follow(NEXT_VECTOR).word(entry)))]);
    const changed = entries.filter((entry, i) => bucketOf(entry) !== before[i]);
    expect([words(vector.address, 1), changed.length > 0]).toEqual([[0x23an], true]);
    expect(chain(table.fixnum(NEEDING_REHASH)).sort((a, b) => a - b)).toEqual(changed);
    for (const entry of entries) {
      const inBucket = chain(Number(table.follow(INDEX_VECTOR).word(bucketOf(entry))));
      expect(inBucket.includes(entry)).toBe(!changed.includes(entry));
    }
  });
});
