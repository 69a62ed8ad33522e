import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { runReport } from '../../src/api/run.js';
import { liveReferences } from '../../src/gc/verifier.js';
import { run } from '../../src/index.js';
import { walk } from '../../src/model/walk.js';
import { parseScript } from '../../src/script/syntax.js';
import { everyCollector } from '../helpers/collectors.js';
import { FUZZ_FACTOR } from '../helpers/installed.js';
import { Program, randomSteps } from './random-program.js';

const nursery = fc.constantFrom(4096, 16384, 65536, undefined);
const check = (runs, ...property) => fc.assert(fc.property(...property), { seed: 2026, numRuns: runs * FUZZ_FACTOR });
const problemOf = (lines, options) => {
  const { problem, error } = run(lines.join('\n'), options);
  return error ?? problem;
};

describe.each(everyCollector)('random programs on $label', ({ target, options, is }) => {
  const needsBarrier = is(['vicare', 'chicken', 'sbcl:64']);
  const isExact = is(['vicare', 'chicken', 'cheney']);

  test('a correct program keeps its whole graph, loses its garbage and gets no hazard', () => {
    check(25, randomSteps, nursery, (steps, nursery) => {
      const program = new Program(steps);
      const machine = target.machine({ sizes: { nursery } });
      const text = [...program.lines, ...program.assertions()].join('\n');
      const { problem, error } = runReport(
        parseScript(text, 'random', machine.model.scheme.dialect, machine.limits),
        () => machine,
        { names: [], otherNames: [] },
      );
      expect(error ?? problem).toBeUndefined();
      let [live, holes] = [0, 0];
      walk(machine.model, machine.memory, liveReferences(machine), ({ address, size, shape }) => {
        if (!machine.isStatic(address)) live += size;
        if (shape.block.dataAlignment) holes += 4;
      });
      expect(machine.heap.usedBytes()).toBeGreaterThanOrEqual(live);
      expect(machine.heap.usedBytes()).toBeLessThanOrEqual(live + holes);
    });
  });

  test('a correct program survives a collection at every allocation', () => {
    check(3, randomSteps, (steps) => {
      const program = new Program(steps.filter(({ op, n }) => op !== 'vector' || n < 85));
      expect(problemOf([...program.lines, ...program.assertions()], { ...options, stress: true })).toBeUndefined();
    });
  });

  test('without one barrier it is caught at that line, or else nothing is lost', () => {
    let caught = 0;
    check(25, randomSteps, nursery, fc.nat(), (steps, nursery, choice) => {
      const program = new Program([...steps.slice(0, 15), { op: 'gc', kind: 'full' }, ...steps.slice(15)]);
      const stores = [...program.lines.keys()].filter((i) => /^\(store! \S+ \d+ ['v]/.test(program.lines[i]));
      fc.pre(stores.length > 0);
      const index = stores[choice % stores.length];
      const lines = program.lines.with(index, `${program.lines[index].replace('store!', 'raw-store!')} (gc minor)`);
      const problem = problemOf([...lines, ...program.assertions()], { ...options, nursery });
      if (problem === undefined) return;
      expect(problem).toMatchObject({ rule: 'missed-barrier', caused: { line: index + 1 } });
      caught++;
    });
    expect(caught > 0).toBe(needsBarrier);
  });

  test('a young object stored in an old one with no barrier is always caught where a barrier is needed', () => {
    check(10, randomSteps, nursery, (steps, nursery) => {
      const program = new Program([...steps, { op: 'pair', to: 0 }, { op: 'gc', kind: 'full' }]);
      const lines = [...program.lines, "(raw-store! v0 1 '(1 2))", '(gc minor)', "(assert (equal? (ref v0 1) '(1 2)))"];
      expect(problemOf(lines, { ...options, nursery })?.rule).toBe(needsBarrier ? 'missed-barrier' : undefined);
    });
  });

  test('with a root turned into a C variable it goes stale, unless the stack is conservative', () => {
    check(20, randomSteps, nursery, fc.nat(5), (steps, nursery, name) => {
      const program = new Program([...steps, { op: 'pair', to: name }, { op: 'gc', kind: 'full' }]);
      const lines = program.lines.map((line) => line.replace(`(define v${name} `, `(local v${name} `));
      // A pinned run of pages keeps its garbage, and so keeps weak references whole.
      const problem = problemOf([...lines, ...program.assertions({ weaksBreak: !is(['cmucl']) })], {
        ...options,
        nursery,
      });
      if (isExact) expect(problem).toMatchObject({ rule: 'stale-local', object: { variable: `v${name}` } });
      else expect(problem).toBeUndefined();
    });
  });
});
