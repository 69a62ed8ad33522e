/** Built-in programs for `layout gc`. Each leaves what it keeps alive in roots. */
import { float, list, text } from '../datum/datum.js';
import { lacks } from '../encode/standard.js';
import type { Address } from '../memory/word.js';
import type { Request, Value } from '../model/value.js';
import { LayoutError } from '../support/errors.js';
import { checkLimit } from '../support/limits.js';
import { chooseName } from '../support/suggest.js';
import { largestArena } from './arena.js';
import type { Machine } from './machine.js';
import { createPairAllocator } from './pair-allocator.js';

interface Workload {
  readonly arguments: string;
  readonly summary: string;
  /** How many numbers it takes; undefined for one or more. */
  readonly arity?: number;
  /** How many pairs it keeps, at the least. */
  pairsKept?(numbers: readonly number[]): number;
  run(machine: Machine, numbers: readonly number[], root: Address): void;
}

const MOST_TREE_DEPTH = 40;
/** `churn` keeps one pair in this many. */
const CHURN_SURVIVAL = 100;

function tooLarge({ model }: Machine, workload: string): LayoutError {
  const most = (largestArena(model) / 2 ** 30).toFixed(1);
  return new LayoutError(`${workload} keeps more than a simulated heap can hold: ${most} GiB on ${model.label}`);
}

/** Builds bottom up, as a recursive function would, with one root for each level's finished left subtree. */
function tree(machine: Machine, [depth]: readonly number[], root: Address): void {
  if (depth > MOST_TREE_DEPTH) throw tooLarge(machine, `tree:${depth}`);
  const levels = Array.from({ length: Math.max(0, depth - 1) }, () => machine.roots.add('unfinished tree'));
  const zero = machine.allocate(0, 'leaf');
  const pairs = createPairAllocator(machine, 2 ** depth - 1);
  const [current, leaf] = [pairs.cellOf(root), pairs.cellOf(zero)];
  const waiting = Int32Array.from(levels, (slot) => pairs.cellOf(slot));
  const isWaiting = new Uint8Array(waiting.length);
  for (let done = depth === 0; !done; ) {
    pairs.cons(leaf, leaf, current);
    let level = 0;
    for (; level < waiting.length && isWaiting[level] === 1; level++) {
      pairs.cons(waiting[level], current, current);
      isWaiting[level] = 0;
    }
    done = level === waiting.length;
    if (done) break;
    pairs.move(current, waiting[level]);
    isWaiting[level] = 1;
  }
  for (const slot of [...levels, zero]) machine.roots.release(slot);
}

/** Makes `count` pairs of fixnums, and keeps every `keepEvery`th in a list. */
function pairs(machine: Machine, count: number, keepEvery: number, root: Address): void {
  machine.allocateInto(root, list([]));
  const [zero, garbage] = [machine.allocate(0, 'item'), machine.roots.newSlot()];
  const pairs = createPairAllocator(machine, count);
  const [kept, item, dropped] = [root, zero, garbage].map((slot) => pairs.cellOf(slot));
  for (let left = count; left > 0; left -= keepEvery) {
    if (keepEvery > 1) pairs.consAndDrop(item, Math.min(left, keepEvery - 1), dropped);
    if (left >= keepEvery) pairs.cons(item, kept, kept);
  }
  for (const slot of [zero, garbage]) machine.roots.release(slot);
}

/** Keeps `live` pairs in a vector, and replaces the oldest with a new one, `count` times. */
function steady(machine: Machine, [live, count]: readonly number[], root: Address): void {
  if (live === 0) throw new LayoutError('steady needs a vector of at least 1 slot');
  machine.allocateInto(root, { kind: 'request', type: 'vector', length: live, fill: 0 });
  const [zero, fresh] = [machine.allocate(0, 'item'), machine.roots.newSlot()];
  const pairs = createPairAllocator(machine, count);
  const [item, made, store] = [pairs.cellOf(zero), pairs.cellOf(fresh), pairs.storer(pairs.cellOf(root))];
  for (let left = count, oldest = 0; left > 0; left--) {
    pairs.cons(item, item, made);
    store(oldest, made);
    if (++oldest === live) oldest = 0;
  }
  for (const slot of [zero, fresh]) machine.roots.release(slot);
}

/** Points on a spiral: ordinary doubles, but for a first zero. */
function floatItem(index: number): Value {
  return { kind: 'vector', items: [index * Math.cos(index), index * Math.sin(index), index / 8].map((x) => float(x)) };
}

/** Keeps each of `count` values in a list. */
function keepEach(machine: Machine, count: number, root: Address, make: (index: number) => Value): void {
  machine.allocateInto(root, list([]));
  const item = machine.roots.add('item');
  const pairs = createPairAllocator(machine);
  for (let i = 0; i < count; i++) {
    machine.allocateInto(item, make(i));
    pairs.cons(pairs.cellOf(item), pairs.cellOf(root), pairs.cellOf(root));
  }
  machine.roots.release(item);
}

function bootCode(machine: Machine, sizes: readonly number[]): void {
  if (machine.model.shape('code') === undefined) throw lacks(machine.model, 'code');
  machine.heap.booting = true;
  for (const [i, bytes] of sizes.entries())
    machine.allocate({ kind: 'request', type: 'code', bytes, freeVariables: 0 }, `code ${i}`);
  machine.heap.booting = false;
}

/** A scheme with no hash vector gets the same keys and values in a plain one. */
function hash(machine: Machine, [entries]: readonly number[], root: Address): void {
  checkLimit('object', entries * 256, machine.limits, `hash:${entries} is too large, at 256 bytes an entry`);
  const plain = (): Value => ({
    kind: 'vector',
    items: Array.from({ length: 2 * entries }, (_, i) => (i % 2 ? i >> 1 : list([i >> 1]))),
  });
  machine.allocateInto(
    root,
    machine.model.shape('hash-vector') ? { kind: 'request', type: 'hash-vector', entries } : plain(),
  );
}

function mixedItem(index: number): Value {
  const point: Request = {
    kind: 'request',
    type: 'struct',
    name: 'point',
    fields: ['x', 'y'],
    items: [index % 1000, float(index)],
  };
  return { kind: 'vector', items: [index % 1000, text('twelve chars'), point, 0] };
}

export const WORKLOADS: Readonly<Record<string, Workload>> = {
  tree: {
    arguments: 'DEPTH',
    arity: 1,
    summary: 'a full binary tree of 2^DEPTH - 1 pairs',
    pairsKept: ([depth]) => 2 ** depth - 1,
    run: tree,
  },
  list: {
    arguments: 'N',
    arity: 1,
    summary: 'a list of N fixnums',
    pairsKept: ([n]) => n,
    run: (machine, [n], root) => pairs(machine, n, 1, root),
  },
  churn: {
    arguments: 'N',
    arity: 1,
    summary: `N pairs, of which 1 in ${CHURN_SURVIVAL} is kept`,
    run: (machine, [n], root) => pairs(machine, n, CHURN_SURVIVAL, root),
  },
  steady: {
    arguments: 'LIVE,N',
    arity: 2,
    summary: 'LIVE pairs, whose oldest is replaced N times',
    pairsKept: ([live, n]) => Math.min(live, n),
    run: steady,
  },
  floats: {
    arguments: 'N',
    arity: 1,
    summary: 'a list of N vectors of three doubles',
    pairsKept: ([n]) => n,
    run: (machine, [n], root) => keepEach(machine, n, root, floatItem),
  },
  'boot-code': { arguments: 'SIZE,SIZE,…', summary: 'code objects loaded from a boot image', run: bootCode },
  hash: { arguments: 'N', arity: 1, summary: 'a table of N keys hashed by address', run: hash },
  bytevectors: {
    arguments: 'N,LENGTH',
    arity: 2,
    summary: 'a list of N bytevectors',
    pairsKept: ([n]) => n,
    run: (machine, [n, length], root) =>
      keepEach(machine, n, root, () => ({ kind: 'request', type: 'bytevector', length, fill: 0 })),
  },
  mixed: {
    arguments: 'N',
    arity: 1,
    summary: 'a list of N vectors, each with a string and a struct',
    pairsKept: ([n]) => n,
    run: (machine, [n], root) => keepEach(machine, n, root, mixedItem),
  },
};

/** Runs `NAME:N,…` on a machine. */
export function runWorkload(machine: Machine, spelling: string): void {
  const [, typed = '', numbers = ''] = /^([^:]*):?(.*)$/s.exec(spelling) ?? [];
  const name = chooseName('workload', typed, Object.keys(WORKLOADS));
  const workload = WORKLOADS[name];
  const parts = numbers.split(',').map((part) => part.trim());
  if (!parts.every((part) => /^\d+$/.test(part)) || (workload.arity ?? parts.length) !== parts.length) {
    throw new LayoutError(
      `the workload is written ${name}:${workload.arguments}, with whole numbers, not '${spelling}'`,
    );
  }
  // Only these could run without end: the others fill the heap.
  const rounds = Number(parts.at(-1)) / CHURN_SURVIVAL;
  if (name === 'churn') checkLimit('repeat', rounds, machine.limits, `${spelling} keeps too many pairs`);
  if (name === 'steady') checkLimit('repeat', rounds, machine.limits, `${spelling} runs too long`);
  const leastBytes = (workload.pairsKept?.(parts.map(Number)) ?? 0) * (machine.model.shape('pair')?.sizeFor(0) ?? 0);
  // Under the user's own limit the heap fills soon enough, and its exhaustion is what they asked to see.
  if (!machine.isBounded && leastBytes > largestArena(machine.model)) throw tooLarge(machine, spelling);
  // Growing the arena in steps would copy it each time.
  machine.heap.arena.reserve(leastBytes);
  workload.run(machine, parts.map(Number), machine.allocate(0, name));
}
