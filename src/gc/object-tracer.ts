import type { Address, Reference } from '../memory/word.js';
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

/** Traces what is too rare for the copying loops: weak, packed and untagged fields, raw slots, hash keys. */
export class ObjectTracer {
  private weakHolders: HeapObject[] = [];

  constructor(private readonly core: Forwarder) {}

  traceObject(object: HeapObject): void {
    this.traceFields(object);
    if (!object.shape.elementsAreValues || this.traceSpecialElements(object)) return;
    for (let index = 0; index < object.count; index++) this.core.forwardSlot(object.slot(index));
  }

  traceFields(object: HeapObject): void {
    for (const place of object.shape.referencePlaces) {
      const { kind, into } = place.field;
      if (kind === 'weak') this.holdsWeakly(object);
      else if (kind === 'raw') continue;
      else if (place.packed === undefined && into === undefined) this.core.forwardSlot(object.address + place.offset);
      else this.redirect(object, place, (reference) => this.core.forwardReference(reference));
    }
  }

  /** Traces elements among which are raw words or hash keys. False if this object's are ordinary after all. */
  traceSpecialElements(object: HeapObject): boolean {
    const { firstKey, rawAmong } = object.shape.block.elements ?? {};
    const isRaw = rawAmong?.(object);
    if (isRaw === undefined && firstKey === undefined) return false;
    const moved: MovedKey[] = [];
    if (firstKey !== undefined) this.traceOwner(object);
    for (let index = 0; index < object.count; index++) {
      if (isRaw?.(index)) continue;
      const slot = object.slot(index);
      const low = object.memory.low(slot);
      this.core.forwardSlot(slot);
      const isKey = firstKey !== undefined && index >= firstKey && (index - firstKey) % 2 === 0;
      if (isKey && object.memory.low(slot) !== low)
        moved.push({ index, was: (object.word(index) & ~0xffffffffn) | BigInt(low >>> 0) });
    }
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

  holdsWeakly(object: HeapObject): void {
    this.weakHolders.push(object);
  }

  /** Once all that is live has been found: points each weak field at its target's new place, or breaks it. */
  settleWeak(survivor: (reference: Reference) => Reference | undefined): void {
    for (const object of this.weakHolders) {
      for (const place of object.shape.referencePlaces) {
        if (place.field.kind !== 'weak' || this.redirect(object, place, survivor)) continue;
        for (const [name, word] of Object.entries(place.field.broken ?? {}))
          object.memory.setWord(object.slot(name), word);
        this.core.emit({ type: 'break', address: object.address });
      }
    }
    this.weakHolders = [];
  }

  /** False if `move` finds the target dead. */
  private redirect(object: HeapObject, place: Place, move: (reference: Reference) => Reference | undefined): boolean {
    const slot = object.address + place.offset;
    const reference = object.model.asReference(object.valueAt(place));
    if (reference === undefined || reference === 0) return true;
    const moved = move(reference);
    if (moved !== undefined && moved !== reference) {
      object.setValueAt(place, BigInt(moved));
      this.core.emit({ type: 'update', slot });
    }
    return moved !== undefined;
  }
}
