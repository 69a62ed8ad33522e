import { describe, expect, test } from 'vitest';
import { alloc, show } from '../../src/index.js';
import { start } from '../gc/traits-support.js';
import { constants, follow, wordsOf } from './support.js';

const TIMEVAL = ['timeval', 'tv_sec=1', 'tv_usec=2'];
/** The page's order is wrong for every release, and its six words are seven in the last ones. */
const EDITIONS = [
  ['vicare@manual', ['length', 'name', 'fields', 'printer', 'symbol'], 'timeval'],
  ['vicare', ['name', 'length', 'fields', 'printer', 'symbol'], '"timeval"'],
  ['vicare@0.4', ['name', 'length', 'fields', 'printer', 'symbol', 'destructor'], '"timeval"'],
];

/** The blocks that word 0 leads through, up to the one that leads to itself. */
function descriptorChain(report) {
  const chain = [report.objects[0]];
  for (let next = follow(report, chain[0], 0); next !== chain.at(-1); next = follow(report, next, 0)) chain.push(next);
  return chain;
}

describe.each(EDITIONS.flatMap(([name, ...rest]) => [64, 32].map((bits) => [`${name}:${bits}`, bits / 8, ...rest])))(
  'the struct page on %s',
  (scheme, wordsize, order, printedName) => {
    const fix = (n) => BigInt(n * wordsize);
    const c = constants(scheme);

    test('a struct is a vector tag whose first word has a vector tag, and nothing else is', () => {
      for (const datum of ['#S(p)', '#S(p :x 1)', '#(#(1))', '(#(1))', 'a', '1.5', '1/3', '"text"']) {
        const report = show(datum, { scheme });
        const isStruct = (BigInt(report.root) & 7n) === 5n && (wordsOf(report)[0] & 7n) === 5n;
        expect([datum, report.type === 'struct']).toEqual([datum, isStruct]);
      }
      expect(c).toMatchObject({ record_tag: c.vector_tag, record_mask: c.vector_mask });
    });

    test('the descriptor comes first, then the fields, aligned to two words', () => {
      const report = alloc('struct', ['five', 'a=0', 'b=1', 'c=2', 'd=3', 'e=4'], { scheme });
      expect(wordsOf(report)).toEqual([
        BigInt(follow(report, report.objects[0], 0).reference),
        ...[0, 1, 2, 3, 4].map(fix),
      ]);
      const sizes = [[], ['a'], ['a', 'b']].map(
        (fields) => alloc('struct', ['s', ...fields], { scheme }).objects[0].size,
      );
      expect(sizes).toEqual([2, 2, 4].map((words) => words * wordsize));
    });

    test("a struct's descriptor is described by the base descriptor, which describes itself", () => {
      const report = alloc('struct', TIMEVAL, { scheme });
      expect(descriptorChain(report).map(({ type }) => type)).toEqual(['struct', 'struct-type', 'struct-type']);
      expect(report).toMatchObject({
        descriptors: ['struct-type timeval', 'struct-type base-rtd'],
        selfDescribing: true,
      });
    });

    test('structs of one type share a descriptor, and all descriptors share the base', () => {
      const { objects } = show('(#S(a :x 1) #S(a :x 2) #S(b :x 3))', { scheme });
      const described = (type) =>
        new Set(objects.filter((o) => o.type === type).map(({ words }) => words[0].value)).size;
      expect([described('struct'), described('struct-type')]).toEqual([2, 1]);
    });

    test("an R6RS record's descriptor is a struct of type <rtd>, one link further from the base", () => {
      const report = alloc('record', TIMEVAL, { scheme });
      expect(descriptorChain(report).map(({ type }) => type)).toEqual([
        'record',
        'record-type',
        'struct-type',
        'struct-type',
      ]);
      expect(report.descriptors[1]).toMatch(/^struct-type <?rtd>?$/);
      expect(wordsOf(report).slice(1, 3)).toEqual([fix(1), fix(2)]);
    });

    test(`a descriptor holds the base, then ${order.join(', ')}`, () => {
      const { alloc: make, machine } = start(scheme);
      const { object } = make('struct-type timeval tv_sec tv_usec');
      const wordOf = (name) => machine.memory.word(object.address + (1 + order.indexOf(name)) * wordsize);
      const printed = ['length', 'name', 'fields', 'printer'].map((name) => machine.print(wordOf(name)));
      expect(printed).toEqual(['2', printedName, '(tv_sec tv_usec)', '#f']);
      expect(machine.object(wordOf('symbol')).shape.type).toBe('symbol');
      expect(object.size).toBe((order.length === 5 ? 6 : 8) * wordsize);
    });

    test(`the length in the base descriptor is ${order.length}`, () => {
      const report = alloc('struct', TIMEVAL, { scheme });
      expect(wordsOf(report, descriptorChain(report).at(-1))[1 + order.indexOf('length')]).toBe(fix(order.length));
    });

    test('the disp_ and off_ constants follow that order, and are shown beside the words', () => {
      const pair = (stem, index) => ({ [`disp_${stem}`]: index * wordsize, [`off_${stem}`]: index * wordsize - 5 });
      const expected = [
        pair('record_rtd', 0),
        pair('record_data', 1),
        ...['rtd', ...order].map((name, i) => pair(`rtd_${name}`, i)),
      ];
      const [struct, descriptor] = descriptorChain(alloc('struct', ['one', 'x'], { scheme }));
      expect([...struct.words, ...descriptor.words].flatMap((word) => word.constants ?? [])).toEqual(expected);
      expect(c).toMatchObject(Object.assign({ rtd_size: (1 + order.length) * wordsize }, ...expected));
    });

    test("the page's loads and stores work through them", () => {
      const { alloc: make, machine } = start(scheme);
      const struct = make('struct s a b c');
      const { memory } = machine;
      memory.setWord(Number(struct.word) + c.off_record_data + 2 * wordsize, fix(7));
      expect(struct.text).toBe('#S(s :a 0 :b 0 :c 7)');
      expect(memory.word(memory.number(Number(struct.word) + c.off_record_rtd) + c.off_rtd_length)).toBe(fix(3));
    });

    test('no_init sets only the descriptor; and_init also sets the fields to fixnum 0', () => {
      const fields = (noInit) => wordsOf(alloc('struct', ['s', 'x'], { scheme, noInit })).slice(1);
      expect([fields(true), fields(false)]).toEqual([[BigInt.asUintN(8 * wordsize, -1n)], [0n]]);
      expect(alloc('struct', ['s', 'x'], { scheme, noInit: true }).descriptors[0]).toBe('struct-type s');
    });

    test('a descriptor moves, so a C variable that holds one must be registered, in root0 to root9', () => {
      const { alloc: make, minor, machine } = start(scheme);
      const [registered, forgotten] = [make('struct-type t x'), make('struct-type t x').unregister()];
      expect(forgotten.word).toBe(registered.word);
      minor();
      expect([machine.holds(registered.address), machine.holds(forgotten.address)]).toEqual([true, false]);
      expect(machine.collector.traits.rootRegisters).toBe(10);
    });

    test('a collection finds the size of a struct or record through a descriptor that has itself moved', () => {
      const { alloc: make, full } = start(scheme);
      const roots = [make('struct-type p x y z'), make('struct p x=1 y=(2) z=3'), make('record q x=4 y=(5) z=6')];
      full();
      full();
      expect(roots.slice(1).map(({ text }) => text)).toEqual(['#S(p :x 1 :y (2) :z 3)', '#S(q :x 4 :y (5) :z 6)']);
    });
  },
);
