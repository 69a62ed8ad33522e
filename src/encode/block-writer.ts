import { isInteger } from '../datum/datum.js';
import type { Memory } from '../memory/memory.js';
import { type Address, TWO_TO_32, withBits } from '../memory/word.js';
import type { Model } from '../model/model.js';
import { setFloat } from '../model/numbers.js';
import { HeapObject } from '../model/object.js';
import type { Place, Shape } from '../model/shape.js';
import { encodeText } from '../model/text.js';
import type { Fill, Recipe, Value } from '../model/value.js';
import { LayoutError, Unrepresentable } from '../support/errors.js';
import { valueFor } from './block-size.js';
import type { Supply } from './encoder.js';

/** How a block's values get into their slots: at once, or when the encoder's queue reaches them. */
export interface Storer {
  now(slot: Address, value: Value): void;
  later(slot: Address, value: Value): void;
}

const NO_ELEMENTS: readonly Fill[] = [];
const floatView = new DataView(new ArrayBuffer(8));

/** Turns one recipe into one block's words. */
export class BlockWriter {
  private readonly memory: Memory;

  constructor(
    private readonly model: Model,
    private readonly supply: Supply,
    private readonly store: Storer,
  ) {
    this.memory = supply.memory;
  }

  write(shape: Shape, address: Address, recipe: Recipe, count: number): void {
    this.writeRawFields(shape, address);
    if (shape.counter !== undefined) this.writeCount(shape.counter, address, count);
    if (recipe.bits !== undefined) this.writeBits(shape, address, recipe.bits);
    for (const place of shape.places) {
      const value = valueFor(place.field, recipe);
      if (isIndirect(place)) continue;
      if (place.field.kind !== 'raw') this.store.later(address + place.offset, value ?? 0);
      else if (value !== undefined) this.writeRaw(place, address, value);
    }
    // An untagged pointer may depend on a plain field, so these come second.
    for (const place of shape.referencePlaces) {
      if (isIndirect(place)) this.writeIndirect(shape, address, place, valueFor(place.field, recipe));
    }
    if (shape.block.elements !== undefined) this.writeElements(shape, address, recipe, count);
    const end = shape.headBytes + shape.elementBytes(count);
    // Whatever padding held might be taken for an implied reference.
    const zeroed = recipe.restBytes || (shape.block.implied ? shape.sizeFor(count) - end : 0);
    if (zeroed > 0) this.memory.window(address + end, zeroed).fill(0);
    if (shape.knowsItsPlace) new HeapObject(this.model, this.memory, shape, address).willMoveTo(address);
  }

  /** Gives headers and other raw words their fresh contents. Padding keeps whatever the memory held. */
  writeRawFields(shape: Shape, address: Address): void {
    for (const { field, offset, role, initialLow, initialHigh } of shape.places) {
      if (field.kind === 'raw' && role !== 'padding' && field.float === undefined) {
        this.memory.setHalves(address + offset, initialLow, initialHigh);
      }
    }
  }

  private writeCount({ offset, bits }: NonNullable<Shape['counter']>, address: Address, count: number): void {
    const slot = address + offset;
    const stored = count + (bits.counts ?? 0);
    const shifted =
      (stored < 0 ? stored + 2 ** bits.width : stored) * (bits.shift < 31 ? 1 << bits.shift : 2 ** bits.shift);
    this.memory.setHalves(
      slot,
      this.memory.low(slot) | shifted,
      this.memory.high(slot) | Math.floor(shifted / TWO_TO_32),
    );
  }

  private writeBits(shape: Shape, address: Address, values: NonNullable<Recipe['bits']>): void {
    for (const { field, offset } of shape.places) {
      for (const { name, shift, width } of field.bits ?? []) {
        const slot = address + offset;
        if (values[name] !== undefined)
          this.memory.setWord(slot, withBits(this.memory.word(slot), shift, width, values[name]));
      }
    }
  }

  private writeRaw({ field, offset, bytes }: Place, address: Address, value: Value): void {
    const slot = address + offset;
    if (isInteger(value) || value.kind === 'word') {
      const word = isInteger(value) ? BigInt(value) : value.word;
      if (word >> BigInt(this.model.bits) > 0n) {
        throw new Unrepresentable(
          `0x${word.toString(16)} does not fit the ${this.model.bits} bits of a word on ${this.model.label}`,
        );
      }
      this.memory.setWord(slot, word);
    } else if (value.kind === 'float') {
      setFloat(floatView, 0, bytes, value.value);
      for (let at = 0; at < bytes; at += 4) this.memory.setLow(slot + at, floatView.getInt32(at, true));
    } else {
      throw new LayoutError(`${this.model.label}: the raw field '${field.name}' cannot hold a ${value.kind}`);
    }
  }

  /** A packed or untagged reference is stored plainly first, which makes its target, and then put in its form. */
  private writeIndirect(shape: Shape, address: Address, place: Place, value: Value | undefined): void {
    const slot = address + place.offset;
    if (value === undefined) {
      if (place.packed === undefined) this.memory.setNumber(slot, 0);
      return;
    }
    const otherBits = this.memory.word(slot);
    this.store.now(slot, value);
    const word = this.memory.word(slot);
    if (place.field.into !== undefined && this.model.asReference(word) === undefined) {
      throw new Unrepresentable(
        `a ${shape.name} on ${this.model.label} holds an address, so its ${place.field.name} must be a block, not an immediate`,
      );
    }
    this.memory.setWord(slot, otherBits);
    new HeapObject(this.model, this.memory, shape, address).setValueAt(place, word);
  }

  private writeElements(shape: Shape, address: Address, recipe: Recipe, count: number): void {
    const { elements: given = NO_ELEMENTS, fill = 0 } = recipe;
    const elements = typeof given === 'string' ? encodeText(given, shape.textFormat) : given;
    const start = address + shape.headBytes;
    if (shape.block.elements?.untagged !== undefined) {
      for (let i = 0, slot = start; i < count; i++, slot += this.model.wordBytes) {
        const item = (elements as readonly Fill[])[i] ?? fill;
        this.store.now(slot, item === 'uninitialised' ? 0 : item);
        const target = this.model.referenceIn(this.memory, slot);
        this.memory.setNumber(slot, target === undefined ? 0 : this.model.addressOf(target));
      }
      return;
    }
    if (shape.elementsAreValues) {
      const filled = recipe.last === undefined ? count : count - 1;
      this.writeValues(start, filled, elements as readonly Fill[], fill);
      if (recipe.last !== undefined) this.store.later(start + filled * this.model.wordBytes, recipe.last);
      return;
    }
    const used = shape.elementBytes(count);
    if (elements instanceof Uint8Array) this.memory.setBytes(start, elements);
    if (elements.length < used && typeof fill === 'number')
      repeatOver(this.memory.window(start + elements.length, used - elements.length), recipe.repeated ?? [fill]);
    const terminatorBytes = shape.elementBytes(shape.block.elements?.terminator ?? 0);
    if (terminatorBytes > 0) this.memory.window(start + used, terminatorBytes).fill(0);
  }

  private writeValues(start: Address, count: number, given: readonly Fill[], fill: Fill): void {
    const { wordBytes } = this.model;
    for (let i = 0; i < given.length; i++) {
      const item = given[i];
      if (item === 'uninitialised') this.supply.leftUninitialised?.(start + i * wordBytes);
      else this.store.later(start + i * wordBytes, item);
    }
    if (count <= given.length) return;
    const [first, end] = [start + given.length * wordBytes, start + count * wordBytes];
    if (fill === 'uninitialised') {
      for (let slot = first; this.supply.leftUninitialised && slot < end; slot += wordBytes)
        this.supply.leftUninitialised(slot);
      return;
    }
    // One object fills every slot, as with make-vector.
    this.store.now(first, fill);
    const [low, high] = [this.memory.low(first), this.memory.high(first)];
    for (let slot = first + wordBytes; slot < end; slot += wordBytes) this.memory.setHalves(slot, low, high);
  }
}

function isIndirect({ field, packed }: Place): boolean {
  return packed !== undefined || field.into !== undefined;
}

function repeatOver(bytes: Uint8Array, pattern: ArrayLike<number>): void {
  if (pattern.length === 1) bytes.fill(pattern[0]);
  else {
    bytes.set(pattern);
    for (let done = pattern.length; done < bytes.length; done *= 2) bytes.copyWithin(done, 0, done);
  }
}
