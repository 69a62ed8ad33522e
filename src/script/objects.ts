/** What a script can do with the objects in its heap. */

import { floatValue } from '../datum/arithmetic.js';
import { constant, type Datum, integer, isInteger } from '../datum/datum.js';
import type { Machine } from '../gc/machine.js';
import { type Address, hex, type Word } from '../memory/word.js';
import { isBroken } from '../model/decoder.js';
import type { HeapObject } from '../model/object.js';
import { payloadFields, storageOf } from '../model/parts.js';
import type { Value } from '../model/value.js';
import { walk } from '../model/walk.js';
import { LayoutError } from '../support/errors.js';
import type { HazardChecker } from './hazards.js';
import type { Plain, Result } from './variables.js';

const PRINTED_LENGTH = 60;
/** A program never changes these, and a collector may rely on that. */
const IMMUTABLE = ['ratio', 'complex', 'bignum'];

/** The types that each predicate is true of. A descriptor and a record are structs too, as `ik_is_struct` has it. */
const KINDS = {
  'vector?': ['vector', 'hash-vector'],
  'struct?': ['struct', 'struct-type', 'record', 'record-type'],
};

export interface StructType {
  readonly name: string;
  readonly fields: readonly string[];
}

export function datumOf({ plain }: Plain): Datum {
  return typeof plain === 'boolean' ? constant(plain ? 'true' : 'false') : integer(plain);
}

export class Objects {
  /** By the key that each one's descriptor is interned under. */
  private readonly structTypes = new Map<string, StructType>();

  constructor(
    private readonly machine: Machine,
    private readonly hazards: HazardChecker,
  ) {}

  make(value: Value): Word {
    const { machine } = this;
    const uninitialised: Address[] = [];
    machine.onUninitialised = (slot) => uninitialised.push(slot);
    const slot = machine.allocate(value, 'a new object');
    const word = machine.memory.word(slot);
    machine.roots.release(slot);
    if (uninitialised.length > 0) this.hazards.leftUninitialised(machine.object(word) as HeapObject, uninitialised);
    return word;
  }

  /** A plain number or truth becomes the scheme's own. This may allocate. */
  wordOf(result: Result): Word {
    return 'word' in result ? result.word : this.make(datumOf(result));
  }

  /** Keeps a word in a root while `body` runs, which may allocate. `body` can ask for it as it is by then. */
  holding<Outcome>(word: Word, body: (current: () => Word) => Outcome): Outcome {
    const { roots, memory } = this.machine;
    const slot = roots.add('an operand');
    memory.setWord(slot, word);
    const outcome = body(() => memory.word(slot));
    roots.release(slot);
    return outcome;
  }

  describe(result: Result, maxLength = PRINTED_LENGTH): string {
    if ('word' in result) return this.machine.print(result.word, maxLength);
    return typeof result.plain === 'boolean'
      ? result.plain
        ? '#t'
        : '#f'
      : result.raw && result.plain >= 0n
        ? hex(result.plain)
        : String(result.plain);
  }

  isTrue(result: Result): boolean {
    const { immediates } = this.machine.model;
    return 'plain' in result
      ? result.plain !== false
      : result.word !== (immediates.singleton('false') ?? immediates.singleton('empty'))?.word;
  }

  number(result: Result): bigint | number {
    const datum = 'word' in result ? this.machine.decode(result.word) : datumOf(result);
    if (isInteger(datum)) return BigInt(datum);
    if (datum.kind === 'float' || datum.kind === 'ratio') return floatValue(datum, 'double');
    throw new LayoutError(`${this.describe(result)} is not a number`);
  }

  integer(result: Result): bigint {
    const number = this.number(result);
    // A runtime with no integers counts in doubles.
    if (
      typeof number === 'number' &&
      Number.isInteger(number) &&
      !this.machine.model.shape('bignum') &&
      !this.machine.model.immediates.hasFixnums
    )
      return BigInt(number);
    if (typeof number !== 'bigint') throw new LayoutError(`${this.describe(result)} is not an integer`);
    return number;
  }

  block(result: Result): HeapObject {
    const object = 'word' in result ? this.machine.object(result.word) : undefined;
    if (object === undefined)
      throw new LayoutError(
        `${this.describe(result)} is an immediate on ${this.machine.model.label}, not an object in memory`,
      );
    return object;
  }

  size(word: Word, isDeep: boolean): number {
    const { model, memory } = this.machine;
    const object = this.machine.object(word);
    if (object === undefined || !isDeep) return object?.size ?? 0;
    let bytes = 0;
    const add = ({ size }: HeapObject): undefined => {
      bytes += size;
    };
    walk(model, memory, [object.reference], add, { follow: (_, slot) => !this.hazards.holdsNoValue(slot) });
    return bytes;
  }

  address(object: HeapObject): Plain {
    return { plain: BigInt(object.address), raw: true, source: this.hazards.addressTaken(object) };
  }

  rawWord(object: HeapObject, index: bigint): Plain {
    const { model, memory } = object;
    this.checkIndex(object, index, object.size / model.wordBytes, 'word');
    const slot = object.address + Number(index) * model.wordBytes;
    const plain = memory.word(slot);
    const target = this.hazards.holdsNoValue(slot) ? undefined : this.machine.object(plain);
    return { plain, raw: true, source: target && this.hazards.addressTaken(target) };
  }

  /** The bits that a raw store writes. */
  bitsToStore({ plain, source }: Plain): Word {
    const word = BigInt.asUintN(this.machine.model.bits, BigInt(plain));
    if (source !== undefined) this.hazards.checkAddress(word, source);
    return word;
  }

  is(kind: keyof typeof KINDS, result: Result): boolean {
    return 'word' in result && KINDS[kind].includes(this.machine.object(result.word)?.shape.type ?? '');
  }

  /** Notes a struct type that has just been made, so that its descriptor can stand for it. */
  declare(type: StructType, descriptor: Word): void {
    const { roots, memory } = this.machine;
    for (const [key, slot] of roots.interned) if (memory.word(slot) === descriptor) this.structTypes.set(key, type);
  }

  structTypeOf(descriptor: Word): StructType {
    const { roots, memory } = this.machine;
    for (const [key, type] of this.structTypes) {
      const slot = roots.interned.get(key);
      if (slot !== undefined && memory.word(slot) === descriptor) return type;
    }
    throw new LayoutError(`${this.describe({ word: descriptor })} is no descriptor that (alloc struct-type …) made`);
  }

  isBroken(object: HeapObject): boolean {
    if (object.shape.type !== 'weak')
      throw new LayoutError(`broken? wants a weak reference, not a ${object.shape.type}`);
    return isBroken(object);
  }

  ref(whole: HeapObject, index: bigint): Result {
    const isRaw = whole.shape.block.elements?.kind === 'raw' || whole.shape.type === 'string';
    if (isRaw && payloadFields(whole).length === 0) return this.rawElement(whole, index);
    const { object, slot } = this.payloadSlot(whole, index);
    const place = object.shape.places.find(({ offset }) => object.address + offset === slot);
    const word =
      place === undefined ? object.value((slot - object.slot(0)) / object.model.wordBytes) : object.valueAt(place);
    if (this.hazards.checkRead(slot).isRaw) return { plain: word, raw: true };
    return place?.field.into !== undefined && word === 0n ? { plain: false } : { word };
  }

  store(whole: HeapObject, index: bigint, word: Word, barrier: boolean, isRaw: boolean): void {
    const { type } = whole.shape;
    if (IMMUTABLE.includes(type)) throw new LayoutError(`a ${type} cannot be changed`);
    const { object, slot } = this.payloadSlot(whole, index);
    const place = object.shape.places.find(({ offset }) => object.address + offset === slot);
    if ((place?.field.into ?? place?.packed) !== undefined && (isRaw || this.machine.object(word) === undefined)) {
      throw new LayoutError(
        `the ${place?.field.name} of a ${type} on ${object.model.label} is kept as an address, so it must be an object`,
      );
    }
    const before = this.hazards.holdsNoValue(slot) ? 0n : object.memory.word(slot);
    this.machine.store(object, slot, word, barrier);
    this.hazards.stored(object, slot, barrier, isRaw);
    if (!barrier) this.hazards.checkCount(object, slot, before);
  }

  toStatic(word: Word): Word {
    const reference = this.machine.model.asReference(word);
    if (reference === undefined) return word;
    return this.machine.model.wordOf(
      this.machine.copyToStatic(reference, (from, to) => this.hazards.copied(from.address, to.address, from.size)),
    );
  }

  private rawElement(object: HeapObject, index: bigint): Result {
    const datum = this.machine.decode(object.asWord);
    const elements = isInteger(datum)
      ? []
      : datum.kind === 'string'
        ? [...datum.text]
        : datum.kind === 'numbers'
          ? datum.numbers
          : [];
    this.checkIndex(object, index, elements.length, 'slot');
    const element = elements[Number(index)];
    if (typeof element === 'string') return { word: this.make({ kind: 'char', code: element.codePointAt(0) ?? 0 }) };
    return Number.isInteger(Number(element))
      ? { plain: BigInt(element) }
      : { word: this.make({ kind: 'float', value: Number(element), precision: 'double' }) };
  }

  /** The slot that a script's index stands for, and the block that has it. */
  private payloadSlot(object: HeapObject, index: bigint): { object: HeapObject; slot: Address } {
    const [fields, storage] = [payloadFields(object), storageOf(object)];
    const untagged = object.shape.block.elements?.untagged;
    const { elementsAreValues, block, type } = object.shape;
    if (block.elements !== undefined && !elementsAreValues && fields.length === 0)
      throw new LayoutError(`a ${type} holds raw data, not slots`);
    this.checkIndex(
      object,
      index,
      fields.length + (elementsAreValues ? Math.max(0, storage.object.count - storage.first) : 0),
      'slot',
    );
    const [field, element] = [fields[Number(index)], Number(index) - fields.length];
    if (field !== undefined) return { object, slot: object.address + field.offset };
    // A bare address leads to a cell, and a program sees what is in that.
    const cell = untagged === undefined ? undefined : object.follow(element);
    if (cell !== undefined) return this.payloadSlot(cell, 0n);
    return { object: storage.object, slot: storage.object.slot(storage.first + element) };
  }

  private checkIndex({ shape }: HeapObject, index: bigint, count: number, unit: string): void {
    if (index >= 0n && index < count) return;
    throw new LayoutError(
      `there is no ${unit} ${index} in this ${shape.type}: it has ${count === 0 ? 'none' : `${unit}s 0 to ${count - 1}`}`,
    );
  }
}
