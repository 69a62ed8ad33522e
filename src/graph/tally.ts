import type { Amount } from '../census/census.js';
import type { LiveGraph } from './liveness.js';
import { inSlices } from './slices.js';
import { tally } from './tree-loops.js';
import binary from './tree-loops.ts?wasm';

/** The live objects, or the others, added up in so many groups. `groupOf` goes by node. */
export function amountsBy(
  { graph, holders }: LiveGraph,
  groupOf: Int32Array,
  groups: number,
  areAlive: boolean,
): Amount[] {
  const { index, workspace, snapshot, top } = graph;
  const loop = workspace.compiled({ tally }, binary).tally;
  const totals = workspace.array(Float64Array, 2 * groups);
  inSlices('adding up', snapshot.spaces.progress, top, (start, end) =>
    loop(groupOf, holders, index.units, totals, areAlive ? 0 : 1, start, end),
  );
  // Rounding changes no value. It spares V8 from reshaping every object that a small total is stored in.
  return Array.from({ length: groups }, (_, group) => ({
    count: Math.round(totals[2 * group]),
    bytes: Math.round(totals[2 * group + 1] * index.unit),
  }));
}
