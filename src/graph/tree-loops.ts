/** The inner loops that add up a heap's objects, by kind or along its dominator tree. Each does a slice of its work. */
type int = number;

/** Adds each node to its group's count and units, which are a pair in `totals`. A node with no holder is dead. */
export function tally(
  groupOf: Int32Array,
  holders: Int32Array,
  units: Uint32Array,
  totals: Float64Array,
  takesDead: int,
  node: int,
  end: int,
): void {
  for (; node < end; node++) {
    if (holders[node] >>> 31 !== takesDead) continue;
    totals[2 * groupOf[node]] += 1;
    totals[2 * groupOf[node] + 1] += units[node];
  }
}

/** Adds each node's units to its dominator's, from the last of `count` in `order` back. */
export function sumUp(
  order: Int32Array,
  dominators: Int32Array,
  retained: Uint32Array,
  count: int,
  done: int,
  end: int,
): void {
  for (; done < end; done++) {
    const node = order[count - 1 - done];
    retained[dominators[node]] += retained[node];
  }
}

/** Appends the nodes that one dominates to a list of `length`, and returns its new length. */
export function listUnder(dominators: Int32Array, list: Int32Array, length: int, above: int, node: int, end: int): int {
  for (; node < end; node++) if (dominators[node] === above) list[length++] = node;
  return length;
}

/** Makes each group's example the live node in it that retains most. */
export function pickExamples(
  groupOf: Int32Array,
  holders: Int32Array,
  retained: Uint32Array,
  examples: Int32Array,
  node: int,
  end: int,
): void {
  for (; node < end; node++)
    if (holders[node] >= 0 && retained[node] > retained[examples[groupOf[node]]]) examples[groupOf[node]] = node;
}
