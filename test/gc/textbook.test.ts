import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { everyTarget, furtherTargets, gc, run, runWorkload, target, verifyHeap } from '../../src/index.js';
import { layout, layoutJson, root } from '../helpers/cli.js';
import { FUZZ_FACTOR } from '../helpers/installed.js';
import { Program, randomSteps } from './random-program.js';

const COLLECTORS = ['semispace', 'mark-sweep', 'mark-compact', 'refcount'];
const MIB = 2 ** 20;
// The random programs need pairs, closures and weak references.
const schemes = [...everyTarget(), ...furtherTargets()]
  .filter(({ model }) => model.shape('weak') !== undefined)
  .map(({ name, bits }) => `${name}:${bits}`);
const outcome = (text, options) => {
  const { problem, error } = run(text, options);
  return error ?? problem;
};

describe.each(COLLECTORS)('%s', (collector) => {
  test.each(schemes)('keeps the graph of a random program on %s, as a plain model of it does', (scheme) => {
    const nursery = fc.constantFrom(4096, 65536, undefined);
    const holds = (steps, nursery) => {
      const program = new Program(steps.filter(({ op, n }) => op !== 'vector' || n < 85));
      const lines = [...program.lines, ...program.assertions({ weaksBreak: collector !== 'refcount' })];
      expect(outcome(lines.join('\n'), { scheme, collector, nursery })).toBeUndefined();
    };
    fc.assert(fc.property(randomSteps, nursery, holds), { seed: 2026, numRuns: 8 * FUZZ_FACTOR });
  });

  test('survives a collection at every allocation', () => {
    const holds = (steps) => {
      const program = new Program(steps.filter(({ op, n }) => op !== 'vector' || n < 85));
      const lines = [...program.lines, ...program.assertions({ weaksBreak: collector !== 'refcount' })];
      expect(outcome(lines.join('\n'), { scheme: 'chicken:32', collector, stress: true })).toBeUndefined();
    };
    fc.assert(fc.property(randomSteps, holds), { seed: 1, numRuns: 3 * FUZZ_FACTOR });
  });

  test.each(['vicare', 'chicken', 'cmucl', 'sbcl'])(
    'breaks a weak reference on %s only when its target dies',
    (scheme) => {
      const text = `(alloc vector 5) (define a (alloc vector 1)) (define w (alloc weak a)) (gc)
      (assert (eq? (ref w 0) a)) (drop a) (gc) (assert (broken? w))`;
      expect(outcome(text, { scheme, collector })).toBeUndefined();
    },
  );

  test('collects in the middle of a value that does not fit, rather than run out', () => {
    const machine = target('chicken', { collector }).machine({ sizes: { budget: 8192, maxHeap: 8192 } });
    const slot = machine.allocate(0);
    for (let i = 0; i < 200; i++) machine.allocateInto(slot, machine.read(`("${'x'.repeat(i)}" #(1.5 2.5) 3 4 5 6)`));
    verifyHeap(machine);
    expect(machine.print(machine.memory.word(slot))).toBe(`("${'x'.repeat(199)}" #(1.5 2.5) 3 4 5 6)`);
  });

  test('keeps a list of a million pairs, and releases it, with no recursion', () => {
    const machine = target('sbcl', { collector }).machine();
    runWorkload(machine, 'list:1000000');
    expect(machine.collect().usedBytes).toBe(16_000_000);
    for (const slot of [...machine.roots.exact.keys()]) machine.roots.release(slot);
    expect(machine.collect().usedBytes).toBe(0);
  });

  test('says that it is not the runtime’s own, and who holds its heap', () => {
    const report = gc('#(1 "two")', { collector, retained: true });
    expect(report).toMatchObject({ textbook: true, live: { count: 2 } });
    expect(layout(['gc', '--collector', collector]).stdout).toContain("not the runtime's own");
  });
});

describe('hazards follow the collector', () => {
  const local = '(alloc vector 9) (define v (alloc vector 1)) (local c v)';
  test.each([
    ['semispace', 'stale-local'],
    ['mark-sweep', undefined],
    ['mark-compact', 'stale-local'],
    ['refcount', undefined],
  ])('a C variable of a live object under %s', (collector, rule) => {
    expect(outcome(`${local} (define after (alloc vector 99)) (gc) (size c)`, { collector })?.rule).toBe(rule);
  });

  test.each(COLLECTORS)('a C variable of a dead one is stale under %s', (collector) => {
    expect(outcome(`${local} (define after (alloc vector 99)) (drop v) (gc) (size c)`, { collector })).toMatchObject({
      rule: 'stale-local',
      message: expect.stringContaining('freed its object'),
    });
  });

  test.each(COLLECTORS)('an uninitialised slot is met by whatever scans it: %s', (collector) => {
    for (const scheme of ['vicare', 'chicken']) {
      const problem = outcome('(define v (alloc-no-init vector 3)) (gc)', { scheme, collector });
      expect(problem?.rule).toBe(collector === 'refcount' ? undefined : 'uninitialised-slot');
    }
  });

  test('what lies below the first hole does not slide', () => {
    expect(
      outcome('(define v (alloc vector 1)) (local c v) (gc) (size c)', { collector: 'mark-compact' }),
    ).toBeUndefined();
  });

  test.each(COLLECTORS)('a raw store of a reference is wrong only under refcount: %s', (collector) => {
    const problem = outcome("(define v (alloc vector 2)) (raw-store! v 0 7) (gc)\n(raw-store! v 1 '(1)) (gc)", {
      collector,
    });
    if (collector !== 'refcount') expect(problem).toBeUndefined();
    else expect(problem).toMatchObject({ message: expect.stringContaining('a missed count'), caused: { line: 2 } });
  });
});

describe('the lessons', () => {
  const lesson = (name, collector, scheme) =>
    run(readFileSync(`${root}/examples/collectors/${name}.scm`, 'utf8'), { scheme, collector, heap: 2 ** 16 });

  test.each(['vicare', 'chicken', 'cmucl', 'sbcl'])('end as they say on %s', (scheme) => {
    const ranOutAt = (line) => ({ problem: { rule: 'heap-exhausted', exposed: { line } } });
    expect(lesson('18-semispace', 'semispace', scheme)).toMatchObject(ranOutAt(8));
    expect(lesson('19-mark-sweep', 'mark-sweep', scheme)).toMatchObject(ranOutAt(16));
    expect(lesson('20-mark-compact', 'mark-compact', scheme)).toMatchObject({ passed: true });
    expect(lesson('21-refcount', 'refcount', scheme)).toMatchObject({
      passed: true,
      notes: [expect.stringContaining('A cycle leaks 2 objects')],
    });
  });
});

describe('costs', () => {
  const [LIVE, PAIRS] = [10_000, 1_000_000];
  // On Vicare a slot takes 8 bytes, and a pair 16.
  const live = 24 * LIVE;
  const costOf = (collector, budget) => gc({ workload: `steady:${LIVE},${PAIRS}` }, { collector, budget }).cost;

  test.each([
    ['semispace', (budget) => live / (budget / 2 - live)],
    ['mark-sweep', (budget) => live / (budget - live)],
    ['mark-compact', (budget) => live / (budget - live)],
  ])('%s traces what the textbook says, to a tenth', (collector, expected) => {
    for (const budget of [600_000, MIB, 1.5 * MIB]) {
      const cost = costOf(collector, budget);
      expect(Math.abs(cost.tracedBytes / cost.allocatedBytes / expected(budget) - 1)).toBeLessThan(0.1);
      expect(cost.allocatedBytes).toBe(16 * PAIRS + 8 * LIVE + 16);
      expect(cost.peakBytes).toBeLessThanOrEqual(budget);
      expect(cost.movedBytes > 0).toBe(collector !== 'mark-sweep');
    }
  });

  test('counting traces nothing, and changes two counts for each pair that it replaces', () => {
    const { tracedBytes, countUpdates, peakBytes } = costOf('refcount', 300_000);
    expect([tracedBytes, countUpdates]).toEqual([0, 2 * PAIRS - LIVE + 1]);
    expect(peakBytes).toBeLessThan(live + 100);
  });

  test('there is a document for each target, collector and budget, and running out is a result', () => {
    const args = ['gc', '--workload', 'steady:10000,50000', '--collector', 'all,mark-sweep', '--budget', '300k,2m'];
    const runs = layoutJson([...args, '-s', 'vicare,chicken']);
    expect(runs.map(({ collector, cost }) => `${collector} ${cost.budgetBytes} ${cost.outOfMemory}`)).toEqual([
      ...[
        'generational 307200 true',
        'generational 2097152 false',
        'mark-sweep 307200 false',
        'mark-sweep 2097152 false',
      ],
      ...['mta 307200 true', 'mta 2097152 false', 'mark-sweep 307200 true', 'mark-sweep 2097152 false'],
    ]);
    expect(layout(args)).toMatchObject({ status: 0, stdout: expect.stringMatching(/generational +300k +ran out/) });
  });

  test.each([
    [['--budget', 'lots'], /--budget.*'lots'/],
    [['--budget', '8', '--collector', 'mark-sweep'], /too small for an empty heap/],
    [['--budget', '4k', '-s', 'sbcl'], /too small for an empty heap/],
    [['--budget', '1m', '--heap', '1m'], /leave out --heap/],
  ])('%j is refused', (args, message) => {
    expect(layout(['gc', '--workload', 'list:9', ...args])).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(message),
    });
  });
});

describe('a small heap', () => {
  // Real CMUCL 21, with -dynamic-space-size 4: "CMUCL has run out of dynamic heap space (4 MB)", before any collection.
  test('runs out on CMUCL, which does not collect any sooner for it', () => {
    const report = gc({ workload: 'churn:3000000' }, { scheme: 'cmucl', heap: 4 * MIB });
    expect(report).toMatchObject({
      collections: [],
      exhausted: {},
      notes: [expect.stringContaining('12,000,000 bytes')],
    });
    const tuned = gc({ workload: 'churn:3000000' }, { scheme: 'cmucl', heap: 4 * MIB, nursery: MIB, times: 0 });
    expect(new Set(tuned.collections.map(({ kind }) => kind))).toEqual(new Set(['minor']));
    expect(tuned.notes).toBeUndefined();
  });

  test.each(['vicare', 'sbcl'])('is said to force the model of %s off its schedule', (scheme) => {
    expect(gc({ workload: 'steady:15000,300000' }, { scheme, heap: MIB }).notes.join()).toContain(
      'made some collections full',
    );
    expect(gc({ workload: 'steady:15000,300000' }, { scheme }).notes).toBeUndefined();
  });
});
