/**
 * How well a description explains some words, in bits: what the words cost to spell out byte by byte, less what they
 * cost once the description is known. That compares readings of any length in any scheme at any word size.
 */
import { isInteger } from '../../datum/datum.js';
import { type Address, bitsOf, halvesOf, type Word } from '../../memory/word.js';
import type { Model } from '../../model/model.js';
import type { HeapObject } from '../../model/object.js';
import type { BitField } from '../../model/scheme.js';
import type { Place } from '../../model/shape.js';
import { FORWARDED, forwardedTo } from './forwarded.js';
import { knownSize } from './fragments.js';
import type { PasteMemory } from './paste-memory.js';

export interface Weighed {
  readonly object: HeapObject;
  readonly evidence: number;
  /** The bytes of it that are in the paste. */
  readonly bytes: number;
  /** It has a word that the runtime would never put there. */
  readonly isFlawed: boolean;
  readonly isCutOff: boolean;
}

/** Nothing is mapped outside these. */
export const LOWEST_ADDRESS = 2 ** 16;
const HIGHEST_ADDRESS = 2 ** 47;
const SAME_HEAP = 2 ** 28;
/** A long object is judged by its first elements. */
const SAMPLED_ELEMENTS = 24;

const COST = { pair: 1, otherBlock: 4, dottedPair: 3, cutOff: 10, unsized: 4, singleton: 4, letter: 6.5, flaw: 12 };
/** Zeros say little, since every scheme has a use for them. These are for each byte. */
const ZERO = { inSlot: 0.25, elsewhere: 0.2 };
const UNEXPLAINED_BYTE = -0.25;
/** For each byte of a bytevector that holds nothing but text. */
const TEXT_AS_BYTES = 1.5;

function spellingCost(word: Word, bytes: number): number {
  let cost = 0;
  for (let [done, half] = [0, Number(word & 0xffffffffn)]; done < bytes; done++, half >>>= 8) {
    if (done === 4) half = Number(word >> 32n);
    cost += (half & 0xff) === 0 ? 0.5 : (half & 0xff) === 0xff ? 3 : 9.5;
  }
  return cost;
}

/** Small numbers are the common ones. */
function magnitudeCost(number: number): number {
  return 1 + 1.5 * Math.log2(Math.abs(number) + 1);
}

function isPrintable(code: number): boolean {
  return (code >= 0x20 && code < 0x7f) || code === 0x0a;
}

export class Scales {
  private flaws = 0;
  private readonly wordBytes: number;

  constructor(
    private readonly model: Model,
    private readonly memory: PasteMemory,
  ) {
    this.wordBytes = model.wordBytes;
  }

  /** The evidence of words that belong to no object. */
  gap(address: Address, bytes: number): number {
    let evidence = 0;
    for (let at = address; at < address + bytes && this.memory.covers(at, this.wordBytes); at += this.wordBytes)
      evidence += this.wordBytes * (this.memory.number(at) === 0 ? ZERO.elsewhere : UNEXPLAINED_BYTE);
    return evidence;
  }

  weigh(object: HeapObject): Weighed {
    const { shape, address } = object;
    const size = knownSize(object);
    const available = (this.memory.rangeAt(address)?.end ?? 0) - address;
    const bytes = Math.min(available, size ?? shape.sizeFor(0));
    // A paste often stops before an object's padding, which loses nothing.
    const used = size === undefined || shape.block.rest ? size : shape.headBytes + shape.elementBytes(object.count);
    const isCutOff = (used ?? shape.headBytes) > available;
    this.flaws = 0;
    let evidence = -(shape.type === 'pair' ? COST.pair : COST.otherBlock);
    if (isCutOff) evidence -= COST.cutOff;
    if (size === undefined) evidence -= COST.unsized;
    for (const place of shape.places)
      if (place.offset + place.bytes <= bytes) evidence += this.field(object, place, isCutOff);
    if (size !== undefined && shape.block.elements !== undefined && bytes > shape.headBytes)
      evidence += this.elements(
        object,
        Math.min(object.count, Math.floor(((bytes - shape.headBytes) * 8) / shape.elementBits)),
      );
    const padding = Math.ceil((used ?? bytes) / this.wordBytes) * this.wordBytes;
    evidence += this.gap(address + padding, bytes - padding);
    if (shape.type === 'pair' && !isCutOff && !this.isList(object.word('cdr'))) evidence -= COST.dottedPair;
    if (shape.type === FORWARDED && !isCutOff) evidence += this.forwarding(object);
    return { object, evidence, bytes, isFlawed: this.flaws > 0, isCutOff };
  }

  private flaw(): number {
    this.flaws++;
    return -COST.flaw;
  }

  private isList(word: Word): boolean {
    const { model } = this;
    const isPair = model.asReference(word) !== undefined && model.tagIn(...halvesOf(word)) === model.shape('pair')?.tag;
    return isPair || word === model.immediates.singleton('empty')?.word;
  }

  /** A copy has the same tag as the original. */
  private forwarding(object: HeapObject): number {
    const to = forwardedTo(object);
    if (to === undefined || this.model.tagIn(...halvesOf(to)) !== object.shape.tag) return this.flaw();
    return object.shape.places.length === 1 ? this.value(to) : 0;
  }

  private value(word: Word): number {
    if (word === 0n && this.model.asReference(word) === undefined) return ZERO.inSlot * this.wordBytes;
    const spelling = spellingCost(word, this.wordBytes);
    const reference = this.model.asReference(word);
    if (reference !== undefined) return this.reference(reference, spelling);
    const datum = this.model.immediates.read(word)?.datum;
    if (datum === undefined) return this.flaw();
    if (isInteger(datum)) return Math.max(-3, spelling - 1.5 - magnitudeCost(Number(datum)));
    if (datum.kind === 'char') return spelling - (isPrintable(datum.code) ? 9 : 20);
    return datum.kind === 'float' ? this.float(datum.value) : spelling - COST.singleton;
  }

  private reference(reference: number, spelling: number): number {
    const { model, memory } = this;
    const address = model.addressOf(reference);
    if (address % model.scheme.alignment !== 0 || address >= HIGHEST_ADDRESS) return this.flaw();
    if (memory.covers(address, this.wordBytes)) {
      if (model.objectAt(memory, reference) === undefined) return this.flaw();
      if (address >= LOWEST_ADDRESS) return spelling - 16;
    }
    if (address < LOWEST_ADDRESS) return this.flaw();
    // One word in a few is a possible 32-bit reference by chance.
    const byChance = model.bits === 64 ? 3 : 0;
    const [{ start }] = memory.ranges;
    return start >= LOWEST_ADDRESS && Math.abs(address - start) < SAME_HEAP
      ? Math.max(byChance + 2, spelling - 34)
      : byChance;
  }

  private float(value: number): number {
    return value === 0 || Math.abs(Math.log2(Math.abs(value))) < 64 ? 5 : -2;
  }

  private field(object: HeapObject, place: Place, isCutOff: boolean): number {
    const { field, offset, bytes, role, packed } = place;
    if (role === 'padding') return this.gap(object.address + offset, bytes);
    if (field.float !== undefined) {
      const number = object.rawNumber(field.name);
      return typeof number === 'object' && number.kind === 'float' ? this.float(number.value) : 0;
    }
    if (!this.memory.covers(object.address + offset, this.wordBytes) || (isCutOff && field.into !== undefined))
      return 0;
    if (
      field.into !== undefined &&
      place.role === 'descriptor' &&
      this.model.asReference(object.valueAt(place)) === undefined
    )
      return this.flaw();
    if (field.kind !== 'raw') return this.value(object.valueAt(place));
    if (field.bits === undefined) return 0;
    if (object.shape.type === FORWARDED && object.shape.places.length === 1) return 0;
    const word = this.memory.word(object.address + offset);
    const own = field.bits.filter((bits) => bits !== packed);
    const rest = packed === undefined ? word : word & ~(((1n << BigInt(packed.width)) - 1n) << BigInt(packed.shift));
    const cost = own.reduce((sum, bits) => sum + this.bitsCost(word, bits), 0);
    return spellingCost(rest, this.wordBytes) - cost + (packed === undefined ? 0 : this.value(object.valueAt(place)));
  }

  private bitsCost(word: Word, { shift, width, is, initial, counts }: BitField): number {
    const value = bitsOf(word, shift, width);
    if (is !== undefined) return value === BigInt(is) ? 0 : -this.flaw();
    if (counts !== undefined) return magnitudeCost(Number(value));
    if (value === BigInt(initial ?? 0)) return 0;
    return (initial === undefined ? 3 : COST.flaw) + magnitudeCost(Number(value));
  }

  private elements(object: HeapObject, count: number): number {
    const { shape } = object;
    const sampled = Math.min(count, SAMPLED_ELEMENTS);
    if (sampled === 0) return 0;
    let evidence = 0;
    if (shape.elementsAreValues) {
      const isRaw = shape.block.elements?.rawAmong?.(object);
      for (let index = 0; index < sampled; index++) evidence += isRaw?.(index) ? 0 : this.value(object.word(index));
    } else evidence = this.rawElements(object, sampled);
    // What is not looked at counts for less, or one long object would outweigh all that was seen.
    return evidence * (1 + Math.min((count - sampled) / sampled, 64));
  }

  private rawElements({ shape, address }: HeapObject, count: number): number {
    const bytes = this.memory.bytes(address + shape.headBytes, shape.elementBytes(count));
    const format = shape.block.elements?.text;
    if (format === undefined) {
      const isText = shape.elementBits === 8 && bytes.every(isPrintable);
      return bytes.reduce((sum, byte) => sum + (isText ? TEXT_AS_BYTES : byte === 0 ? ZERO.elsewhere : -0.1), 0);
    }
    const unit = shape.elementBits / 8;
    let evidence = 0;
    for (let at = 0; at < bytes.length; at += unit) {
      const element = bytes.subarray(at, at + unit);
      const stored = element.reduceRight((sum, byte) => sum * 256 + byte, 0);
      const code = Math.floor(stored / 2 ** (format.shift ?? 0));
      if (stored % 2 ** (format.shift ?? 0) !== (format.tag ?? 0) || code > 0x10ffff) evidence += this.flaw();
      else evidence += isPrintable(code) ? spellingCost(BigInt(stored), unit) - COST.letter : -1;
    }
    return evidence;
  }
}
