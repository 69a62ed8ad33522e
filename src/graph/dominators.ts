/**
 * A node dominates another if every path from the roots to that one goes through it. This is the algorithm of Lengauer
 * and Tarjan (1979) with path compression, and with the buckets kept in the result's array as Georgiadis, Tarjan and
 * Werneck (2006) suggest. Semi-NCA would take quadratic time on a long list whose items are in a table as well.
 */
import { Bitmap } from '../memory/bitmap.js';
import type { Progress } from '../snapshot/spaces.js';
import type { Adjacency } from './graph.js';
import { NO_NODE, type Node } from './object-index.js';

export interface RootedGraph extends Adjacency {
  /** The last node. Its edges lead to the roots. */
  readonly top: Node;
  /** How many of those come first and are firm. What only the others reach takes nothing from what these reach. */
  readonly firmRoots: number;
}

export interface Dominators {
  /** By node: its immediate dominator, or `NO_NODE` if no root reaches it. */
  readonly dominators: Int32Array;
  /** `top` and the nodes that it reaches, each after its dominator. */
  readonly order: Int32Array;
  /** Arrays with an element for each node, which are no longer needed. */
  readonly spare: readonly [Uint32Array, Int32Array, Int32Array];
}

/** A depth-first search. `order` and `parents` go by the numbers that it gives, and the rest by node. */
interface Descent {
  readonly numbers: Int32Array;
  readonly order: Int32Array;
  readonly parents: Int32Array;
  readonly isMet: Bitmap;
  /** By an edge that is not in the search's tree. Bits stay in the cache where numbers would not. */
  readonly isMetAgain: Bitmap;
  readonly count: number;
  /** How many nodes it had met when it left the firm roots. */
  readonly firmCount: number;
}

/** Progress is told at one step in so many. */
export const STEPS = 0xffff;

function descend(graph: RootedGraph, order: Int32Array, resumes: Uint32Array, progress: Progress): Descent {
  const { offsets, targets, top, firmRoots } = graph;
  const [numbers, parents] = [new Int32Array(top + 1), new Int32Array(top + 1)];
  const [isMet, isMetAgain] = [new Bitmap(top + 1), new Bitmap(top + 1)];
  [order[0], resumes[0], parents[0]] = [top, offsets[top], NO_NODE];
  isMet.set(top);
  let count = 1;
  let firmCount = 0;
  for (let at = 0; at >= 0; ) {
    const end = offsets[order[at] + 1];
    let edge = resumes[at];
    for (; edge < end && isMet.has(targets[edge]); edge++) isMetAgain.set(targets[edge]);
    if (at === 0 && firmCount === 0 && edge >= offsets[top] + firmRoots) firmCount = count;
    if (edge === end) {
      at = parents[at];
      continue;
    }
    const node = targets[edge];
    resumes[at] = edge + 1;
    isMet.set(node);
    numbers[node] = count;
    order[count] = node;
    parents[count] = at;
    resumes[count] = offsets[node];
    at = count++;
    if ((count & STEPS) === 0) progress('ordering', count, top);
  }
  return { numbers, order, parents, isMet, isMetAgain, count, firmCount };
}

/** The edges that bear on a dominator and are not in the search's tree, turned round. They go by the search's numbers. */
function predecessors({ offsets, targets, top, firmRoots }: RootedGraph, descent: Descent): Adjacency {
  const { numbers, parents, isMet, isMetAgain, count, firmCount } = descent;
  // Nothing but the top dominates a firm root. Most edges lead to one: a symbol.
  for (let edge = offsets[top]; edge < offsets[top] + firmRoots; edge++) {
    parents[numbers[targets[edge]]] = 0;
    isMetAgain.clear(targets[edge]);
  }
  const starts = new Uint32Array(top + 2);
  const hasAny = new Bitmap(top + 1);
  /** Counts the edges by their target, or else files them. In the order of addresses, most reads are near the last. */
  const turn = (nodes: Bitmap, sources?: Int32Array): void => {
    for (let node = 0; node <= top; node++) {
      if (!nodes.has(node)) continue;
      const from = numbers[node];
      const leastTo = from > 0 && from < firmCount ? 0 : firmCount;
      for (let edge = offsets[node], last = offsets[node + 1]; edge < last; edge++) {
        if (!isMetAgain.has(targets[edge])) continue;
        const to = numbers[targets[edge]];
        if (to < leastTo || parents[to] === from || parents[to] === 0) continue;
        hasAny.set(node);
        if (sources === undefined) starts[to]++;
        else sources[--starts[to]] = from;
      }
    }
  };
  turn(isMet);
  for (let at = 0; at < count; at++) starts[at + 1] += starts[at];
  const sources = new Int32Array(starts[count]);
  turn(hasAny, sources);
  return { offsets: starts, targets: sources };
}

/**
 * Finds semidominators, from the last node back. Until a node's turn, its result is the first in its bucket. While it is
 * in a bucket itself, that is the next.
 */
function findSemis(
  { offsets: starts, targets: sources }: Adjacency,
  { numbers: labels, parents: ancestors, count }: Descent,
  results: Int32Array,
  progress: Progress,
): Int32Array {
  // A node's semidominator takes the place of the end of its predecessors, once they have been read.
  const semis = new Int32Array(starts.buffer, starts.BYTES_PER_ELEMENT);
  // Only as much of it is touched as the longest path needs.
  const path = new Int32Array(count);
  /** The node with the least semidominator among the ancestors of one that come after `current`. */
  const evaluate = (node: number, current: number): number => {
    let depth = 0;
    let upper = node;
    for (; ancestors[upper] > current; upper = ancestors[upper]) path[depth++] = upper;
    while (depth > 0) {
      const lower = path[--depth];
      if (semis[labels[upper]] < semis[labels[lower]]) labels[lower] = labels[upper];
      ancestors[lower] = ancestors[upper];
      upper = lower;
    }
    return labels[node];
  };
  for (let current = count - 1; current >= 0; current--) {
    if ((current & STEPS) === 0) progress('finding holders', count - current, count);
    for (let node = results[current]; node !== 0; ) {
      const next = results[node];
      const least = evaluate(node, current);
      results[node] = semis[least] < current ? least : current;
      node = next;
    }
    if (current === 0) break;
    let semi = ancestors[current];
    for (let edge = starts[current], last = starts[current + 1]; edge < last; edge++) {
      const from = sources[edge];
      semi = Math.min(semi, from <= current ? from : semis[evaluate(from, current)]);
    }
    semis[current] = semi;
    labels[current] = current;
    results[current] = results[semi];
    results[semi] = current;
  }
  return semis;
}

/** `room` has an element for each node, and becomes `order`. */
export function findDominators(
  graph: RootedGraph,
  room: Int32Array = new Int32Array(graph.top + 1),
  progress: Progress = () => {},
): Dominators {
  const results = new Int32Array(graph.top + 1);
  const descent = descend(graph, room, new Uint32Array(results.buffer), progress);
  const turned = predecessors(graph, descent);
  const semis = findSemis(turned, descent, results.fill(0), progress);
  const dominators = descent.numbers.fill(NO_NODE);
  for (let at = 1; at < descent.count; at++) {
    if (results[at] !== semis[at]) results[at] = results[results[at]];
    dominators[room[at]] = room[results[at]];
  }
  return { dominators, order: room.subarray(0, descent.count), spare: [turned.offsets, descent.parents, results] };
}
