/** The inner loops of the searches of a heap's graph. Each does a slice of its work, so that progress can be shown. */
type int = number;

export enum Slice {
  Steps = 0x1_0000,
}

/** The columns of a depth-first search's flags. A row has a bit for each of 32 nodes, so they all stay in the cache. */
export enum Flag {
  IsMet,
  /** By an edge that is not in the search's tree. */
  IsMetAgain,
  /** Some edge that leaves it bears on a dominator. */
  HasAny,
  All,
}

export function flagCell(node: int, flag: int): int {
  return (node >> 5) * Flag.All + flag;
}

function hasFlag(flags: Int32Array, node: int, flag: int): boolean {
  return ((flags[flagCell(node, flag)] >> node) & 1) !== 0;
}

/** Where a search has come to. */
export enum Cursor {
  /** How many nodes it has met. */
  Count,
  /** The one that it is at. */
  At,
  /** How many it had met when it left the firm roots, or 0 before then. */
  FirmCount,
  All,
}

/** Searches breadth-first. It stops after a node whose bit is set in `isAwaited`, and returns that node or else -1. */
export function spread(
  offsets: Uint32Array,
  targets: Int32Array,
  isAwaited: Int32Array,
  holders: Int32Array,
  queue: Int32Array,
  cursor: Int32Array,
): int {
  let count = cursor[Cursor.Count];
  let at = cursor[Cursor.At];
  let awaited = -1;
  for (let steps = 0; steps < Slice.Steps && at < count && awaited < 0; steps++) {
    const node = queue[at++];
    for (let edge = offsets[node], end = offsets[node + 1]; edge < end; edge++) {
      const target = targets[edge];
      if (holders[target] >= 0) continue;
      holders[target] = node;
      queue[count++] = target;
    }
    if (((isAwaited[node >> 5] >> node) & 1) !== 0) awaited = node;
  }
  cursor[Cursor.Count] = count;
  cursor[Cursor.At] = at;
  return awaited;
}

/** Numbers the nodes depth first, and returns 0 when it is done. The arrays after `numbers` go by those numbers. */
export function descend(
  offsets: Uint32Array,
  targets: Int32Array,
  flags: Int32Array,
  numbers: Int32Array,
  order: Int32Array,
  parents: Int32Array,
  resumes: Uint32Array,
  cursor: Int32Array,
  firmRoots: int,
): int {
  let count = cursor[Cursor.Count];
  let at = cursor[Cursor.At];
  for (let steps = 0; steps < Slice.Steps && at >= 0; steps++) {
    const end = offsets[order[at] + 1];
    let edge = resumes[at];
    for (; edge < end && hasFlag(flags, targets[edge], Flag.IsMet); edge++)
      flags[flagCell(targets[edge], Flag.IsMetAgain)] |= 1 << targets[edge];
    if (at === 0 && cursor[Cursor.FirmCount] === 0 && edge >= offsets[order[0]] + firmRoots)
      cursor[Cursor.FirmCount] = count;
    if (edge === end) {
      at = parents[at];
      continue;
    }
    const node = targets[edge];
    resumes[at] = edge + 1;
    flags[flagCell(node, Flag.IsMet)] |= 1 << node;
    numbers[node] = count;
    order[count] = node;
    parents[count] = at;
    resumes[count] = offsets[node];
    at = count++;
  }
  cursor[Cursor.Count] = count;
  cursor[Cursor.At] = at;
  return at + 1;
}

/**
 * Goes through the edges of some nodes that bear on a dominator and are not in the search's tree. At first it counts
 * them by their target. When `files` is 1, it puts them in `sources`, turned round.
 */
export function turnEdges(
  offsets: Uint32Array,
  targets: Int32Array,
  flags: Int32Array,
  numbers: Int32Array,
  parents: Int32Array,
  starts: Uint32Array,
  sources: Int32Array,
  firmCount: int,
  files: int,
  node: int,
  end: int,
): void {
  for (; node < end; node++) {
    if (!hasFlag(flags, node, files === 0 ? Flag.IsMet : Flag.HasAny)) continue;
    const from = numbers[node];
    const leastTo = from > 0 && from < firmCount ? 0 : firmCount;
    for (let edge = offsets[node], last = offsets[node + 1]; edge < last; edge++) {
      if (!hasFlag(flags, targets[edge], Flag.IsMetAgain)) continue;
      const to = numbers[targets[edge]];
      if (to < leastTo || parents[to] === from || parents[to] === 0) continue;
      flags[flagCell(node, Flag.HasAny)] |= 1 << node;
      starts[to] += 1 - 2 * files;
      if (files !== 0) sources[starts[to]] = from;
    }
  }
}

export function accumulate(counts: Uint32Array, at: int, end: int): void {
  for (; at < end; at++) counts[at + 1] += counts[at];
}

/** The node with the least semidominator among the ancestors of one that come after `current`. */
function evaluate(
  ancestors: Int32Array,
  semis: Int32Array,
  labels: Int32Array,
  path: Int32Array,
  node: int,
  current: int,
): int {
  let depth = 0;
  let upper = node;
  for (; ancestors[upper] > current; upper = ancestors[upper]) path[depth++] = upper;
  while (depth > 0) {
    const lower = path[--depth];
    if (semis[labels[upper]] < semis[labels[lower]]) labels[lower] = labels[upper];
    ancestors[lower] = ancestors[upper];
    upper = lower;
  }
  return labels[node];
}

/**
 * Finds semidominators, from the last of `count` nodes back. Until a node's turn, its result is the first in its bucket.
 * While it is in a bucket itself, that is the next.
 */
export function findSemis(
  starts: Uint32Array,
  sources: Int32Array,
  ancestors: Int32Array,
  semis: Int32Array,
  labels: Int32Array,
  path: Int32Array,
  results: Int32Array,
  count: int,
  done: int,
  end: int,
): void {
  for (; done < end; done++) {
    const current = count - 1 - done;
    for (let node = results[current]; node !== 0; ) {
      const next = results[node];
      const least = evaluate(ancestors, semis, labels, path, node, current);
      results[node] = semis[least] < current ? least : current;
      node = next;
    }
    if (current === 0) continue;
    let semi = ancestors[current];
    for (let edge = starts[current], last = starts[current + 1]; edge < last; edge++) {
      const from = sources[edge];
      semi = Math.min(semi, from <= current ? from : semis[evaluate(ancestors, semis, labels, path, from, current)]);
    }
    semis[current] = semi;
    labels[current] = current;
    results[current] = results[semi];
    results[semi] = current;
  }
}

/** Turns the results of `findSemis` into immediate dominators, by node. */
export function settleDominators(
  order: Int32Array,
  semis: Int32Array,
  results: Int32Array,
  dominators: Int32Array,
  at: int,
  end: int,
): void {
  for (; at < end; at++) {
    if (at === 0) continue;
    if (results[at] !== semis[at]) results[at] = results[results[at]];
    dominators[order[at]] = order[results[at]];
  }
}
