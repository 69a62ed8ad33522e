import { describe, expect, test } from 'vitest';
import { loopsMade } from '../../src/gc/quick-loop.js';
import { loadTargets, runWorkload, target as targetNamed } from '../../src/index.js';
import { randomData } from '../../src/probe/random-data.js';
import { layout, root } from '../helpers/cli.js';
import { everyCollector } from '../helpers/collectors.js';
import { FUZZ_FACTOR } from '../helpers/installed.js';

const [ocaml] = await loadTargets(`${root}/examples/plugins/ocaml.mjs`);
const further = ['chez', 'guile', 'study@nan-boxing', 'study@self-tagging', 'vicare'].map((label) => ({
  label: `${label} semispace`,
  target: targetNamed(label, { collector: 'semispace' }),
}));
const has = (target, type) => target.model.shape(type) !== undefined;

/** A listener makes the copier use its plain loop. */
function heapAfterWork(target, seed, listener) {
  const machine = target.machine({ sizes: { nursery: 2 ** 16 } });
  machine.heap.listener = listener;
  const data = randomData(target.model, seed);
  const roots = Array.from({ length: 40 }, () => machine.allocate(0));
  for (const workload of ['tree:10', 'mixed:300', 'churn:9000', 'hash:40', 'bytevectors:5,5000'])
    if (workload !== 'bytevectors:5,5000' || has(target, 'bytevector')) runWorkload(machine, workload);
  if (target.collector.traits.conservativeStack) {
    const pinned = machine.roots.newSlot();
    machine.roots.locals.set(pinned, 'pinned');
    machine.allocateInto(pinned, machine.read('(1 2 3)'));
    machine.collect('minor');
  }
  for (let i = 0; i < 400; i++) {
    const slot = roots[(i * 7) % roots.length];
    machine.allocateInto(slot, data.next().value);
    if (i % 9 === 0) machine.allocateInto(slot, { kind: 'vector', items: Array(i * 2).fill({ kind: 'held', slot }) });
    if (i % 50 === 0) machine.collect(i % 150 === 0 ? 'full' : 'minor');
  }
  const { cells } = machine.heap.arena;
  const end = Math.max(...machine.heap.areas().map((area) => area.start + area.usedBytes)) - machine.heap.arena.start;
  return { collections: machine.heap.collections, memory: Buffer.from(cells.buffer, 0, end) };
}

describe.each([...everyCollector, ...further, { label: 'ocaml', target: ocaml }])('$label', ({ target }) => {
  test('the compiled loop leaves the same memory as the plain one', () => {
    for (let seed = 1; seed <= FUZZ_FACTOR; seed++) {
      const loopsBefore = loopsMade;
      const plain = heapAfterWork(target, seed, () => {});
      expect(loopsMade).toBe(loopsBefore);
      const quick = heapAfterWork(target, seed);
      expect(loopsMade).toBeGreaterThan(loopsBefore);
      expect(plain.collections.length).toBeGreaterThan(8);
      expect(quick.collections).toEqual(plain.collections);
      expect(quick.memory.equals(plain.memory)).toBe(true);
    }
  });
});

test('an engine that may compile no source still collects', () => {
  const args = ['gc', '--workload', 'tree:16', '--scheme', 'chicken', '--json'];
  const { stdout } = layout(args, { nodeFlags: ['--disallow-code-generation-from-strings'] });
  expect(JSON.parse(stdout).collections.at(-1).copiedObjects).toBe(2 ** 16 - 1);
});
