import { type Address, hex, type Reference } from '../memory/word.js';
import type { HeapObject } from '../model/object.js';
import { slotName } from '../model/parts.js';
import { walk } from '../model/walk.js';
import { CorruptHeap } from './findings.js';
import type { Machine } from './machine.js';

/** A reachable word that leads to no object. */
export interface Dangling {
  readonly slot: Address;
  readonly reference: Reference;
  /** Undefined if the slot is a root. */
  readonly holder?: HeapObject;
}

/** The slots that keep objects alive, with their names. */
export function liveRoots(machine: Machine): Map<Address, string> {
  const { roots, collector, memory, model } = machine;
  const symbols = [...roots.interned.values()].filter(
    (slot) => !machine.isStatic(model.addressOf(model.referenceIn(memory, slot) ?? 0)),
  );
  const locals = collector.traits.conservativeStack ? roots.locals : [];
  return new Map([...roots.exact, ...locals, ...symbols.map((slot) => [slot, `the ${roots.tableOf(slot)}`] as const)]);
}

export function liveReferences(machine: Machine): Reference[] {
  return [...liveRoots(machine).keys()].flatMap((slot) => machine.model.referenceIn(machine.memory, slot) ?? []);
}

/** Whether a reference leads to a whole object that has not been freed or moved away. */
function leadsToObject(machine: Machine, reference: Reference): boolean {
  const { model, memory } = machine;
  return machine.holds(model.addressOf(reference)) && (model.objectAt(memory, reference)?.isWhole() ?? false);
}

/** Follows everything from the roots, reading only memory. `isExcused` passes over slots known to hold no value. */
export function findDangling(
  machine: Machine,
  isExcused: (slot: Address) => boolean = () => false,
): Dangling | undefined {
  const { model, memory } = machine;
  let found: Dangling | undefined;
  const isSound = (reference: Reference, slot: Address, holder?: HeapObject): boolean => {
    if (isExcused(slot)) return false;
    if (!leadsToObject(machine, reference)) found ??= { slot, reference, holder };
    return found === undefined;
  };
  const roots = [...liveRoots(machine).keys()].flatMap((slot) => {
    const reference = model.referenceIn(memory, slot);
    return reference !== undefined && reference !== 0 && isSound(reference, slot) ? [reference] : [];
  });
  walk(model, memory, roots, () => found === undefined, { follow: isSound });
  return found;
}

export function verifyHeap(machine: Machine): void {
  const dangling = findDangling(machine);
  if (dangling === undefined) return;
  const { holder, slot, reference } = dangling;
  const place = holder === undefined ? 'a root' : `${slotName(holder, slot)} of a ${holder.shape.type}`;
  throw new CorruptHeap(`${place} holds ${hex(reference)}, where there is no object`, slot);
}
