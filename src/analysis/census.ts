import type { Address } from '../memory/word.js';
import type { HeapObject } from '../model/object.js';
import type { Shape } from '../model/shape.js';
import type { CoreSpace } from '../snapshot/core/format.js';
import type { OpenCore } from '../snapshot/core/open.js';
import { type BlockVisitor, fixedSizeOf } from '../snapshot/core/walker.js';

export interface Amount {
  count: number;
  bytes: number;
}

export interface SpaceCensus {
  readonly space: CoreSpace;
  /** As the runtime's own census has them. */
  readonly blocks: ReadonlyMap<Shape, Amount>;
}

export interface Census {
  readonly spaces: readonly SpaceCensus[];
  /** By the symbol that names the type; undefined stands for all that have no name. */
  readonly structs: readonly (Amount & { readonly name: HeapObject | undefined })[];
  /** The largest first. */
  readonly largest: readonly HeapObject[];
  /** Blocks that were counted as several smaller ones. */
  readonly split: ReadonlyMap<Shape, Amount & { readonly into: Shape }>;
}

/** More kinds of struct than any image has. Past it, damaged ones are not told apart. */
const MOST_STRUCT_KEYS = 2 ** 20;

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
  private entries: { address: Address; size: number }[] = [];

  constructor(private readonly wanted: number) {}

  add(address: Address, size: number): void {
    if (this.entries.push({ address, size }) > 2 * this.wanted) this.threshold = this.sorted().at(-1)?.size ?? size;
  }

  sorted(): readonly { address: Address; size: number }[] {
    this.entries = this.entries.sort((a, b) => b.size - a.size).slice(0, this.wanted);
    return this.entries;
  }
}

class StructTally {
  private readonly byKey = new Map<number, Amount & { readonly example: Address }>();

  constructor(private readonly core: OpenCore) {}

  add(address: Address, size: number): void {
    const key = this.core.structKey(address);
    const amount = this.byKey.get(key) ?? (this.byKey.size > MOST_STRUCT_KEYS ? this.byKey.get(-1) : undefined);
    if (amount === undefined)
      this.byKey.set(this.byKey.size < MOST_STRUCT_KEYS ? key : -1, { count: 1, bytes: size, example: address });
    else {
      amount.count++;
      amount.bytes += size;
    }
  }

  /** A type that was redefined has several keys and one name. */
  byName(): Census['structs'] {
    const { model, memory } = this.core.heap;
    const amounts = new Map<Address | undefined, Amount>();
    for (const [key, { count, bytes, example }] of this.byKey) {
      const name = key < 0 ? undefined : this.core.structName(model.blockAt(memory, example) as HeapObject);
      addTo(amounts, name?.address, count, bytes);
    }
    return Array.from(amounts, ([address, amount]) => ({
      ...amount,
      name: address === undefined ? undefined : model.blockAt(memory, address),
    }));
  }
}

/** Counts every object of a core in one pass. */
export function takeCensus(core: OpenCore, largestWanted: number): Census {
  const { model, memory } = core.heap;
  const countedAs = model.shapes.map((shape) =>
    Object.hasOwn(core.countedAs, shape.name) ? model.shape(core.countedAs[shape.name] ?? '') : shape,
  );
  const isStruct = Uint8Array.from(countedAs, (shape) => Number(shape?.type === 'struct'));
  const largest = new Largest(largestWanted);
  const structs = new StructTally(core);
  const tallies: { space: CoreSpace; counts: Float64Array; bytes: Float64Array }[] = [];
  core.heap.scan('counting', (space): BlockVisitor => {
    const [counts, bytes] = [new Float64Array(model.shapes.length), new Float64Array(model.shapes.length)];
    tallies.push({ space, counts, bytes });
    return ({ index }, address, size): undefined => {
      counts[index]++;
      bytes[index] += size;
      if (isStruct[index]) structs.add(address, size);
      if (size > largest.threshold && countedAs[index] !== undefined) largest.add(address, size);
    };
  });
  const split = new Map<Shape, Amount & { into: Shape }>();
  const spaces = tallies.map(({ space, counts, bytes }) => {
    const blocks = new Map<Shape, Amount>();
    for (const shape of model.shapes) {
      const [into, count, size] = [countedAs[shape.index], counts[shape.index], bytes[shape.index]];
      if (into === undefined || count === 0) continue;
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
    structs: structs.byName(),
    largest: largest.sorted().map(({ address }) => model.blockAt(memory, address) as HeapObject),
    split,
  };
}
