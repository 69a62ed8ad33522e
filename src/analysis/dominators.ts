/**
 * A node dominates another if every path from the roots to that one goes through it. This is the algorithm of Lengauer
 * and Tarjan (1979) with path compression, and with the buckets kept in the result's array as Georgiadis, Tarjan and
 * Werneck (2006) suggest. Semi-NCA would take quadratic time on a long list whose items are in a table as well.
 */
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
  readonly order: Uint32Array;
  /** Arrays with an element for each node, which are no longer needed. */
  readonly spare: readonly [Int32Array, Int32Array];
}

const PROGRESS_MASK = 0xffff;

/** Numbers the nodes depth first. From here on, all arrays but `numbers` go by those numbers. */
function search(
  graph: RootedGraph,
  numbers: Int32Array,
  order: Uint32Array,
  parents: Int32Array,
  cursors: Uint32Array,
) {
  const { offsets, targets, top, firmRoots } = graph;
  let [count, firmCount] = [1, 0];
  order[0] = top;
  cursors[0] = offsets[top];
  parents[0] = NO_NODE;
  for (let at = 0; at !== NO_NODE; ) {
    const end = offsets[order[at] + 1];
    let edge = cursors[at];
    while (edge < end && numbers[targets[edge]] !== 0) edge++;
    if (at === 0 && firmCount === 0 && edge >= offsets[top] + firmRoots) firmCount = count;
    if (edge === end) {
      at = parents[at];
      continue;
    }
    const node = targets[edge];
    cursors[at] = edge + 1;
    numbers[node] = count;
    order[count] = node;
    parents[count] = at;
    cursors[count] = offsets[node];
    at = count++;
  }
  return { count, firmCount };
}

/** The edges that bear on a dominator and are not in the search's tree, turned round. */
function predecessors(
  { offsets, targets, top, firmRoots }: RootedGraph,
  numbers: Int32Array,
  order: Uint32Array,
  parents: Int32Array,
  firmCount: number,
): Adjacency {
  // Nothing but the top dominates a firm root. Most edges lead to one: a symbol.
  for (let edge = offsets[top]; edge < offsets[top] + firmRoots; edge++) parents[numbers[targets[edge]]] = 0;
  const starts = new Uint32Array(order.length + 1);
  const hasAny = new Int32Array((top >> 5) + 1);
  /** Counts a node's edges, or with `sources` files them. */
  const visit = (node: Node, sources?: Uint32Array): void => {
    const from = numbers[node];
    const leastTo = from > 0 && from < firmCount ? 0 : firmCount;
    for (let edge = offsets[node], end = offsets[node + 1]; edge < end; edge++) {
      const to = numbers[targets[edge]];
      if (to < leastTo || parents[to] === from || parents[to] === 0) continue;
      if (sources === undefined) starts[to]++;
      else sources[--starts[to]] = from;
      hasAny[node >> 5] |= 1 << node;
    }
  };
  // In the order of addresses, most of these reads are near the last.
  for (let node = 0; node <= top; node++) if (numbers[node] !== 0 || node === top) visit(node);
  for (let to = 1; to <= order.length; to++) starts[to] += starts[to - 1];
  const sources = new Uint32Array(starts[order.length]);
  for (let node = 0; node <= top; node++) if ((hasAny[node >> 5] >> node) & 1) visit(node, sources);
  return { offsets: starts, targets: sources };
}

/** `room` has an element for each node, and becomes `order`. */
export function findDominators(
  graph: RootedGraph,
  room: Uint32Array = new Uint32Array(graph.top + 1),
  progress: Progress = () => {},
): Dominators {
  const [numbers, ancestors, results] = [0, 1, 2].map(() => new Int32Array(graph.top + 1));
  const { count, firmCount } = search(graph, numbers, room, ancestors, new Uint32Array(results.buffer));
  const order = room.subarray(0, count);
  const { offsets: starts, targets: sources } = predecessors(graph, numbers, order, ancestors, firmCount);
  // A node's semidominator takes the place of the end of its predecessors, once they have been read.
  const semis = starts.subarray(1);
  const labels = numbers;
  // Only as much of it is touched as the longest path needs.
  const path = new Int32Array(count);

  /** The node with the least semidominator among the ancestors of one that come after `current`. */
  const evaluate = (node: number, current: number): number => {
    let [depth, upper] = [0, node];
    for (; ancestors[upper] > current; upper = ancestors[upper]) path[depth++] = upper;
    while (depth > 0) {
      const lower = path[--depth];
      if (semis[labels[upper]] < semis[labels[lower]]) labels[lower] = labels[upper];
      ancestors[lower] = ancestors[upper];
      upper = lower;
    }
    return labels[node];
  };

  // Until a node's turn, its result is the first in its bucket. While it is in a bucket itself, that is the next.
  results.fill(0);
  for (let current = count - 1; current >= 0; current--) {
    if ((current & PROGRESS_MASK) === 0) progress('finding holders', count - current, count);
    for (let node = results[current]; node !== 0; ) {
      const next = results[node];
      const least = evaluate(node, current);
      results[node] = semis[least] < current ? least : current;
      node = next;
    }
    if (current === 0) break;
    let semi = ancestors[current];
    for (let edge = starts[current]; edge < starts[current + 1]; edge++) {
      const from = sources[edge];
      semi = Math.min(semi, from <= current ? from : semis[evaluate(from, current)]);
    }
    semis[current] = semi;
    labels[current] = current;
    results[current] = results[semi];
    results[semi] = current;
  }
  const dominators = labels.fill(NO_NODE);
  for (let node = 1; node < count; node++) {
    if (results[node] !== semis[node]) results[node] = results[results[node]];
    dominators[order[node]] = order[results[node]];
  }
  return { dominators, order, spare: [ancestors, results] };
}
