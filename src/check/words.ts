/** What a slot may hold, and where a reference may lead. */
import { rangeAround } from '../memory/ranges.js';
import { type Address, halvesOf, type Reference } from '../memory/word.js';
import type { Model } from '../model/model.js';
import type { HeapObject } from '../model/object.js';
import { patternOf } from '../model/pattern.js';
import type { Place, Shape } from '../model/shape.js';
import type { Root, Snapshot } from '../snapshot/snapshot.js';

export type WordTest = (low: number, high: number) => boolean;

/** It has no header, as a pair has none in most schemes. */
export const isBare = ({ pattern }: Shape): boolean => pattern.mask === 0n;

export function immediateTest({ scheme }: Model): WordTest {
  const patterns = [
    ...scheme.immediates.map(({ bits }) => patternOf(bits)),
    ...scheme.singletons.map(({ word }) => ({ mask: BigInt.asUintN(scheme.bits, -1n), value: word })),
  ];
  const halves = Int32Array.from(patterns.flatMap(({ mask, value }) => [...halvesOf(mask), ...halvesOf(value)]));
  return (low, high) => {
    for (let at = 0; at < halves.length; at += 4)
      if ((low & halves[at]) === halves[at + 2] && (high & halves[at + 1]) === halves[at + 3]) return true;
    return false;
  };
}

/** Visits each slot that should hold a value, and holds neither an immediate nor a possible reference. */
export function eachNonValue(object: HeapObject, isImmediate: WordTest, visit: (slot: Address) => void): void {
  const { model, memory, shape, address } = object;
  const isValue = (slot: Address): boolean => {
    const low = memory.low(slot);
    const high = memory.high(slot);
    const reference = model.referenceOf(low, high);
    return reference === undefined ? isImmediate(low, high) : reference !== 0;
  };
  const runs = shape.valueRuns;
  for (let at = 0; at < runs.length; at += 2)
    for (let slot = address + 4 * runs[at]; slot < address + 4 * runs[at + 1]; slot += model.wordBytes)
      if (!isValue(slot)) visit(slot);
  const count = shape.elementsAreValues ? object.count : 0;
  for (let index = 0, slot = address + shape.headBytes; index < count; index++, slot += model.wordBytes)
    if (!isValue(slot) && !shape.block.elements?.rawAmong?.(object)?.(index)) visit(slot);
}

export function hasNonValue(object: HeapObject, isImmediate: WordTest): boolean {
  let found = false;
  eachNonValue(object, isImmediate, () => {
    found = true;
  });
  return found;
}

export function descriptorPlace({ descriptor, places }: Shape): Place | undefined {
  return descriptor ?? places.find(({ role }) => role === 'descriptor');
}

/** Whether an object's descriptor is something else. A descriptor that is itself damaged takes the blame. */
export function isMisdescribed(snapshot: Snapshot, object: HeapObject, isDescriptor = false): boolean {
  const { model, memory, upkeep } = snapshot;
  const { block } = object.shape;
  const place = descriptorPlace(object.shape);
  if (place === undefined || block.describedBy === undefined) return false;
  const word = object.valueAt(place);
  if (block.describedBy === 'machine code') return upkeep?.mayHoldForeign?.(Number(word)) === false;
  const reference = object.targetAt(place);
  // An object that is being made has none yet.
  if (reference === undefined) return word !== 0n;
  const target = model.objectAt(memory, reference);
  if (target === undefined || isUnknowable(snapshot, target.address)) return false;
  if (block.describedBy.includes(target.shape.type)) return false;
  if (isDescriptor || target.shape.block.describedBy === undefined) return true;
  // In a collection, a descriptor's own words may be half updated.
  return upkeep?.collection === undefined && !isMisdescribed(snapshot, target, true);
}

/** Whether what lies at an address is beyond judging: it is half made, or not in the file, or the program's own. */
export function isUnknowable({ memory, spaces, upkeep = {} }: Snapshot, address: Address): boolean {
  if (upkeep.unsettled !== undefined && rangeAround(upkeep.unsettled, address) !== undefined) return true;
  const space = spaces.at(address);
  if (space !== undefined) return rangeAround(space.ranges, address) !== undefined && !memory.covers(address, 4);
  if (upkeep.vacancies?.some(({ start, end }) => address >= start && address < end)) return false;
  return upkeep.mayHoldForeign?.(address) ?? memory.covers(address, 4);
}

/** The stretch of a space that may have an object at an address. */
export function roomAround({ spaces }: Snapshot, address: Address): { start: Address; end: Address } | undefined {
  const space = spaces.at(address);
  if (space === undefined || space.holds?.(address) === false) return undefined;
  return space.isTraced || space.ranges.length === 0 ? space : rangeAround(space.ranges, address);
}

/** The object that a reference leads to, as far as that object's own words can tell. */
export function claimedObject(snapshot: Snapshot, reference: Reference): HeapObject | undefined {
  const { model, memory, spaces } = snapshot;
  const address = model.addressOf(reference);
  const room = roomAround(snapshot, address);
  const object = room && model.objectAt(memory, reference);
  if (room === undefined || !object?.isWhole() || address + object.size > room.end) return undefined;
  const { holds } = spaces.at(address) ?? {};
  return holds === undefined || holds(address, object) ? object : undefined;
}

/** A variable needs the write barrier too, in a runtime that does not look at all of them in every collection. */
export function isOverlookedRoot({ upkeep }: Snapshot, { kind, slot, reference }: Root): boolean {
  return kind === 'variable' && slot !== undefined && upkeep?.barrier?.overlooks(slot, reference, slot) === true;
}
