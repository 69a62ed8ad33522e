/** The live objects of some kinds, grouped by the shortest paths that keep them. */
import type { Amount } from '../census/census.js';
import { type Branch, Branches } from './branches.js';
import type { LiveGraph } from './liveness.js';
import { NO_NODE } from './object-index.js';

export interface Routes {
  /** The largest first. Each one's example is as near to a root as any in it. */
  readonly groups: readonly Branch[];
  readonly unreachable: Amount;
  /** By live node of those kinds: the id of its group. */
  readonly branchOf: Int32Array;
}

/** `isWanted` goes by kind. */
export function findRoutes({ graph, holders, order }: LiveGraph, isWanted: readonly boolean[]): Routes {
  const { index, top } = graph;
  const { model, memory } = graph.snapshot;
  const unreachable = { count: 0, bytes: 0 };
  const bytesOf = (node: number): number => index.sizeOf(node) + (index.kinds[index.kindOf[node]].slotVectorBytes ?? 0);
  const isOnPath = new Uint8Array(top + 1);
  for (let node = 0; node < top; node++) {
    if (!isWanted[index.kindOf[node]]) continue;
    if (holders[node] === NO_NODE) {
      unreachable.count++;
      unreachable.bytes += bytesOf(node);
    } else for (let above = node; above !== top && !isOnPath[above]; above = holders[above]) isOnPath[above] = 1;
  }

  // A slot with a name tells one path from another; an index in a vector does not.
  const hasNamedSlots = index.kinds.map(({ shape, typeName }) => typeName !== undefined || shape.type === 'symbol');
  const isSlotVector = (node: number): boolean =>
    holders[node] !== top && index.kinds[index.kindOf[holders[node]]].slotVectorBytes === index.sizeOf(node);
  const offsetOf = (holder: number, node: number): number => {
    // Most references are whole words, and finding one so spares opening its holder.
    const [address, reference] = [index.addressOf(holder), index.referenceOf(node)];
    for (let at = 0, size = index.sizeOf(holder); at < size; at += model.wordBytes)
      if (model.referenceIn(memory, address + at) === reference) return at;
    const object = index.objectOf(holder);
    let offset = 0;
    graph.eachEdgeOf(object, (_, target, slot) => {
      if (offset === 0 && index.nodeOf(target) === node) offset = slot < 0 ? slot : slot - object.address;
    });
    return offset;
  };
  const branches = new Branches(index.kinds);
  const branchOf = new Int32Array(top);
  for (const node of order) {
    if (!isOnPath[node]) continue;
    const [holder, kind] = [holders[node], index.kindOf[node]];
    const key =
      holder !== top && (hasNamedSlots[index.kindOf[holder]] || isSlotVector(holder))
        ? `${kind} ${offsetOf(holder, node)}`
        : kind;
    const branch =
      holder === top
        ? branches.add(undefined, kind, node)
        : branches.under(branches.list[branchOf[holder]], kind, node, key);
    branchOf[node] = branch.id;
    if (!isWanted[kind]) continue;
    branch.count++;
    branch.bytes += bytesOf(node);
  }
  const groups = branches.list.filter(({ count }) => count > 0).sort((a, b) => b.bytes - a.bytes || a.id - b.id);
  return { groups, unreachable, branchOf };
}
