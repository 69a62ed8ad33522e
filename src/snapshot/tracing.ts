/** Snapshots of memory that cannot be scanned from end to end. Their objects are those that the roots reach. */
import type { Memory } from '../memory/memory.js';
import type { Reference } from '../memory/word.js';
import type { Model } from '../model/model.js';
import type { HeapObject } from '../model/object.js';
import { walk } from '../model/walk.js';
import { NumberList } from '../support/number-list.js';
import { type Root, type Snapshot, standardNaming } from './snapshot.js';
import type { Space } from './space.js';
import { Spaces } from './spaces.js';

/** The references to all that the roots reach by edges of any strength, in the order of their addresses. */
export function reachedInOrder(
  model: Model,
  memory: Memory,
  roots: readonly Reference[],
  isFollowed: (reference: Reference) => boolean,
): Float64Array {
  const reached = new NumberList();
  const visit = ({ shape, reference }: HeapObject): undefined => {
    if (shape.block.enclosing === undefined) reached.push(reference);
  };
  walk(model, memory, roots.filter(isFollowed), visit, { everything: true, follow: isFollowed });
  const sorted = reached.sorted();
  return model.scheme.tagShift ? sorted.sort((a, b) => model.addressOf(a) - model.addressOf(b)) : sorted;
}

export function tracedSnapshot(
  source: Snapshot['source'],
  { model, memory }: Pick<Snapshot, 'model' | 'memory'>,
  ranges: readonly Omit<Space, 'ranges'>[],
  roots: readonly Root[],
  holds: (address: number) => boolean = (address) => memory.covers(address, model.wordBytes),
): Snapshot {
  const spaces = new Spaces(
    () => model,
    memory,
    ranges.map((range) => ({ ...range, ranges: [], holds })),
  );
  const starts = roots.map(({ reference }) => reference);
  const reached = reachedInOrder(model, memory, starts, (reference) => holds(model.addressOf(reference)));
  for (const space of spaces.list) spaces.narrow(space, reached);
  return { source, model, memory, spaces, roots: () => roots, ...standardNaming(model, memory) };
}

/** How many of the bytes in use belong to no object that the first space lists. */
export function unlistedAmong(usedBytes: number, spaces: Spaces): number {
  let rest = usedBytes;
  const subtract = (_: unknown, __: unknown, size: number): undefined => {
    rest -= size;
  };
  spaces.scan('counting', () => subtract, spaces.list.slice(0, 1));
  return Math.max(0, rest);
}
