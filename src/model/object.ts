import { float, integer, isInteger, type Real } from '../datum/datum.js';
import { type Memory, UnmappedAddress } from '../memory/memory.js';
import { type Address, alignUp, bitsOf, type Reference, type Word, withBits } from '../memory/word.js';
import { LayoutError } from '../support/errors.js';
import { eachStoredEdge } from './edges.js';
import type { Model } from './model.js';
import type { Place, Shape } from './shape.js';
import { decodeText } from './text.js';
import { type Decoded, rawWord } from './value.js';

/** Told of one reference in an object. `slot` is the address of the word that holds it. */
export type ReferenceVisitor = (reference: Reference, slot: Address, weak: boolean) => void;

/** A block in memory seen through its shape. It holds nothing but an address, so it is stale once the block moves. */
export class HeapObject {
  private knownCount = -1;

  constructor(
    readonly model: Model,
    readonly memory: Memory,
    readonly shape: Shape,
    readonly address: Address,
  ) {}

  get reference(): Reference {
    return this.address + this.shape.displacement;
  }

  /** The word that refers to it. */
  get asWord(): Word {
    return this.model.wordOf(this.reference);
  }

  /** Whether it is the runtime's own equipment, which is named where it is met and not opened. */
  get isRuntimeObject(): boolean {
    return this.shape.block.runtimeObject === true || this.memory.isRuntimeSpace(this.address);
  }

  /** How many elements follow the fields. */
  get count(): number {
    if (this.knownCount < 0) this.knownCount = Math.max(0, this.readCount());
    return this.knownCount;
  }

  /** In bytes, padding included. */
  get size(): number {
    const { rest } = this.shape.block;
    const withoutRest = this.shape.sizeFor(this.count);
    return rest === undefined
      ? withoutRest
      : Math.max(withoutRest, alignUp(rest.size(this), this.model.scheme.alignment));
  }

  /** False if the object runs off the mapped memory, as with a wild length or the end of a dump. */
  isWhole(): boolean {
    try {
      return this.memory.covers(this.address, this.size);
    } catch (error) {
      if (error instanceof UnmappedAddress) return false;
      throw error;
    }
  }

  place(name: string): Place {
    const place = this.shape.place(name);
    if (place === undefined) throw new LayoutError(`${this.model.label}: a ${this.shape.name} has no field '${name}'`);
    return place;
  }

  /** The address of a field, by name, or of a word-sized element, by index. */
  slot(part: string | number): Address {
    const offset =
      typeof part === 'string' ? this.place(part).offset : this.shape.headBytes + part * this.model.wordBytes;
    return this.address + offset;
  }

  word(part: string | number): Word {
    return this.memory.word(this.slot(part));
  }

  /** The value of a bit field, by its name. */
  bits(name: string): number {
    for (const { field, offset } of this.shape.places) {
      const bits = field.bits?.find((candidate) => candidate.name === name);
      if (bits !== undefined) return this.memory.bitField(this.address + offset, bits.shift, bits.width);
    }
    throw new LayoutError(`${this.model.label}: a ${this.shape.name} has no bit field '${name}'`);
  }

  /** What a field or element holds, as an ordinary tagged word, even if it is stored packed or untagged. */
  value(part: string | number): Word {
    if (typeof part === 'string') return this.valueAt(this.place(part));
    const isUntagged = this.shape.block.elements?.untagged !== undefined;
    const target = isUntagged ? this.elementTarget(this.slot(part)) : undefined;
    return target === undefined ? this.word(part) : this.model.wordOf(target);
  }

  /** The block that the element in a slot leads to, if it does. */
  elementTarget(slot: Address): Reference | undefined {
    const { model, memory } = this;
    const tag = this.shape.block.elements?.untagged;
    if (tag === undefined) return model.referenceIn(memory, slot);
    const address = memory.number(slot);
    return address === 0 || address >= model.addressLimit ? undefined : model.referenceTo(address, tag);
  }

  valueAt(place: Place): Word {
    const word = this.memory.word(this.address + place.offset);
    if (place.packed !== undefined) return bitsOf(word, place.packed.shift, place.packed.width);
    if (place.field.into === undefined) return word;
    const reference = this.targetAt(place);
    return reference === undefined ? word : this.model.wordOf(reference);
  }

  /** The block that a field leads to, if it does. */
  targetAt(place: Place): Reference | undefined {
    const { model, memory } = this;
    const { field, packed, offset } = place;
    const slot = this.address + offset;
    if (packed !== undefined) return model.asReference(memory.bitField(slot, packed.shift, packed.width));
    if (field.into === undefined) return field.within === undefined ? model.referenceIn(memory, slot) : undefined;
    const address = memory.number(slot) - this.interiorOffset(place);
    if (memory.number(slot) === 0 || this.pointsWithin(place) || !(address >= 0 && address < model.addressLimit))
      return undefined;
    if (field.into.count !== undefined) memory.lengths.set(address, this.bits(field.into.count));
    const reference = model.referenceTo(address, field.into.tag);
    return model.asReference(model.wordOf(reference));
  }

  /** Whether the field points into this very block. */
  pointsWithin({ field }: Place): boolean {
    return field.within !== undefined && (field.into === undefined || this.count > 0);
  }

  /** Records what depends on the block's address, before its words are moved there. A new block is told its own. */
  willMoveTo(address: Address): void {
    const { memory, shape } = this;
    for (const place of shape.places)
      if (this.pointsWithin(place)) memory.setNumber(this.address + place.offset, address + (place.field.within ?? 0));
    if (shape.block.elements?.count === 'owner') memory.lengths.set(address, this.count);
  }

  referencePlaceAt(slot: Address): Place | undefined {
    return this.shape.referencePlaces.find(({ offset }) => this.address + offset === slot);
  }

  /** Whether a slot's reference is an ordinary word, and is neither packed nor untagged. */
  holdsWholeWord(slot: Address): boolean {
    const place = this.referencePlaceAt(slot);
    return (place?.packed ?? place?.field.into) === undefined;
  }

  /** The inverse of `valueAt`. It applies no write barrier. */
  setValueAt(place: Place, value: Word): void {
    const { model, memory } = this;
    const slot = this.address + place.offset;
    const { packed, field } = place;
    const reference = field.into === undefined ? undefined : model.asReference(value);
    if (packed !== undefined) memory.setWord(slot, withBits(memory.word(slot), packed.shift, packed.width, value));
    else if (reference === undefined) memory.setWord(slot, value);
    else memory.setNumber(slot, model.addressOf(reference) + this.interiorOffset(place));
  }

  /** For `Block.decode`: a part to be decoded in its turn. */
  child(part: string | number): Decoded {
    const word = this.value(part);
    // A fixnum takes less room than its word would, which matters in a vector of millions.
    const { mask, value, payload } = this.model.immediates.fixnum;
    return (word & mask) === value
      ? integer(BigInt.asIntN(payload.width, word >> BigInt(payload.shift)))
      : rawWord(word);
  }

  /** For `Block.decode`: all the elements. */
  children(): Decoded[] {
    return Array.from({ length: this.count }, (_, index) => this.child(index));
  }

  /** The whole object that a part refers to, if it does. */
  follow(part: string | number): HeapObject | undefined {
    const reference = this.model.asReference(this.value(part));
    const object = reference === undefined ? undefined : this.model.objectAt(this.memory, reference);
    return object?.isWhole() ? object : undefined;
  }

  fixnum(part: string | number): number | undefined {
    const datum = this.model.immediates.read(this.word(part))?.datum;
    return isInteger(datum) ? Number(datum) : undefined;
  }

  /** The number in a raw field. */
  rawNumber(name: string): Real {
    const { field, offset, bytes } = this.place(name);
    if (field.float === undefined) return integer(this.word(name));
    const view = new DataView(this.memory.bytes(this.address + offset, bytes).buffer);
    return float(field.float === 'double' ? view.getFloat64(0, true) : view.getFloat32(0, true), field.float);
  }

  elementBytes(): Uint8Array {
    return this.memory.bytes(this.address + this.shape.headBytes, this.shape.elementBytes(this.count));
  }

  /** The characters of a string, or the name of a symbol; undefined for anything else. */
  text(): string | undefined {
    const format = this.shape.block.elements?.text;
    if (format !== undefined) return decodeText(this.elementBytes(), format);
    const name = this.shape.type === 'symbol' ? this.follow('name') : undefined;
    return name?.shape.block.elements?.text ? name.text() : undefined;
  }

  /** Its stored edges, with their strengths reduced to whether each is weak. */
  eachReference(visit: ReferenceVisitor): void {
    eachStoredEdge(this, (target, slot, strength) => visit(target, slot, strength === 'weak'));
  }

  /** An untagged pointer minus the address of the block that it points into. */
  private interiorOffset({ field }: Place): number {
    const offset = field.into?.offset ?? 0;
    return typeof offset === 'string' ? (this.fixnum(offset) ?? 0) : offset;
  }

  private readCount(): number {
    const { model, memory, shape, address } = this;
    const rule = shape.block.elements?.count;
    if (rule === undefined) return model.ownCount(memory, shape, address);
    if (rule === 'owner') return memory.lengths.get(address) ?? 0;
    if (typeof rule === 'function') return rule(this);
    const descriptor = model.wordIsReference ? undefined : model.referenceIn(memory, address);
    const pointer = descriptor === undefined ? memory.number(address) : model.pointerOf(descriptor);
    return model.fixnumCounter.in(memory, pointer + rule.offset);
  }
}
