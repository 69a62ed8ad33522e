import { AddressSet } from '../memory/address-set.js';
import type { Memory } from '../memory/memory.js';
import type { Address, Reference } from '../memory/word.js';
import { eachEdge, eachStoredEdge, type Strength } from './edges.js';
import type { Model } from './model.js';
import type { HeapObject } from './object.js';

export interface WalkOptions {
  /** Whether weak references are followed. The default is true. */
  readonly weak?: boolean;
  /** Goes where a collector would: into runtime objects too, and along edges that no word holds. */
  readonly everything?: boolean;
  /** Addresses already walked; it grows, so that several walks count shared objects once. */
  readonly seen?: AddressSet;
  /** Told of each reference before it is followed; false leaves it. */
  follow?(reference: Reference, slot: Address, holder: HeapObject): boolean;
}

/** Visits each whole object that the roots reach, once, breadth first. Stops early if `visit` returns false. */
export function walk(
  model: Model,
  memory: Memory,
  roots: readonly Reference[],
  visit: (object: HeapObject) => boolean | undefined,
  { weak = true, everything = false, seen = new AddressSet(), follow }: WalkOptions = {},
): void {
  let next: Reference[] = [];
  let holder: HeapObject;
  const enqueue = (reference: Reference): void => {
    if (seen.add(model.addressOf(reference))) next.push(reference);
  };
  const meet = (reference: Reference, slot: Address, strength: Strength): void => {
    if ((follow?.(reference, slot, holder) ?? true) && (weak || strength !== 'weak')) enqueue(reference);
  };
  for (const root of roots) enqueue(root);
  for (let depth = 0; next.length > 0; depth++) {
    const level = next;
    next = [];
    for (const reference of level) {
      const object = model.objectAt(memory, reference);
      if (object === undefined || !object.isWhole()) continue;
      if (!everything && depth > 0 && object.isRuntimeObject) continue;
      if (visit(object) === false) return;
      holder = object;
      (everything ? eachEdge : eachStoredEdge)(object, meet);
    }
  }
}
