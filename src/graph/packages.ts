/** Divides the live objects among the packages or modules that hold them, and by what they are for. */
import type { HeapObject } from '../model/object.js';
import type { Root } from '../snapshot/snapshot.js';
import type { LiveGraph } from './liveness.js';
import { NO_NODE, type Node } from './object-index.js';
import { flood, namedNodes } from './owners.js';
import { eachDeclared } from './tally.js';

export const PURPOSES = ['data', 'code', 'debug', 'documentation'] as const;
export type Purpose = (typeof PURPOSES)[number];

export const SHARED = 'shared by several';
export const NO_PACKAGE = 'no package';

export interface Division {
  readonly names: readonly string[];
  /** By live node: its place in `names`, its place in `PURPOSES`, and the nearest owner or root that leads to it. */
  readonly groupOf: Int32Array;
  readonly purposeOf: Uint8Array;
  readonly ownerOf: Int32Array;
}

const UNMET = 0xff;

/** What only an aside leads to is an aside too. */
function findPurposes(live: LiveGraph, starts: readonly Node[]): Uint8Array {
  const { graph } = live;
  const { index, top } = graph;
  const purposes = new Uint8Array(top).fill(UNMET);
  const asides: Record<string, Node[]> = { documentation: [], debug: [] };
  eachDeclared(
    live,
    ({ asides }) => asides,
    (found) => {
      for (const { reference, is } of found) asides[is].push(index.nodeOf(reference));
    },
  );
  const marks =
    (purpose: Purpose) =>
    (node: Node): boolean => {
      if (purposes[node] !== UNMET) return false;
      purposes[node] = PURPOSES.indexOf(purpose);
      return true;
    };
  const firsts = starts.filter(marks('data'));
  const [texts, debug] = [asides.documentation.filter(marks('documentation')), asides.debug.filter(marks('debug'))];
  flood(graph, firsts, marks('data'));
  flood(graph, debug, marks('debug'));
  flood(graph, texts, marks('documentation'));
  const isCode = index.kinds.map(({ shape }) => shape.type === 'code');
  for (let node = 0; node < top; node++) if (isCode[index.kindOf[node]]) purposes[node] = PURPOSES.indexOf('code');
  return purposes;
}

export function dividePackages(live: LiveGraph): Division {
  const { graph, roots, holders } = live;
  const { index, top, snapshot } = graph;
  const homeOf = (symbol: HeapObject | undefined): string | undefined =>
    symbol?.shape.type === 'symbol' ? (symbol.shape.block.module?.(symbol) ?? snapshot.homeOf(symbol)) : undefined;
  const homeOfRoot = ({ binds, module }: Root): string | undefined =>
    binds ? homeOf(snapshot.model.objectAt(snapshot.memory, binds.symbol)) : module;
  const homeOfNamed = (node: Node): string | undefined => {
    const object = index.objectOf(node);
    const [root] = roots.get(node) ?? [];
    return homeOf(object.shape.block.owner?.symbol(object) ?? object) ?? (root?.package?.names[0] || undefined);
  };
  const ids = new Map([[SHARED, 0]]);
  const [groupOf, ownerOf] = [new Int32Array(top).fill(NO_NODE), new Int32Array(top)];
  const start = (node: Node, name = NO_PACKAGE): void => {
    if (!ids.has(name)) ids.set(name, ids.size);
    groupOf[node] = groupOf[node] === NO_NODE || groupOf[node] === ids.get(name) ? (ids.get(name) as number) : 0;
    ownerOf[node] = node;
  };
  const named = namedNodes(live);
  const starts: Node[] = [];
  for (let node = 0; node < top; node++) {
    if (!named[node] || holders[node] === NO_NODE) continue;
    start(node, homeOfNamed(node));
    starts.push(node);
  }
  // A function's code is its package's, whatever else refers to it, as a generic function does to a method's.
  const names = [...ids.keys()];
  const isFunction = (node: Node): boolean => index.kinds[index.kindOf[node]].shape.block.owner !== undefined;
  flood(graph, starts.filter(isFunction), (to, from) => {
    if (index.kinds[index.kindOf[to]].shape.type !== 'code') return false;
    start(to, names[groupOf[from]]);
    ownerOf[to] = from;
    if (!named[to]) starts.push(to);
    named[to] = 1;
    return false;
  });
  const weaker: Node[] = [];
  for (const [node, list] of roots) {
    if (named[node]) continue;
    const homes = list.flatMap((root) => homeOfRoot(root) ?? []);
    for (const home of homes) start(node, home);
    (homes.length > 0 ? starts : weaker).push(node);
  }
  flood(graph, starts, (to, from) => {
    if (named[to] || groupOf[to] === 0 || groupOf[to] === groupOf[from]) return false;
    if (groupOf[to] === NO_NODE) ownerOf[to] = ownerOf[from];
    groupOf[to] = groupOf[to] === NO_NODE ? groupOf[from] : 0;
    return true;
  });
  // A stack, or a root of the runtime's, has only what no package has.
  const rest = weaker.filter((node) => groupOf[node] === NO_NODE);
  for (const node of rest) start(node);
  flood(graph, rest, (to, from) => {
    if (groupOf[to] !== NO_NODE) return false;
    [groupOf[to], ownerOf[to]] = [groupOf[from], ownerOf[from]];
    return true;
  });
  return { names: [...ids.keys()], groupOf, ownerOf, purposeOf: findPurposes(live, [...starts, ...rest]) };
}
