import type { Amount } from '../census/census.js';
import type { LiveGraph } from './liveness.js';
import { NO_NODE } from './object-index.js';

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
