/** The questions about a heap, asked of simulated ones whose answers are known. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { gc, run, size } from '../../src/index.js';
import { randomData } from '../../src/probe/random-data.js';
import { census } from '../../src/questions/census.js';
import { ask } from '../../src/questions/question.js';
import { machineSnapshot } from '../../src/snapshot/machine.js';
import { layout, layoutJson, root, scratchDirectory } from '../helpers/cli.js';
import { everyCollector } from '../helpers/collectors.js';
import { mislinked } from '../helpers/edges.js';

const scratch = scratchDirectory();
const SHARING = `
  (define a (alloc vector 2)) (define b (alloc vector 4)) (define both (alloc vector 500))
  (store! a 0 both) (store! b 0 both) (store! a 1 (alloc vector 100))
  (assert (= (retained both) 0))
  (assert (= (retained a) (+ (size a) (size (ref a 1)))))
  (assert (= (retained b) (size b)))
  (drop both) (gc)`;

describe.each(everyCollector)('$label', ({ target }) => {
  const options = { scheme: target.name, bits: target.bits, collector: target.collector.name };
  const vector = (length) => size({ type: 'vector', args: [length] }, { scheme: target.name, bits: target.bits }).bytes;

  test('a vector that two variables share is charged to neither', () => {
    const { passed, retained, unreachable } = run(SHARING, { ...options, retained: true });
    expect({ passed, unreachable }).toEqual({ passed: true, unreachable: { count: 0, bytes: 0 } });
    expect(retained.map(({ holder, shared, retainedBytes }) => [holder, shared, retainedBytes])).toEqual([
      ['a', true, vector(500)],
      ['a', undefined, vector(2) + vector(100)],
      ['b', undefined, vector(4)],
    ]);
  });

  test('an object in two variables belongs to both', () => {
    const { retained } = run('(define a (alloc vector 9)) (define b a)', { ...options, retained: true });
    expect(retained).toMatchObject([{ holder: 'a and b', shared: true, retainedBytes: vector(9) }]);
  });

  test('static data never die, so nothing retains them', () => {
    expect(run("(define fixed (static '(1 2 3))) (assert (= (retained fixed) 0))", options).passed).toBe(true);
  });

  test('the cells of a list are one branch', () => {
    const [{ retainedBytes, count }] = gc({ type: 'list', args: [3000] }, { ...options, retained: true }).retained;
    expect([count, retainedBytes]).toEqual([3000, size({ type: 'list', args: [3000] }, { ...options }).bytes]);
  });

  test('the loop that links plain objects finds the edges that the walk does', () => {
    const machine = target.machine({ collects: 'never' });
    const data = randomData(target.model, 6);
    for (let count = 0; count < 300; count++) machine.allocate(data.next().value);
    expect(mislinked(machineSnapshot(machine))).toEqual([]);
  });

  test('the compiled copying loop keeps exactly what the walk of edges reaches', () => {
    const machine = target.machine();
    const data = randomData(target.model, 5);
    for (let count = 0; count < 300; count++) {
      const slot = machine.allocate(data.next().value);
      if (count % 3 === 0) machine.roots.release(slot);
    }
    // The first collection breaks the weak references, and drops the symbols that nothing uses.
    machine.collect('full');
    const [{ report }] = ask(census, { snapshot: machineSnapshot(machine) });
    machine.collect('full');
    const { copiedBytes, keptBytes } = machine.heap.collections.at(-1).passes.at(-1);
    expect(copiedBytes + keptBytes).toBe(report.spaces.find(({ name }) => name === 'heap').bytes);
  });
});

test('gc and run write the graph of a simulated heap', () => {
  const path = join(scratch.path, 'heap.heapsnapshot');
  expect(layout(['run', scratch.write('sharing.scm', SHARING), '-s', 'chicken', '-o', path]).status).toBe(0);
  expect(JSON.parse(readFileSync(path, 'utf8')).strings).toEqual(expect.arrayContaining(['a', 'b', 'vector']));
  expect(layout(['gc', '-s', 'all', '-o', path]).stderr).toMatch(/holds one heap, and there are 4/);
});

test('a paste is a heap too', () => {
  const paste = join(root, 'test/fixtures/dumps/vicare-gdb-gx.txt');
  const [{ source, retained }] = layoutJson(['inspect', paste, '-s', 'vicare', '--retained']);
  // The vector's length and its three slots.
  expect([source, retained[0]]).toMatchObject(['paste', { type: 'vector', retainedBytes: 32 }]);
});
