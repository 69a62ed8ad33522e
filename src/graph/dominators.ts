/**
 * A node dominates another if every path from the roots to that one goes through it. This is the algorithm of Lengauer
 * and Tarjan (1979) with path compression, and with the buckets kept in the result's array as Georgiadis, Tarjan and
 * Werneck (2006) suggest. Semi-NCA would take quadratic time on a long list whose items are in a table as well.
 */
import type { Workspace } from '../memory/workspace.js';
import type { Progress } from '../snapshot/spaces.js';
import type { Adjacency } from './graph.js';
import { NO_NODE, type Node } from './object-index.js';
import { accumulate, Cursor, descend, Flag, findSemis, flagCell, settleDominators, turnEdges } from './search-loops.js';
import binary from './search-loops.ts?wasm';
import { inSlices } from './slices.js';

export interface RootedGraph extends Adjacency {
  /** The last node. Its edges lead to the roots. */
  readonly top: Node;
  /** How many of those come first and are firm. What only the others reach takes nothing from what these reach. */
  readonly firmRoots: number;
  /** Where its arrays are. */
  readonly workspace: Workspace;
}

export interface Dominators {
  /** By node: its immediate dominator, or `NO_NODE` if no root reaches it. */
  readonly dominators: Int32Array;
  /** `top` and the nodes that it reaches, each after its dominator. */
  readonly order: Int32Array;
  /** Arrays with an element for each node, which are no longer needed. */
  readonly spare: readonly [Uint32Array, Int32Array, Int32Array];
}

const LOOPS = { descend, turnEdges, accumulate, findSemis, settleDominators };

/** The edges that bear on a dominator and are not in the search's tree, turned round. They go by the search's numbers. */
function predecessors(
  { offsets, targets, top, firmRoots, workspace }: RootedGraph,
  flags: Int32Array,
  numbers: Int32Array,
  parents: Int32Array,
  cursor: Int32Array,
  progress: Progress,
): Adjacency {
  const loops = workspace.compiled(LOOPS, binary);
  const [count, firmCount] = [cursor[Cursor.Count], cursor[Cursor.FirmCount]];
  // Nothing but the top dominates a firm root. Most edges lead to one: a symbol.
  for (let edge = offsets[top]; edge < offsets[top] + firmRoots; edge++) {
    parents[numbers[targets[edge]]] = 0;
    flags[flagCell(targets[edge], Flag.IsMetAgain)] &= ~(1 << targets[edge]);
  }
  const starts = workspace.array(Uint32Array, top + 2);
  // In the order of addresses, most reads are near the last.
  const turn = (work: string, sources: Int32Array, files: number): void =>
    inSlices(work, progress, top + 1, (start, end) =>
      loops.turnEdges(offsets, targets, flags, numbers, parents, starts, sources, firmCount, files, start, end),
    );
  turn('counting edges', workspace.array(Int32Array, 0), 0);
  inSlices('placing edges', progress, count, (start, end) => loops.accumulate(starts, start, end));
  const sources = workspace.array(Int32Array, starts[count]);
  turn('turning edges', sources, 1);
  return { offsets: starts, targets: sources };
}

/** `room` has an element for each node, and becomes `order`. */
export function findDominators(
  graph: RootedGraph,
  room: Int32Array = graph.workspace.array(Int32Array, graph.top + 1),
  progress: Progress = () => {},
): Dominators {
  const { offsets, targets, top, firmRoots, workspace } = graph;
  const loops = workspace.compiled(LOOPS, binary);
  // Only as much of `path` is touched as the longest path needs.
  const [numbers, ancestors, results, path] = [0, 1, 2, 3].map(() => workspace.array(Int32Array, top + 1));
  const resumes = new Uint32Array(results.buffer, results.byteOffset, results.length);
  const cursor = workspace.array(Int32Array, Cursor.All);
  [room[0], resumes[0], ancestors[0], cursor[Cursor.Count]] = [top, offsets[top], NO_NODE, 1];
  const flags = workspace.array(Int32Array, flagCell(top, Flag.All));
  flags[flagCell(top, Flag.IsMet)] = 1 << top;
  while (loops.descend(offsets, targets, flags, numbers, room, ancestors, resumes, cursor, firmRoots) !== 0)
    progress('ordering', cursor[Cursor.Count], top);
  const count = cursor[Cursor.Count];
  const { offsets: starts, targets: sources } = predecessors(graph, flags, numbers, ancestors, cursor, progress);

  // A node's semidominator takes the place of the end of its predecessors, once they have been read.
  const semis = new Int32Array(starts.buffer, starts.byteOffset + starts.BYTES_PER_ELEMENT, top + 1);
  const labels = numbers;
  results.fill(0);
  inSlices('finding holders', progress, count, (start, end) =>
    loops.findSemis(starts, sources, ancestors, semis, labels, path, results, count, start, end),
  );
  const dominators = labels.fill(NO_NODE);
  inSlices('settling holders', progress, count, (start, end) =>
    loops.settleDominators(room, semis, results, dominators, start, end),
  );
  return { dominators, order: room.subarray(0, count), spare: [starts, ancestors, results] };
}
