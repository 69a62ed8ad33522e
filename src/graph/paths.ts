/** A shortest path that keeps an object alive. */
import type { Address, Reference } from '../memory/word.js';
import { eachEdge, type Strength } from '../model/edges.js';
import type { HeapObject } from '../model/object.js';
import { annexSlotName, slotName } from '../model/parts.js';
import type { Root } from '../snapshot/snapshot.js';
import { NumberList } from '../support/number-list.js';
import type { LiveGraph } from './liveness.js';
import { NO_NODE, type Node } from './object-index.js';

export interface Step {
  readonly object: HeapObject;
  /** The edge that leads to the next step. The last has none. */
  readonly slot?: Address;
  readonly strength?: Strength;
  readonly partner?: Reference;
  /** No edge leads on: the next step is its finalizer. */
  readonly isFinalized?: boolean;
}

export interface Path {
  readonly root: Root;
  /** The weakest kind of step in it. An entry of a weak table is a step that keeps its target alive. */
  readonly strength: 'strong' | 'weak table' | 'weak';
  /** Undefined if it goes through a weak table of unknown kind. */
  readonly isAlive: boolean | undefined;
  readonly length: number;
  /** From the root to the object. */
  stepAt(index: number): Step;
}

/** The holders as they would be if no edge were weak. */
function weakHolders({ graph, holders: strong }: LiveGraph): Int32Array {
  const { offsets, targets, weakEdges } = graph;
  const holders = strong.slice();
  const queue = new NumberList();
  const reach = (node: Node, holder: Node): void => {
    if (holders[node] !== NO_NODE) return;
    holders[node] = holder;
    queue.push(node);
  };
  const firstWeakEdge = new Map<Node, number>();
  const followWeak = (node: Node, from: number): void => {
    for (let at = from; at < weakEdges.length && weakEdges.at(at) === node; at += 2) reach(weakEdges.at(at + 1), node);
  };
  for (let at = weakEdges.length - 2; at >= 0; at -= 2) firstWeakEdge.set(weakEdges.at(at), at);
  for (const [node, from] of firstWeakEdge) if (strong[node] !== NO_NODE) followWeak(node, from);
  for (let opened = 0; opened < queue.length; opened++) {
    const node = queue.at(opened);
    for (let edge = offsets[node]; edge < offsets[node + 1]; edge++) reach(targets[edge], node);
    followWeak(node, firstWeakEdge.get(node) ?? weakEdges.length);
  }
  return holders;
}

/** The blocks inside objects that lie on the way from one node to the next, the last first. */
function innerBlocksBetween({ graph }: LiveGraph, from: Node, to: Node): Reference[] {
  const { index } = graph;
  if ([from, to].every((node) => index.kinds[index.kindOf[node]].shape.block.rest === undefined)) return [];
  const object = index.objectOf(from);
  let found: Reference[] | undefined;
  graph.eachEdgeOf(object, (block, target) => {
    if (found !== undefined || index.nodeOf(target) !== to) return;
    found = [target, block.reference].filter((reference) => index.nodeAt(reference) === NO_NODE);
  });
  return found ?? [];
}

/** The strongest edge of an object that leads to a reference, or into the object that has it. */
export function stepFrom({ graph }: LiveGraph, object: HeapObject, next: Reference | undefined): Step {
  let step: Step = { object };
  const rank = (strength?: Strength): number => (strength === undefined ? 0 : strength === 'weak' ? 1 : 2);
  const isWeakHolder = graph.snapshot.weaknessOf?.(object) !== undefined;
  eachEdge(object, (target, slot, own, partner) => {
    const strength = isWeakHolder ? 'weak' : own;
    if (target === next && rank(strength) > rank(step.strength)) step = { object, slot, strength, partner };
  });
  return step;
}

/** Gives the node with which a live node's path starts. It remembers, since a path may be millions of steps long. */
export function rootFinder(
  { graph: { top }, holders }: LiveGraph,
  zeros: Int32Array = new Int32Array(top),
  endsEarly?: (node: Node) => boolean,
): (node: Node) => Node {
  // By node: its root plus one.
  const known = zeros;
  return (start) => {
    let last = start;
    while (holders[last] !== top && known[last] === 0 && !endsEarly?.(last)) last = holders[last];
    const root = known[last] === 0 ? last : known[last] - 1;
    for (let node = start; node !== last; node = holders[node]) known[node] = root + 1;
    return root;
  };
}

/** For pairs of nodes: by the second, the name of the first's slot that leads to it, if one does. */
export function slotsTo({ graph, holders }: LiveGraph, pairs: readonly (readonly [Node, Node])[]): Map<Node, string> {
  const wanted = new Map<Node, Set<Node>>();
  for (const [from, to] of pairs) if (from !== graph.top) wanted.set(from, (wanted.get(from) ?? new Set()).add(to));
  const names = new Map<Node, string>();
  for (const [from, targets] of wanted) {
    const owner = holders[from] === graph.top ? undefined : graph.index.objectOf(holders[from]);
    graph.linkWalker((target, _, block, slot) => {
      if (targets.delete(target)) names.set(target, annexSlotName(owner, block, slot) ?? slotName(block, slot));
    })(from, graph.index.objectOf(from));
  }
  return names;
}

/** Undefined if not even weak edges lead to the object. */
export function findPath(live: LiveGraph, target: Reference): Path | undefined {
  const { graph, roots } = live;
  const { index, snapshot, top } = graph;
  const last = index.nodeOf(target);
  if (last === NO_NODE) return undefined;
  const isAlive = live.holders[last] !== NO_NODE;
  const holders = isAlive ? live.holders : weakHolders(live);
  if (holders[last] === NO_NODE) return undefined;

  // From the target back. A list's last cell may be millions of steps away.
  const chain = new NumberList();
  const objectAt = (back: number): HeapObject => snapshot.model.objectAt(snapshot.memory, chain.at(back)) as HeapObject;
  const isWeakTable = (holder: Node): boolean =>
    index.kinds[index.kindOf[holder]].shape.block.elements?.weakness?.(index.objectOf(holder)) !== undefined;
  let [node, hasEntry, isUnsettled] = [last, false, false];
  if (target !== index.referenceOf(last)) chain.push(target);
  for (; ; node = holders[node]) {
    const holder = holders[node];
    const between = holder === top ? [roots.get(node)?.[0].reference ?? 0] : innerBlocksBetween(live, holder, node);
    if (node !== last || between[0] !== target || target === index.referenceOf(last))
      chain.push(index.referenceOf(node));
    for (const inner of between)
      if (inner !== chain.at(chain.length - 1) && index.innerBlockAt(inner)) chain.push(inner);
    if (holder === top) break;
    if (isWeakTable(holder))
      hasEntry ||= stepFrom(live, index.objectOf(holder), chain.at(chain.length - 1)).partner !== undefined;
    isUnsettled ||= !isAlive && snapshot.weaknessOf?.(index.objectOf(holder)) === 'table';
  }
  return {
    root: roots.get(node)?.[0] as Root,
    strength: (isAlive && hasEntry) || isUnsettled ? 'weak table' : isAlive ? 'strong' : 'weak',
    isAlive: isUnsettled ? undefined : isAlive,
    length: chain.length,
    stepAt(place) {
      const back = chain.length - 1 - place;
      const step = stepFrom(live, objectAt(back), back === 0 ? undefined : chain.at(back - 1));
      const isFinalized = back > 0 && step.slot === undefined && live.isFinalizer(index.nodeOf(chain.at(back - 1)));
      return isFinalized ? { ...step, isFinalized } : step;
    },
  };
}
