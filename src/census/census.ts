import type { Reference } from '../memory/word.js';
import type { HeapObject } from '../model/object.js';
import type { Shape } from '../model/shape.js';
import type { Run } from '../snapshot/run.js';
import type { Snapshot } from '../snapshot/snapshot.js';
import { countedShape, type TypeName } from '../snapshot/snapshot.js';
import type { Space } from '../snapshot/space.js';
import { StructKeys } from './struct-keys.js';

export interface Amount {
  count: number;
  bytes: number;
}

export interface SpaceCensus {
  readonly space: Space;
  /** As the runtime's own census has them. */
  readonly blocks: ReadonlyMap<Shape, Amount>;
}

export interface StructAmount extends Amount {
  /** Undefined stands for all that have no name. */
  readonly name: TypeName | undefined;
  /** The part of `bytes` that is in the vectors which hold the slots of a class's instances. */
  slotVectorBytes: number;
}

export interface Census {
  readonly spaces: readonly SpaceCensus[];
  readonly structs: readonly StructAmount[];
  /** The largest first. */
  readonly largest: readonly HeapObject[];
  /** Blocks that were counted as several smaller ones. */
  readonly split: ReadonlyMap<Shape, Amount & { readonly into: Shape }>;
}

export function addTo<Key>(amounts: Map<Key, Amount>, key: Key, count: number, bytes: number): void {
  const amount = amounts.get(key);
  if (amount === undefined) amounts.set(key, { count, bytes });
  else {
    amount.count += count;
    amount.bytes += bytes;
  }
}

/** Keeps the greatest few of a stream; of equals, the earliest. */
class Largest {
  /** What an object must exceed to be of interest. */
  threshold = 0;
  private entries: { reference: Reference; size: number }[] = [];

  constructor(private readonly wanted: number) {}

  add(reference: Reference, size: number): void {
    if (this.entries.push({ reference, size }) > 2 * this.wanted) this.threshold = this.sorted().at(-1)?.size ?? size;
  }

  sorted(): readonly { reference: Reference; size: number }[] {
    this.entries = this.entries.sort((a, b) => b.size - a.size).slice(0, this.wanted);
    return this.entries;
  }
}

/** A type that was redefined has several keys and one name. The sums' `bytes` take in the slot vectors. */
export function mergeByName(parts: readonly StructAmount[]): StructAmount[] {
  const amounts = new Map<TypeName['identity'] | undefined, StructAmount>();
  for (const { name, count, bytes, slotVectorBytes } of parts) {
    const amount = amounts.get(name?.identity) ?? { name, count: 0, bytes: 0, slotVectorBytes: 0 };
    amounts.set(name?.identity, amount);
    addTo(amounts, name?.identity, count, bytes + slotVectorBytes);
    amount.slotVectorBytes += slotVectorBytes;
  }
  return [...amounts.values()];
}

/** Pairs of a count and its bytes, by shape or by a struct's key. */
type Tally = Float64Array;

function structAmounts({ kinds }: StructKeys, tally: Tally): StructAmount[] {
  return mergeByName(
    kinds.map(({ typeName, slotVectorBytes = 0 }, key) => {
      const [count, bytes] = [tally[2 * key], tally[2 * key + 1]];
      return { name: typeName, count, bytes, slotVectorBytes: count * slotVectorBytes };
    }),
  );
}

/** Adds a run's blocks to the tallies, and returns the greatest size among them. */
function addUp({ shapes, sizes, length }: Run, keys: Int32Array, byShape: Tally, byKey: Tally): number {
  let greatest = 0;
  for (let at = 0; at < length; at++) {
    const size = sizes[at];
    const shape = shapes[at] << 1;
    const key = keys[at] << 1;
    byShape[shape]++;
    byShape[shape + 1] += size;
    if (size > greatest) greatest = size;
    if (key < 0) continue;
    byKey[key]++;
    byKey[key + 1] += size;
  }
  return greatest;
}

/** Counts every object in one pass. */
export function takeCensus(snapshot: Snapshot, largestWanted: number): Census {
  const { model, memory } = snapshot;
  const countedAs = model.shapes.map((shape) => countedShape(snapshot, shape));
  const largest = new Largest(largestWanted);
  const keys = new StructKeys(snapshot);
  const tallies = new Map<Space, Tally>();
  let structs: Tally = new Float64Array(0);
  const count = (tally: Tally, run: Run): undefined => {
    const { shapes, starts, sizes } = run;
    const runKeys = keys.of(run);
    if (structs.length <= 2 * keys.kinds.length) {
      const larger = new Float64Array(4 * keys.kinds.length + 2);
      larger.set(structs);
      structs = larger;
    }
    if (addUp(run, runKeys, tally, structs) <= largest.threshold) return;
    for (let at = 0; at < run.length; at++)
      if (sizes[at] > largest.threshold && countedAs[shapes[at]] !== undefined)
        largest.add(run.base + 4 * starts[at] + model.shapes[shapes[at]].displacement, sizes[at]);
  };
  snapshot.spaces.scanRuns('counting', (space) => {
    const tally = new Float64Array(2 * model.shapes.length);
    tallies.set(space, tally);
    return (run) => count(tally, run);
  });
  const split = new Map<Shape, Amount & { into: Shape }>();
  const spaces = Array.from(tallies, ([space, tally]) => {
    const blocks = new Map<Shape, Amount>();
    for (const shape of model.shapes) {
      const [into, count, size] = [countedAs[shape.index], tally[2 * shape.index], tally[2 * shape.index + 1]];
      if (into === undefined || !count) continue;
      const each = into === shape ? 0 : 4 * into.fixedCells;
      addTo(blocks, into, each === 0 ? count : size / each, size);
      if (each === 0) continue;
      if (!split.has(shape)) split.set(shape, { count: 0, bytes: 0, into });
      addTo(split, shape, count, size);
    }
    for (const extra of space.extras ?? []) addTo(blocks, model.shape(extra.block) as Shape, 1, extra.bytes);
    return { space, blocks };
  });
  return {
    spaces,
    structs: structAmounts(keys, structs),
    largest: largest.sorted().map(({ reference }) => model.objectAt(memory, reference) as HeapObject),
    split,
  };
}
