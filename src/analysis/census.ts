import type { Reference } from '../memory/word.js';
import type { HeapObject } from '../model/object.js';
import type { Shape } from '../model/shape.js';
import type { Snapshot } from '../snapshot/snapshot.js';
import { countedShape, type TypeName } from '../snapshot/snapshot.js';
import type { Space } from '../snapshot/space.js';
import { fixedSizeOf, type Run } from '../snapshot/strides.js';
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

/** All the instances that share a key have slot vectors of one size. */
export function slotVectorSize(instance: HeapObject): number {
  // Reading a type's description takes long, and a class's instance has little else than that vector.
  const isSmall = instance.count > 0 && instance.count <= 3 && instance.follow(0)?.shape.type === 'vector';
  const annex = isSmall ? instance.shape.block.annex?.(instance) : undefined;
  const vector = annex && instance.follow(annex.element);
  return vector?.shape.elementsAreValues ? vector.size : 0;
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

/** Counts by shape, or by a struct's key. */
class Tally {
  counts = new Float64Array(256);
  bytes = new Float64Array(256);

  add(index: number, size: number): void {
    if (index >= this.counts.length) this.grow(2 * index);
    this.counts[index]++;
    this.bytes[index] += size;
  }

  private grow(length: number): void {
    [this.counts, this.bytes] = [this.counts, this.bytes].map((old) => {
      const larger = new Float64Array(length);
      larger.set(old);
      return larger;
    });
  }
}

function structAmounts(snapshot: Snapshot, { examples }: StructKeys, tally: Tally): StructAmount[] {
  return mergeByName(
    examples.map((instance, key) => {
      const [count, bytes] = [tally.counts[key], tally.bytes[key]];
      const slotVectorBytes = instance === undefined ? 0 : count * slotVectorSize(instance);
      return { name: instance && snapshot.typeName(instance), count, bytes, slotVectorBytes };
    }),
  );
}

/** Counts every object in one pass. */
export function takeCensus(snapshot: Snapshot, largestWanted: number): Census {
  const { model, memory } = snapshot;
  const countedAs = model.shapes.map((shape) => countedShape(snapshot, shape));
  const largest = new Largest(largestWanted);
  const [keys, structs] = [new StructKeys(snapshot), new Tally()];
  const tallies = new Map<Space, Tally>();
  const count = (tally: Tally, run: Run): undefined => {
    const { shapes, sizes, length } = run;
    for (let at = 0; at < length; at++) {
      const index = shapes[at];
      const size = sizes[at];
      tally.add(index, size);
      if (keys.isStruct[index] === 1) structs.add(keys.keyAt(run, at), size);
      if (size > largest.threshold && countedAs[index] !== undefined)
        largest.add(run.base + 4 * run.starts[at] + model.shapes[index].displacement, size);
    }
  };
  snapshot.spaces.scanRuns('counting', (space) => {
    const tally = new Tally();
    tallies.set(space, tally);
    return (run) => count(tally, run);
  });
  const split = new Map<Shape, Amount & { into: Shape }>();
  const spaces = Array.from(tallies, ([space, { counts, bytes }]) => {
    const blocks = new Map<Shape, Amount>();
    for (const shape of model.shapes) {
      const [into, count, size] = [countedAs[shape.index], counts[shape.index], bytes[shape.index]];
      if (into === undefined || !count) continue;
      const each = into === shape ? 0 : fixedSizeOf(into);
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
    structs: structAmounts(snapshot, keys, structs),
    largest: largest.sorted().map(({ reference }) => model.objectAt(memory, reference) as HeapObject),
    split,
  };
}
