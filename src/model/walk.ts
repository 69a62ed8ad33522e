import { AddressSet } from '../memory/address-set.js';
import type { Memory } from '../memory/memory.js';
import type { Address, Reference } from '../memory/word.js';
import type { Model } from './model.js';
import type { HeapObject } from './object.js';

export interface WalkOptions {
  /** Whether weak references are followed. The default is true. */
  readonly weak?: boolean;
  /** Whether a runtime object that is not a root is opened. The default is false. */
  readonly runtimeObject?: boolean;
  /** Addresses already walked; it grows, so that several walks count shared objects once. */
  readonly seen?: AddressSet;
  /** Told of each reference before it is followed; false leaves it. */
  follow?(reference: Reference, slot: Address, holder: HeapObject, weak: boolean): boolean;
}

/** Visits each whole object that the roots reach, once, breadth first. Stops early if `visit` returns false. */
export function walk(
  model: Model,
  memory: Memory,
  roots: readonly Reference[],
  visit: (object: HeapObject) => boolean | undefined,
  { weak = true, runtimeObject = false, seen = new AddressSet(), follow }: WalkOptions = {},
): void {
  let next: Reference[] = [];
  let holder: HeapObject;
  const enqueue = (reference: Reference): void => {
    if (seen.add(model.addressOf(reference))) next.push(reference);
  };
  const meet = (reference: Reference, slot: Address, isWeak: boolean): void => {
    if ((follow?.(reference, slot, holder, isWeak) ?? true) && (weak || !isWeak)) enqueue(reference);
  };
  for (const root of roots) enqueue(root);
  for (let depth = 0; next.length > 0; depth++) {
    const level = next;
    next = [];
    for (const reference of level) {
      const object = model.objectAt(memory, reference);
      if (object === undefined || !object.isWhole()) continue;
      if (object.shape.block.runtimeObject && depth > 0 && !runtimeObject) continue;
      if (visit(object) === false) return;
      holder = object;
      object.eachReference(meet);
    }
  }
}

/** The references to everything that a word reaches, its own first. */
export function reachedFrom(model: Model, memory: Memory, word: bigint): Reference[] {
  const root = model.asReference(word);
  const reached: Reference[] = [];
  if (root !== undefined) walk(model, memory, [root], (object) => void reached.push(object.reference));
  return reached;
}

/** One step of a path: `holder` keeps the next object alive through the word at `slot`. */
export interface Link {
  readonly holder: HeapObject;
  readonly slot: Address;
}

/** A shortest strong path from one of the roots to the target: its root and its links. */
export function findPath(
  model: Model,
  memory: Memory,
  roots: readonly Reference[],
  target: Reference,
): { root: Reference; links: Link[] } | undefined {
  if (roots.includes(target)) return { root: target, links: [] };
  // Parallel arrays in the order of discovery: a Map would stop at 16 million objects.
  const [found, holders, slots]: number[][] = [[], [], []];
  const known = new AddressSet();
  for (const root of roots) known.add(model.addressOf(root));
  const follow: WalkOptions['follow'] = (reference, slot, holder, weak) => {
    if (weak || found.at(-1) === target || !known.add(model.addressOf(reference))) return false;
    found.push(reference);
    holders.push(holder.reference);
    slots.push(slot);
    return true;
  };
  walk(model, memory, roots, () => found.at(-1) !== target, { runtimeObject: true, follow });
  if (found.at(-1) !== target) return undefined;
  const links: Link[] = [];
  let wanted = target;
  for (let i = found.length - 1; i >= 0; i--) {
    if (found[i] !== wanted) continue;
    wanted = holders[i];
    links.push({ holder: model.objectAt(memory, wanted) as HeapObject, slot: slots[i] });
  }
  return { root: wanted, links: links.reverse() };
}
