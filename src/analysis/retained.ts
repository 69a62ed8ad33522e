/** Who holds the memory: the top of the dominator tree, and what hangs from it. */
import { type Branch, Branches } from './branches.js';
import type { Amount } from './census.js';
import { findDominators } from './dominators.js';
import type { LiveGraph } from './liveness.js';
import { NO_NODE, type Node } from './object-index.js';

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
  /** The smaller ones, with all that they hold, by kind. */
  readonly others: Holding;
  readonly otherCount: number;
  /** By node: its immediate dominator. */
  readonly dominators: Int32Array;
  /** The roots' objects among the holders that something outside them refers to as well. */
  readonly shared: ReadonlySet<Node>;
  /** Tells of every object at the top of the tree. */
  eachHolder(visit: (node: Node, retainedBytes: number) => void): void;
}

/** An object that holds at least this part of the heap is a branch of its own. */
const LEAST_SHARE_ALONE = 1 / 200;
const NO_KIND = -1;

/** The greatest so many of some nodes, in order. A histogram spares sorting them all. */
function largest(each: (visit: (node: Node) => void) => void, sizes: Uint32Array, most: number): Node[] {
  const counts = new Uint32Array(33);
  each((node) => counts[Math.clz32(sizes[node])]++);
  let [zeros, count] = [0, counts[0]];
  while (count < most && zeros < 32) count += counts[++zeros];
  const chosen: Node[] = [];
  each((node) => Math.clz32(sizes[node]) <= zeros && chosen.push(node));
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

/** It takes over the memory of `live.order`. */
export function findRetention(live: LiveGraph, mostHolders: number): Retention {
  const { index, top, snapshot, offsets, targets } = live.graph;
  const { dominators, order, spare } = findDominators(
    { offsets, targets, top, firmRoots: live.firmRoots },
    new Uint32Array(live.order.buffer),
    snapshot.spaces.progress,
  );
  const unit = snapshot.model.scheme.alignment;
  const [units, branchOf] = [new Uint32Array(spare[0].buffer).fill(0), spare[1].fill(NO_NODE)];
  for (let at = order.length - 1; at > 0; at--) {
    const node = order[at];
    units[node] += index.sizeOf(node) / unit;
    if (dominators[node] !== top) units[dominators[node]] += units[node];
  }
  let [holderCount, allUnits] = [0, 0];
  const eachAtTop = (visit: (node: Node) => void): void => {
    for (let node = 0; node < top; node++) if (dominators[node] === top) visit(node);
  };
  eachAtTop((node) => {
    holderCount++;
    allUnits += units[node];
  });

  const branches = new Branches(index.kinds);
  const others = branches.add(undefined, NO_KIND, NO_NODE);
  const chosen = largest(eachAtTop, units, mostHolders);
  for (const node of chosen) branchOf[node] = branches.add(undefined, index.kindOf[node], node).id;
  for (let at = 1; at < order.length; at++) {
    const node = order[at];
    const kind = index.kindOf[node];
    const parent = dominators[node] === top ? others : branches.list[branchOf[dominators[node]]];
    const branch =
      branchOf[node] !== NO_NODE
        ? branches.list[branchOf[node]]
        : parent === others || parent.parent === others
          ? branches.under(others, kind, node)
          : branches.under(parent, kind, node, units[node] >= allUnits * LEAST_SHARE_ALONE ? -1 - node : kind);
    branchOf[node] = branch.id;
    branch.count++;
    branch.bytes += index.sizeOf(node);
    if (units[node] > units[branch.example]) branch.example = node;
  }
  const holdings = holdingsOf(branches);
  const holderOf = (node: Node): Node => {
    let branch = branches.list[branchOf[node]];
    while (branch.parent !== undefined) branch = branch.parent;
    return branch.example;
  };
  return {
    live,
    holders: holdings.slice(1, 1 + chosen.length),
    others: holdings[0],
    otherCount: holderCount - chosen.length,
    dominators,
    shared: sharedAmong(live, chosen, holderOf),
    eachHolder: (visit) => eachAtTop((node) => visit(node, units[node] * unit)),
  };
}
