import type { Amount } from '../census/census.js';
import type { HeapObject } from '../model/object.js';
import type { Block } from '../model/scheme.js';
import type { Shape } from '../model/shape.js';
import type { LiveGraph } from './liveness.js';
import { NO_NODE, type Node } from './object-index.js';

/** The live objects, or the others, added up in so many groups. `groupOf` goes by node. */
export function amountsBy(
  { graph: { index, top }, holders }: LiveGraph,
  groupOf: Int32Array,
  groups: number,
  areAlive: boolean,
): Amount[] {
  const [counts, units] = [new Float64Array(groups), new Float64Array(groups)];
  for (let node = 0; node < top; node++) {
    if ((holders[node] !== NO_NODE) !== areAlive) continue;
    counts[groupOf[node]]++;
    units[groupOf[node]] += index.units[node];
  }
  // Rounding changes no value. It spares V8 from reshaping every object that a small total is stored in.
  return Array.from(counts, (count, group) => ({
    count: Math.round(count),
    bytes: Math.round(units[group] * index.unit),
  }));
}

/** Opens each live object of the wanted kinds, in the order of their addresses. `visit` returns false to leave a kind. */
export function eachLive(
  { graph: { index, top }, holders }: Pick<LiveGraph, 'graph' | 'holders'>,
  wants: (shape: Shape, kind: number) => boolean,
  visit: (object: HeapObject, node: Node) => unknown,
): void {
  const isWanted = index.exactShapes().map(wants);
  for (let node = 0; node < top; node++)
    if (isWanted[index.kindOf[node]] && holders[node] !== NO_NODE && visit(index.openPlain(node), node) === false)
      isWanted[index.kindOf[node]] = false;
}

/** Asks each live object something that its block may declare. No answer from one stands for its whole kind. */
export function eachDeclared<Answer>(
  live: Pick<LiveGraph, 'graph' | 'holders'>,
  hintOf: (block: Block) => ((object: HeapObject) => Answer | undefined) | undefined,
  visit: (answer: Answer, node: Node) => void,
): void {
  const { index } = live.graph;
  const hints = index.exactShapes().map(({ block }) => hintOf(block));
  eachLive(
    live,
    (_, kind) => hints[kind] !== undefined,
    (object, node) => {
      const answer = hints[index.kindOf[node]]?.(object);
      if (answer !== undefined) visit(answer, node);
      return answer !== undefined;
    },
  );
}
