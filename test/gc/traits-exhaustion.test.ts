import { describe, expect, test } from 'vitest';
import { gc, HeapExhausted, runWorkload, verifyHeap } from '../../src/index.js';
import { KIB, MIB, start } from './traits-support.js';

const LIMIT = MIB;

function exhaustion(action) {
  try {
    action();
  } catch (error) {
    if (error instanceof HeapExhausted) return error;
    throw error;
  }
  return expect.unreachable('the heap did not run out');
}

describe.each([
  ['vicare', 'generational'],
  ['vicare:32', 'generational'],
  ['chicken', 'mta'],
  ['chicken:32', 'mta'],
  ['cmucl', 'cheney'],
  ['sbcl', 'gencgc'],
  ['sbcl:32', 'gencgc'],
])('%s, %s', (scheme, collector) => {
  const small = (sizes = {}) => start(scheme, { collector, maxHeap: LIMIT, ...sizes });

  test('a list that outgrows the heap reports one copy of what is live', () => {
    const { machine } = small({ nursery: 32 * KIB });
    const { wantedBytes, liveBytes, wastedBytes, limitBytes } = exhaustion(() => runWorkload(machine, 'list:200000'));
    expect(limitBytes).toBe(LIMIT);
    expect(wantedBytes).toBeGreaterThan(0);
    expect(wantedBytes).toBeLessThanOrEqual(32 * KIB);
    expect(liveBytes).toBeGreaterThan(0.4 * LIMIT);
    expect(liveBytes + wastedBytes).toBeLessThan(0.8 * LIMIT);
  });

  test('one object too big reports its own size, and counts no garbage as live', () => {
    const { alloc, full } = small();
    const [kept, dropped] = [alloc('vector 100'), alloc('vector 2000')];
    full();
    dropped.drop();
    const { wantedBytes, liveBytes } = exhaustion(() => alloc(`bytevector ${2 * LIMIT}`));
    expect(wantedBytes - 2 * LIMIT).toBeGreaterThan(0);
    expect(wantedBytes - 2 * LIMIT).toBeLessThanOrEqual(32);
    expect(liveBytes).toBe(kept.object.size);
  });

  test.each([{}, { nursery: 16 * KIB }, { nursery: 4 * MIB }])(
    'objects that die old never fill a heap that is a fifth live, with %j',
    (sizes) => {
      const { alloc, machine, wordBytes } = small(sizes);
      const live = Math.floor(LIMIT / 5 / (400 * wordBytes));
      const queue = [];
      for (let i = 0; i < 12 * live; i++) if (queue.push(alloc('vector 398')) > live) queue.shift().drop();
      verifyHeap(machine);
      expect(machine.collect('full').usedBytes).toBe(live * queue[0].object.size);
    },
  );

  test('a big object takes the place of a big one that died old', () => {
    const { alloc, full, wordBytes } = small({ nursery: 16 * KIB });
    for (let i = 0; i < 8; i++) {
      const big = alloc(`vector ${LIMIT / 4 / wordBytes}`);
      expect(full().usedBytes).toBe(big.object.size);
      big.drop();
    }
  });

  test('weak references, which may be born on pages of their own, are collected too', () => {
    const { churn, heap } = small({ nursery: 16 * KIB });
    churn('weak (0)', 5000);
    expect(heap.usedBytes()).toBeLessThan(40_000);
  });

  test('--heap is the limit, except that CHICKEN grows past it', () => {
    const { exhausted } = gc({ workload: 'list:200000' }, { scheme, collector, heap: LIMIT });
    expect(exhausted?.message.includes('in a heap of 1,048,576')).toBe(collector === 'mta' ? undefined : true);
  });
});
