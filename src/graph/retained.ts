/** Who holds the memory: the top of the dominator tree, and what hangs from it. */

import type { Amount } from '../census/census.js';
import { type Branch, Branches } from './branches.js';
import { type Dominators, findDominators } from './dominators.js';
import type { HeapGraph } from './graph.js';
import type { LiveGraph } from './liveness.js';
import { NO_NODE, type Node } from './object-index.js';
import { membersBy } from './owners.js';
import { rootFinder } from './paths.js';

/** A branch of the dominator tree with all that it holds. */
export interface Holding {
  readonly branch: Branch;
  readonly retained: Amount;
  /** The largest first. */
  readonly children: Holding[];
}

export interface Retention {
  readonly live: LiveGraph;
  /** The objects that nothing but the roots together holds, each on its own, the largest first. */
  readonly holders: readonly Holding[];
  /** How many there are, the smaller ones included. */
  readonly holderCount: number;
  /** Those that are no root's own, together under the root that is nearest, which is each one's example. The largest first. */
  readonly groups: readonly Holding[];
  /** What is in neither, by kind. */
  readonly others: Holding;
  /** By node: its immediate dominator. */
  readonly dominators: Int32Array;
  /** An array with an element for each node, which is no longer needed. */
  readonly room: Uint32Array;
  /** The roots' objects among the holders that something outside them refers to as well. */
  readonly shared: ReadonlySet<Node>;
  /** The objects at the top of the tree that are in the group of this rank. */
  membersOf(rank: number): Int32Array;
  /** Tells of every object at the top of the tree. */
  eachHolder(visit: (node: Node, retainedBytes: number) => void): void;
}

/** An object that holds at least this part of the heap is a branch of its own. */
const LEAST_SHARE_ALONE = 1 / 200;
export const MOST_GROUPS = 200;
export const NO_KIND = -1;

/** The greatest so many of some nodes, in order. A histogram spares sorting them all. */
function largest(nodes: Int32Array, sizes: Uint32Array, most: number): Node[] {
  const counts = new Uint32Array(33);
  for (const node of nodes) counts[Math.clz32(sizes[node])]++;
  let [zeros, count] = [0, counts[0]];
  while (count < most && zeros < 32) count += counts[++zeros];
  const chosen = [...nodes.filter((node) => Math.clz32(sizes[node]) <= zeros)];
  return chosen.sort((a, b) => sizes[b] - sizes[a] || a - b).slice(0, most);
}

function holdingsOf({ list }: Branches): Holding[] {
  const holdings = list.map((branch): Holding => ({ branch, retained: { count: 0, bytes: 0 }, children: [] }));
  for (const holding of holdings.toReversed()) {
    const { branch, retained, children } = holding;
    retained.count += branch.count;
    retained.bytes += branch.bytes;
    children.sort((a, b) => b.retained.bytes - a.retained.bytes || a.branch.id - b.branch.id);
    if (branch.parent === undefined) continue;
    const parent = holdings[branch.parent.id];
    parent.retained.count += retained.count;
    parent.retained.bytes += retained.bytes;
    parent.children.push(holding);
  }
  return holdings;
}

/** A symbol is its own root. Any other root only refers to an object, as something else may. */
function sharedAmong(
  { graph, roots, holders }: LiveGraph,
  nodes: readonly Node[],
  holderOf: (node: Node) => Node,
): Set<Node> {
  const { offsets, targets, top } = graph;
  const named = new Set(nodes.filter((node) => holders[node] === top && roots.get(node)?.[0].kind === 'variable'));
  const shared = new Set([...named].filter((node) => roots.get(node)?.[1]?.kind === 'variable'));
  for (let node = 0; named.size > 0 && node < top; node++)
    for (let edge = offsets[node]; edge < offsets[node + 1] && holders[node] !== NO_NODE; edge++)
      if (holders[targets[edge]] === top && named.has(targets[edge]) && holderOf(node) !== targets[edge])
        shared.add(targets[edge]);
  return shared;
}

/** Whether an object at the top of the tree has a name of its own: it is a root, a cell, or an owner by its block. */
export function isNamed({ graph: { index, top }, holders, cells }: LiveGraph, node: Node): boolean {
  return holders[node] === top || index.kinds[index.kindOf[node]].shape.block.owner !== undefined || cells().has(node);
}

/** Fills in what each node retains, in units of the alignment, and lists those at the top of the tree. */
function sumSizes(
  { index, top }: HeapGraph,
  { dominators, order }: Dominators,
  units: Uint32Array,
  room: Int32Array,
): Int32Array {
  units.set(index.units);
  for (let at = order.length - 1; at > 0; at--) units[dominators[order[at]]] += units[order[at]];
  let length = 0;
  for (let node = 0; node < top; node++) if (dominators[node] === top) room[length++] = node;
  return room.subarray(0, length);
}

/** Counts each live object in its branch, and makes the one that retains most its example. */
function fillBranches(
  { graph: { index, top }, holders }: LiveGraph,
  { list }: Branches,
  branchOf: Int32Array,
  units: Uint32Array,
): void {
  const examples = Int32Array.from(list, ({ example }) => example);
  const [counts, own] = [new Uint32Array(list.length), new Float64Array(list.length)];
  for (let node = 0; node < top; node++) {
    if (holders[node] === NO_NODE) continue;
    const id = branchOf[node];
    counts[id]++;
    own[id] += index.units[node];
    if (examples[id] !== NO_NODE && units[node] > units[examples[id]]) examples[id] = node;
  }
  for (const [id, branch] of list.entries())
    [branch.count, branch.bytes, branch.example] = [counts[id], Math.round(own[id] * index.unit), examples[id]];
}

/** It takes over the memory of `live.order`. */
export function findRetention(live: LiveGraph, mostHolders: number): Retention {
  const { index, top, snapshot, offsets, targets } = live.graph;
  const tree = findDominators(
    { offsets, targets, top, firmRoots: live.firmRoots },
    new Int32Array(live.order.buffer, live.order.byteOffset, top + 1),
    snapshot.spaces.progress,
  );
  const { dominators, order, spare } = tree;
  for (const [node, [{ kind }]] of live.roots)
    if (kind === 'symbol' && live.holders[node] !== top) dominators[node] = live.holders[node];
  const [units, branchOf] = [spare[0], spare[1].fill(0)];
  const tops = sumSizes(live.graph, tree, units, spare[2]);
  let allUnits = 0;
  // A leak that two variables reach has no one holder, and may be a million small objects at the top.
  const rootOf = rootFinder(live, branchOf);
  const sharedUnits = new Map<Node, number>();
  for (const node of tops) {
    allUnits += units[node];
    const root = isNamed(live, node) ? NO_NODE : rootOf(node);
    if (root !== NO_NODE) sharedUnits.set(root, (sharedUnits.get(root) ?? 0) + units[node]);
  }

  const branches = new Branches(index.kinds);
  const others = branches.add(undefined, NO_KIND, NO_NODE);
  const groupRoots = [...sharedUnits].sort(([, a], [, b]) => b - a).slice(0, MOST_GROUPS);
  const groups = new Map(groupRoots.map(([root]) => [root, branches.add(undefined, NO_KIND, root)]));
  // A node's entry has been its root, which is read here for the last time. From now on it is its branch.
  const groupOf = (node: Node): Branch | undefined =>
    isNamed(live, node) ? undefined : groups.get(branchOf[node] - 1);
  const chosen = new Map(
    largest(tops, units, mostHolders).map((node) => [node, branches.add(groupOf(node), index.kindOf[node], node)]),
  );
  const atTop = (node: Node): Branch => chosen.get(node) ?? under(groupOf(node) ?? others, node);
  const leastAlone = allUnits * LEAST_SHARE_ALONE;
  const under = (parent: Branch, node: Node): Branch => {
    const kind = index.kindOf[node];
    return parent === others || parent.parent === others
      ? branches.under(others, kind, node)
      : branches.under(parent, kind, node, units[node] >= leastAlone ? -1 - node : kind);
  };
  // A symbol may come before its package in the order.
  for (const node of tops) branchOf[node] = atTop(node).id;
  order.subarray(1).forEach((node) => {
    const dominator = dominators[node];
    if (dominator !== top) branchOf[node] = under(branches.list[branchOf[dominator]], node).id;
  });
  fillBranches(live, branches, branchOf, units);
  const holdings = holdingsOf(branches);
  const holderOf = (node: Node): Node => {
    let branch = branches.list[branchOf[node]];
    while (branch.parent !== undefined) branch = branch.parent;
    return branch.kind === NO_KIND ? NO_NODE : branch.example;
  };
  return {
    live,
    holders: Array.from(chosen.values(), ({ id }) => holdings[id]),
    holderCount: tops.length,
    groups: Array.from(groups.values(), ({ id }) => holdings[id]),
    others: holdings[others.id],
    dominators,
    room: new Uint32Array(order.buffer, order.byteOffset, top + 1),
    shared: sharedAmong(live, [...chosen.keys()], holderOf),
    membersOf: membersBy(top, groups.size, (node) => {
      if (dominators[node] !== top) return -1;
      let branch = branches.list[branchOf[node]];
      while (branch.parent !== undefined) branch = branch.parent;
      // The groups are the first branches after `others`.
      return branch.kind === NO_KIND ? branch.id - 1 : -1;
    }),
    eachHolder: (visit) => tops.forEach((node) => void visit(node, units[node] * index.unit)),
  };
}
