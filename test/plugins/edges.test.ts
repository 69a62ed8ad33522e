/** What a description says of its edges holds for every collector, and for the graph too. */
import { describe, expect, test } from 'vitest';
import { findLive } from '../../src/graph/liveness.js';
import { everyTarget, recipe, runWorkload, target, verifyHeap } from '../../src/index.js';
import { hasRoomForMark } from '../../src/model/forwarding.js';
import { machineSnapshot } from '../../src/snapshot/machine.js';
import { headed } from './tiny.mjs';

const EMPTY = 0x17n;
const header = (type, ...bits) => ({
  name: 'header',
  kind: 'raw',
  role: 'header',
  bits: [{ name: 'type', shift: 0, width: 8, is: type }, ...bits],
});
const counted = { name: 'size', shift: 8, width: 24, counts: 0 };
const blocks = [
  { type: 'packed', tag: 1, fields: [header(0x12, { name: 'target', shift: 32, width: 32, reference: true })] },
  {
    type: 'hidden',
    tag: 1,
    fields: [header(0x16), { name: 'address', kind: 'raw' }],
    implied: [
      {
        name: 'its address',
        targets: (object) => (object.word('address') ? [Number(object.word('address')) + 1] : []),
      },
    ],
  },
  {
    type: 'weak-vector',
    tag: 1,
    fields: [header(0x1a, counted)],
    elements: { name: 'slot', kind: 'value', weakness: () => 'all' },
  },
  {
    type: 'table',
    tag: 1,
    fields: [header(0x1e, counted)],
    elements: { name: 'slot', kind: 'value', firstKey: 0, weakness: () => 'key' },
  },
  {
    type: 'selfish',
    tag: 1,
    fields: [header(0x22), { name: 'self', kind: 'raw', within: 16 }, { name: 'item', kind: 'value' }],
  },
];
const definition = {
  name: 'edgy',
  summary: 'every kind of edge',
  bits: [64],
  describe: (bits) => ({ ...headed(bits), blocks: [...headed(bits).blocks, ...blocks] }),
};

describe.each(['semispace', 'mark-sweep', 'mark-compact', 'refcount'])('under %s', (collector) => {
  function start() {
    const machine = target(definition, { collector }).machine();
    // Garbage below all else makes everything move, and enough live data brings in the generated loop.
    const junk = machine.allocate(machine.read('#(0 0 0)'));
    runWorkload(machine, 'list:3000');
    const objectIn = (slot) => machine.object(machine.memory.word(slot));
    const collect = () => {
      if (machine.roots.exact.has(junk)) machine.roots.release(junk);
      machine.collect();
      // Whatever was wrongly freed is overwritten.
      machine.roots.release(machine.allocate(machine.read(`"${'x'.repeat(8)}"`), 'filler'));
      machine.collect();
      verifyHeap(machine);
    };
    const live = () => findLive(machineSnapshot(machine)).order.length - 3000;
    return { machine, objectIn, collect, live, held: (slot) => ({ kind: 'held', slot }) };
  }

  test('a reference packed in a raw field keeps its target, and follows it', () => {
    const { machine, objectIn, collect, live } = start();
    const root = machine.allocate(recipe('packed', { fields: { header: machine.read('"kept"') } }));
    collect();
    expect([objectIn(root).follow('header').text(), live()]).toEqual(['kept', 2]);
  });

  test('an implied edge does too', () => {
    const { machine, objectIn, collect, live } = start();
    const string = machine.allocate(machine.read('"kept"'));
    const finish = (object) => machine.memory.setNumber(object.slot('address'), objectIn(string).address);
    const root = machine.allocate(recipe('hidden', { finish }));
    machine.roots.release(string);
    collect();
    expect([machine.print(objectIn(root).word('address') + 1n), live()]).toEqual(['"kept"', 2]);
    expect(machine.heap.holds(Number(objectIn(root).word('address')))).toBe(true);
  });

  test('weak elements keep nothing', () => {
    const { machine, objectIn, collect, live, held } = start();
    const kept = machine.allocate(machine.read('"kept"'));
    const root = machine.allocate(recipe('weak-vector', { elements: [machine.read('"lost"'), held(kept)] }));
    collect();
    expect([objectIn(root).word(0), objectIn(root).word(1), live()]).toEqual([EMPTY, machine.memory.word(kept), 2]);
  });

  test('an entry of a weak table lasts as long as its key, which may be another entry’s value', () => {
    const { machine, objectIn, collect, live, held } = start();
    const [first, second] = ['"first"', '"second"'].map((text) => machine.allocate(machine.read(text)));
    const entries = [
      held(second),
      machine.read('"kept"'),
      held(first),
      held(second),
      machine.read('"dead"'),
      machine.read('"lost"'),
    ];
    const root = machine.allocate(recipe('table', { elements: entries }));
    machine.roots.release(second);
    collect();
    const printed = [0, 1, 2, 3, 4, 5].map((index) => machine.print(objectIn(root).word(index)));
    expect([printed.join(' '), live()]).toEqual(['"second" "kept" "first" "second" () ()', 4]);
  });

  test('a pointer into its own block follows the block', () => {
    const { machine, objectIn, collect } = start();
    const root = machine.allocate(recipe('selfish'));
    collect();
    expect(Number(objectIn(root).word('self'))).toBe(objectIn(root).address + 16);
  });
});

test.each(everyTarget())('$label keeps its forwarding marks in the blocks, as the real runtime does', ({ model }) => {
  expect(model.shapes.filter((shape) => !hasRoomForMark(model, shape, model.scheme.forwarding))).toEqual([]);
});
