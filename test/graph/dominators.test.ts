import fc from 'fast-check';
import { expect, test } from 'vitest';
import { findDominators } from '../../src/graph/dominators.js';
import { FUZZ_FACTOR } from '../helpers/installed.js';

/** The last list is the roots. */
function graphOf(lists, firmRoots = lists.at(-1).length) {
  const offsets = new Uint32Array(lists.length + 1);
  for (const [node, { length }] of lists.entries()) offsets[node + 1] = offsets[node] + length;
  return { offsets, targets: Int32Array.from(lists.flat()), top: lists.length - 1, firmRoots };
}

function reached(lists, without) {
  const seen = new Set([lists.length - 1]);
  for (const node of seen) for (const target of lists[node]) if (target !== without) seen.add(target);
  return seen;
}

const graphs = fc
  .integer({ min: 1, max: 24 })
  .chain((count) =>
    fc.array(fc.array(fc.nat(count - 1), { maxLength: 3 }), { minLength: count + 1, maxLength: count + 1 }),
  );

test('a node dominates exactly what dies when it is removed', () => {
  const holds = (lists) => {
    const top = lists.length - 1;
    const { dominators } = findDominators(graphOf(lists));
    const isUnder = (node, above) => node === above || (node !== top && isUnder(dominators[node], above));
    const live = [...reached(lists)].slice(1);
    expect([...lists.keys()].filter((node) => dominators[node] >= 0)).toEqual(live.toSorted((a, b) => a - b));
    for (const node of live) {
      const left = reached(lists, node);
      expect(live.filter((each) => isUnder(each, node))).toEqual(live.filter((each) => !left.has(each)));
    }
  };
  fc.assert(fc.property(graphs, holds), { seed: 1, numRuns: 3000 * FUZZ_FACTOR });
});

test('a root that is not firm takes nothing from one that is', () => {
  // 0 → 1 is firm. The other roots are 1 itself, and 2 → 1 and 3.
  const { dominators } = findDominators(graphOf([[1], [], [1, 3], [], [0, 1, 2]], 1));
  expect([...dominators.slice(0, 4)]).toEqual([4, 0, 4, 2]);
});

test('a list of ten million cells, each of whose items a vector holds too', () => {
  const cells = 10_000_000;
  const [vector, top] = [2 * cells, 2 * cells + 1];
  const offsets = new Uint32Array(top + 2);
  for (let node = 0; node < top; node++) offsets[node] = 2 * Math.min(node, cells);
  const targets = new Int32Array(3 * cells + 2);
  for (let cell = 0; cell < cells; cell++) {
    targets[2 * cell] = Math.min(cell + 1, cells - 1);
    targets[2 * cell + 1] = targets[2 * cells + cell] = cells + cell;
  }
  offsets.set([3 * cells, 3 * cells + 2], top);
  targets.set([0, vector], 3 * cells);
  const { dominators } = findDominators({ offsets, targets, top, firmRoots: 2 });
  expect([dominators[cells - 1], dominators[2 * cells - 1]]).toEqual([cells - 2, top]);
});
