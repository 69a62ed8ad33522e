/**
 * Which words of an object lead to others, and how strongly. This is the only place that answers that, and it answers
 * from the block's description. Drawing, sizing, the verifier, paths and dominators all ask here. Where the
 * block table calls a block's edges plain, collectors and the graph read them off that table instead.
 */
import type { Address, Reference } from '../memory/word.js';
import type { HeapObject } from './object.js';
import type { Weakness } from './scheme.js';

/**
 * - `strong`: the target lives as long as the object does.
 * - `weak`: it does not keep the target alive.
 * - `weak key`: the target is the value of a table's entry, which lasts while its key is alive.
 * - `weak value`: the target is the key of an entry that lasts while its value is alive.
 * - `interior`: the object lies inside the target, as a function lies in its code. It is as strong as `strong`.
 */
export type Strength = 'strong' | 'weak' | 'weak key' | 'weak value' | 'interior';

/**
 * Told of one edge. `slot` is the address of the word that holds it, or a negative number if no word does; `slotName`
 * names either. `partner` is the key of a `weak key` edge and the value of a `weak value` edge.
 */
export type EdgeVisitor = (target: Reference, slot: Address, strength: Strength, partner?: Reference) => void;

/** The slot of an `interior` edge. The slots of a block's implied edges count down from the next number. */
export const INTERIOR_SLOT = -1;

/** Every edge of an object: those in its words, and then those that the runtime works out. */
export function eachEdge(object: HeapObject, visit: EdgeVisitor): void {
  eachStoredEdge(object, visit);
  const { enclosing, implied } = object.shape.block;
  if (enclosing !== undefined) visit(enclosing(object), INTERIOR_SLOT, 'interior');
  for (let index = 0; implied !== undefined && index < implied.length; index++)
    for (const target of implied[index].targets(object)) visit(target, INTERIOR_SLOT - 1 - index, 'strong');
}

/** The edges that have a word of their own, which a drawing shows and a collector updates. */
export function eachStoredEdge(object: HeapObject, visit: EdgeVisitor): void {
  eachFieldEdge(object, visit);
  if (object.shape.elementsAreValues) eachElementEdge(object, visit);
}

export function eachFieldEdge(object: HeapObject, visit: EdgeVisitor): void {
  const places = object.shape.referencePlaces;
  for (let index = 0; index < places.length; index++) {
    const place = places[index];
    const target = object.targetAt(place);
    if (target !== undefined && target !== 0)
      visit(target, object.address + place.offset, place.field.kind === 'weak' ? 'weak' : 'strong');
  }
}

export function eachElementEdge(object: HeapObject, visit: EdgeVisitor): void {
  const { model, shape, count } = object;
  const isRaw = shape.block.elements?.rawAmong?.(object);
  const weakness = shape.block.elements?.weakness?.(object);
  for (let index = 0, slot = object.address + shape.headBytes; index < count; index++, slot += model.wordBytes) {
    const target = object.elementTarget(slot);
    if (target === undefined || isRaw?.(index)) continue;
    if (weakness === undefined) visit(target, slot, 'strong');
    else visitWeakElement(object, index, target, weakness, visit);
  }
}

function visitWeakElement(
  object: HeapObject,
  index: number,
  target: Reference,
  weakness: Weakness,
  visit: EdgeVisitor,
): void {
  const slot = object.slot(index);
  const firstKey = object.shape.block.elements?.firstKey ?? 0;
  const isKey = (index - firstKey) % 2 === 0;
  const isEntry = index >= firstKey && (!isKey || index + 1 < object.count);
  const isKeptByPartner = weakness === 'key-or-value' || weakness === (isKey ? 'value' : 'key');
  if (weakness !== 'all' && !isEntry) visit(target, slot, 'strong');
  else if (!isKeptByPartner) visit(target, slot, 'weak');
  else {
    // An immediate never dies, so an entry that depends on one never does.
    const partner = object.model.referenceIn(object.memory, object.slot(isKey ? index + 1 : index - 1));
    visit(target, slot, partner === undefined ? 'strong' : isKey ? 'weak value' : 'weak key', partner);
  }
}

/** Clears a weak edge whose target died, as the runtime's collector would. A table's entry goes whole. */
export function breakEdge(object: HeapObject, slot: Address): void {
  const { memory, model, shape } = object;
  const place = object.referencePlaceAt(slot);
  if (place !== undefined) {
    for (const [name, word] of Object.entries(place.field.broken ?? {})) memory.setWord(object.slot(name), word);
    return;
  }
  const { broken, weakness, firstKey = 0 } = shape.block.elements ?? {};
  const [usual = 0n] = (['broken', 'false', 'empty'] as const).flatMap(
    (name) => model.immediates.singleton(name)?.word ?? [],
  );
  const index = (slot - object.slot(0)) / model.wordBytes;
  const other = weakness?.(object) === 'all' ? index : firstKey + ((index - firstKey) ^ 1);
  for (const each of [index, other]) memory.setWord(object.slot(each), broken ?? usual);
}
