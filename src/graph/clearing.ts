/** What stays alive when places let go. These change the graph, which must not yet have a search's added edges. */
import type { HeapObject } from '../model/object.js';
import type { Root } from '../snapshot/snapshot.js';
import type { HeapGraph } from './graph.js';
import { type LiveGraph, searchFrom } from './liveness.js';
import { NO_NODE, type Node } from './object-index.js';
import { rootFinder } from './paths.js';

/** A finalizer may hold an object that has one too. Each round is a search of the heap. */
export const MOST_ROUNDS = 8;

/** Takes away one edge for each pair of nodes that has one, and gives their targets. */
function cut({ offsets, targets }: HeapGraph, pairs: readonly (readonly [Node, Node])[]): Node[] {
  const wanted = new Map<Node, Map<Node, number>>();
  for (const [from, to] of pairs) {
    const counts = wanted.get(from) ?? new Map<Node, number>();
    wanted.set(from, counts.set(to, (counts.get(to) ?? 0) + 1));
  }
  const lost: Node[] = [];
  for (const [from, counts] of wanted)
    for (let edge = offsets[from]; edge < offsets[from + 1]; edge++) {
      const count = counts.get(targets[edge]);
      if (!count) continue;
      counts.set(targets[edge], count - 1);
      lost.push(targets[edge]);
      targets[edge] = from;
    }
  return lost;
}

/** Takes away the edge from each symbol to its value, and gives those values. */
export function clearValues(graph: HeapGraph, symbols: readonly HeapObject[]): Node[] {
  const { index, snapshot } = graph;
  const valueIn = (symbol: HeapObject): Node => index.nodeOf(snapshot.model.asReference(symbol.value('value')) ?? 0);
  return cut(
    graph,
    symbols.map((symbol) => [index.nodeOf(symbol.reference), valueIn(symbol)]),
  );
}

/** What is alive once the finalizers of the dead have run. `waiting` has the roots of those that have not. */
export function searchFinalized(
  graph: HeapGraph,
  roots: readonly Root[],
  keepsPermanent = true,
): ReturnType<typeof searchFrom> & { readonly waiting: readonly Root[]; readonly isSettled: boolean } {
  const { index } = graph;
  for (let [round, left] = [1, roots]; ; round++) {
    const live = searchFrom(graph, left, { keepsPermanent, runsFinalizers: true });
    const isDue = ({ finalizer }: Root): boolean =>
      finalizer !== undefined && live.holders[index.nodeOf(finalizer.object)] === NO_NODE;
    const kept = left.filter((root) => isDue(root) && root.finalizer?.keeper);
    if (kept.length === 0 || round === MOST_ROUNDS)
      return { ...live, waiting: left.filter((root) => root.finalizer && !isDue(root)), isSettled: kept.length === 0 };
    cut(
      graph,
      kept.map((root) => [index.nodeOf(root.finalizer?.keeper ?? 0), graph.nodeOfRoot(root)]),
    );
    left = left.filter((root) => !isDue(root));
  }
}

/** By place: the bytes that would go if all the places let go. `search` repeats the one that gave `live`. */
export function bytesHeldBy(live: LiveGraph, places: ReadonlySet<Node>, search: () => LiveGraph): Map<Node, number> {
  const { index, offsets, targets } = live.graph;
  const bytes = new Map<Node, number>();
  if (places.size === 0) return bytes;
  const edges = Array.from(places, (node) => [node, targets.slice(offsets[node], offsets[node + 1])] as const);
  for (const node of places) targets.fill(node, offsets[node], offsets[node + 1]);
  const { holders } = search();
  for (const [node, own] of edges) targets.set(own, offsets[node]);
  const placeOf = rootFinder(live, undefined, (node) => places.has(node));
  for (const node of live.order) {
    const place = holders[node] === NO_NODE ? placeOf(node) : NO_NODE;
    if (places.has(place)) bytes.set(place, (bytes.get(place) ?? 0) + index.sizeOf(node));
  }
  return bytes;
}
