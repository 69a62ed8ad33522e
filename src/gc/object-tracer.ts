import type { Address, Reference } from '../memory/word.js';
import { eachElementEdge, eachFieldEdge } from '../model/edges.js';
import type { HeapObject } from '../model/object.js';
import type { Place } from '../model/shape.js';
import type { GcListener } from './events.js';
import type { MovedKey, Rehash } from './policy.js';

/** What the tracer needs of the copying core. */
export interface Forwarder {
  forwardSlot(slot: Address): void;
  forwardReference(reference: Reference): Reference;
  emit: GcListener;
  scannedKeys(vector: HeapObject, moved: readonly MovedKey[]): Rehash | undefined;
}

/** Follows the edges of what is too rare for the copying loops: weak, packed and untagged fields, raw slots, hash keys. */
export class ObjectTracer {
  private weakFields: { readonly object: HeapObject; readonly slot: Address; readonly target: Reference }[] = [];

  constructor(private readonly core: Forwarder) {}

  traceObject(object: HeapObject): void {
    this.traceFields(object);
    if (object.shape.elementsAreValues && !this.traceSpecialElements(object))
      eachElementEdge(object, (_, slot) => this.core.forwardSlot(slot));
  }

  traceFields(object: HeapObject): void {
    eachFieldEdge(object, (target, slot, strength) => {
      const { packed, field } = placeAt(object, slot);
      if (strength === 'weak') this.weakFields.push({ object, slot, target });
      else if (packed === undefined && field.into === undefined) this.core.forwardSlot(slot);
      else this.redirect(object, slot, target, this.core.forwardReference(target));
    });
  }

  /** Traces elements among which are raw words or hash keys. False if this object's are ordinary after all. */
  traceSpecialElements(object: HeapObject): boolean {
    const { firstKey, rawAmong } = object.shape.block.elements ?? {};
    if (firstKey === undefined && rawAmong?.(object) === undefined) return false;
    const moved: MovedKey[] = [];
    if (firstKey !== undefined) this.traceOwner(object);
    eachElementEdge(object, (target, slot) => {
      this.core.forwardSlot(slot);
      const index = (slot - object.slot(0)) / object.model.wordBytes;
      const isKey = firstKey !== undefined && index >= firstKey && (index - firstKey) % 2 === 0;
      if (isKey && object.memory.number(slot) !== target) moved.push({ index, was: BigInt(target) });
    });
    const rehash = firstKey === undefined ? undefined : this.core.scannedKeys(object, moved);
    if (rehash !== undefined && rehash.changed.length > 0) this.core.emit({ type: 'note', ...rehash });
    return true;
  }

  /** A hash vector's first element may be its table, which the collector edits: that must be in its new place. */
  private traceOwner(vector: HeapObject): void {
    this.core.forwardSlot(vector.slot(0));
    const owner = vector.follow(0);
    if (owner?.shape.type === 'struct') this.traceObject(owner);
  }

  /** Notes an object's weak fields, and traces none of its others. */
  holdsWeakly(object: HeapObject): void {
    eachFieldEdge(object, (target, slot, strength) => {
      if (strength === 'weak') this.weakFields.push({ object, slot, target });
    });
  }

  /** Once all that is live has been found: points each weak field at its target's new place, or breaks it. */
  settleWeak(survivor: (reference: Reference) => Reference | undefined): void {
    for (const { object, slot, target } of this.weakFields) {
      const moved = survivor(target);
      if (moved !== undefined) this.redirect(object, slot, target, moved);
      else this.breakField(object, slot);
    }
    this.weakFields = [];
  }

  private breakField(object: HeapObject, slot: Address): void {
    for (const [name, word] of Object.entries(placeAt(object, slot).field.broken ?? {}))
      object.memory.setWord(object.slot(name), word);
    this.core.emit({ type: 'break', address: object.address });
  }

  private redirect(object: HeapObject, slot: Address, from: Reference, to: Reference): void {
    if (to === from) return;
    object.setValueAt(placeAt(object, slot), BigInt(to));
    this.core.emit({ type: 'update', slot });
  }
}

function placeAt({ shape, address }: HeapObject, slot: Address): Place {
  return shape.referencePlaces.find(({ offset }) => address + offset === slot) as Place;
}
