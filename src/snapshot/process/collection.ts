/**
 * A dump that was taken inside a copying collector has two of many objects, and references to both. Each reference to an
 * old one is changed to the copy here, in memory, as the collector would have done. All else then reads an ordinary heap.
 */
import { AddressSet } from '../../memory/address-set.js';
import type { Memory } from '../../memory/memory.js';
import type { Address, Reference } from '../../memory/word.js';
import { eachEdge } from '../../model/edges.js';
import { readForwarding } from '../../model/forwarding.js';
import type { Model } from '../../model/model.js';
import type { HeapObject } from '../../model/object.js';
import { eachBlock, type RunVisitor } from '../scanner.js';
import type { Space } from '../space.js';
import type { Spaces } from '../spaces.js';
import type { CollectionUnderWay } from '../upkeep.js';

/** A collection that runs out of room starts again as a larger one, and moves the copies too. */
const MOST_MOVES = 4;

export class Forwarder {
  /** The first of the copies that still referred to something condemned. */
  wasScanning: HeapObject | undefined;
  private readonly seen = new AddressSet();

  constructor(
    private readonly model: Model,
    private readonly memory: Memory,
    private readonly spaces: readonly Space[],
    private readonly collection: CollectionUnderWay,
  ) {}

  /** The last copy of the object that lay at an address, if it has been moved. */
  copyOf(address: Address): HeapObject | undefined {
    let copy: Reference | undefined;
    for (let moves = 0, next = this.markAt(address); next !== undefined && moves < MOST_MOVES; moves++) {
      copy = next;
      next = this.markAt(this.model.addressOf(copy));
    }
    const object = copy === undefined ? undefined : this.model.objectAt(this.memory, copy);
    return object?.isWhole() ? object : undefined;
  }

  /** A scan passes over what has been moved. */
  withoutMoved(space: Space): Space {
    const movedBytes = (address: Address): number | undefined => {
      const copy = this.copyOf(address);
      return copy && (this.collection.grownFrom?.(address) || copy.size);
    };
    return { ...space, skip: (memory, address) => movedBytes(address) ?? space.skip?.(memory, address) ?? 0 };
  }

  mendAll(spaces: Spaces): void {
    // A scan may stop short, or lose step, at damage. What it misses is mended when a reference leads there.
    const note = eachBlock(this.model, (_, address) => void this.seen.add(address));
    const where = (visit: RunVisitor) => (space: Space) => (space.isOverstated ? () => false : visit);
    spaces.scanAsItLies('following', where(note));
    const pending: Reference[] = [];
    const visit = eachBlock(this.model, (shape, address) => void this.mend(spaces.open(shape, address), pending));
    spaces.scanAsItLies('following', where(visit));
    this.mendUnscanned(pending);
  }

  /** What a root stands for. */
  follow(reference: Reference): Reference {
    if (this.model.asReference(reference) === undefined) return reference;
    const target = this.copyOf(this.model.addressOf(reference))?.reference ?? reference;
    this.mendUnscanned(this.isUnscanned(target) ? [target] : []);
    return target;
  }

  private mend(object: HeapObject, pending: Reference[]): void {
    const { model, memory, collection } = this;
    const { queue } = collection;
    const isQueued = queue !== undefined && object.address >= queue.start && object.address < queue.end;
    eachEdge(object, (target, slot, strength) => {
      const address = model.addressOf(target);
      if (isQueued && strength === 'strong' && collection.isCondemned(address)) this.wasScanning ??= object;
      const copy = this.copyOf(address);
      const place = copy && object.referencePlaceAt(slot);
      if (place !== undefined) object.setValueAt(place, (copy as HeapObject).asWord);
      else if (copy !== undefined && slot >= 0) memory.setWord(slot, copy.asWord);
      const now = copy?.reference ?? target;
      if (this.isUnscanned(now)) pending.push(now);
    });
  }

  private mendUnscanned(pending: Reference[]): void {
    for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
      const object = this.model.objectAt(this.memory, next);
      const fits = object?.isWhole() && object.address + object.size <= (this.spaceAt(object.address)?.end ?? 0);
      if (object !== undefined && fits && this.seen.add(object.address)) this.mend(object, pending);
    }
  }

  private isUnscanned(reference: Reference): boolean {
    const address = this.model.addressOf(reference);
    return this.spaceAt(address) !== undefined && !this.seen.has(address);
  }

  private spaceAt(address: Address): Space | undefined {
    return this.spaces.find(({ start, end }) => address >= start && address < end);
  }

  private markAt(address: Address): Reference | undefined {
    const { model, memory } = this;
    const { forwarding, alignment, references } = model.scheme;
    if (!this.collection.isCondemned(address) || address % alignment !== 0 || !memory.covers(address, alignment))
      return undefined;
    let copy: Reference | undefined;
    if (forwarding?.style !== 'mark') {
      const to = readForwarding(model, forwarding, memory.word(address))?.to;
      copy = to === undefined ? undefined : model.referenceTo(to, references[0].tag);
    } else if (((memory.low(address) ^ Number(forwarding.mark)) & 0xff) === 0)
      copy = model.referenceIn(memory, address + model.wordBytes);
    return copy !== undefined && this.spaceAt(model.addressOf(copy)) !== undefined ? copy : undefined;
  }
}
