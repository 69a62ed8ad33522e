import type { Memory } from '../memory/memory.js';
import { type Address, type Bits, type Reference, TWO_TO_32, type Word } from '../memory/word.js';
import type { Definitions } from './definitions.js';
import { Immediates } from './immediates.js';
import { HeapObject } from './object.js';
import type { Scheme } from './scheme.js';
import { Shape } from './shape.js';

/** In `Model.displacements`: a word with this tag is not a reference. */
export const NOT_A_REFERENCE = -1;

/** A scheme compiled for use: it tells what a word is, and what the block behind a reference is. */
export class Model {
  readonly bits: Bits;
  readonly wordBytes: number;
  readonly tagMask: number;
  /** By tag: a reference minus its block's address. */
  readonly displacements: Int32Array;
  /** Stands for the tag when a block is met in a walk and only its first word can tell its type. */
  readonly anyTag: number;
  readonly shapes: readonly Shape[];
  readonly immediates: Immediates;
  /** Whether the top byte of a first word, rather than the low one, says most about the type. */
  readonly keyedByTopByte: boolean;
  /** Singletons that look like references, as NIL does. They are never opened. */
  readonly singletonReferences: readonly number[];
  private readonly byName = new Map<string, Shape>();
  /** By tag and key byte, filled on demand: the shapes that a first word may match. */
  private readonly candidates: (readonly Shape[] | undefined)[];

  /** `label` names the target in messages. */
  constructor(
    readonly scheme: Scheme,
    readonly label: string,
    readonly definitions?: Definitions,
  ) {
    this.bits = scheme.bits;
    this.wordBytes = scheme.bits / 8;
    this.anyTag = 1 << scheme.tagBits;
    this.tagMask = this.anyTag - 1;
    this.displacements = new Int32Array(this.anyTag).fill(NOT_A_REFERENCE);
    for (const { tag, displacement } of scheme.references) this.displacements[tag] = displacement ?? tag;
    this.immediates = new Immediates(scheme);
    this.singletonReferences = scheme.singletons
      .map(({ word }) => Number(word))
      .filter((word) => this.hasReferenceTag(word));
    this.shapes = scheme.blocks.map((block, index) => new Shape(block, index, scheme));
    for (const shape of this.shapes) this.byName.set(shape.name, shape);
    for (const shape of this.shapes) {
      if (!this.byName.has(shape.type)) this.byName.set(shape.type, shape);
      if (shape.block.variant !== undefined) this.byName.get(shape.block.variant.of)?.variants.push(shape);
    }
    this.keyedByTopByte = this.shapes.every(({ pattern }) => pattern.mask >> BigInt(scheme.bits - 8) !== 0n);
    this.candidates = new Array((this.anyTag + 1) << 8).fill(undefined);
  }

  /** The block with this name, or else the first with this neutral type. */
  shape(name: string): Shape | undefined {
    return this.byName.get(name);
  }

  hasReferenceTag(low: number): boolean {
    return this.displacements[low & this.tagMask] !== NOT_A_REFERENCE;
  }

  /** The word as a reference, or undefined if it is an immediate, a singleton or no possible address. */
  asReference(word: Word | number): Reference | undefined {
    const value = Number(word);
    const isReference = value <= Number.MAX_SAFE_INTEGER && this.hasReferenceTag(value);
    return isReference && !this.singletonReferences.includes(value) ? value : undefined;
  }

  referenceIn(memory: Memory, slot: Address): Reference | undefined {
    const low = memory.low(slot);
    if (!this.hasReferenceTag(low)) return undefined;
    const high = memory.high(slot);
    const word = (low >>> 0) + high * TWO_TO_32;
    for (let index = 0; index < this.singletonReferences.length; index++)
      if (this.singletonReferences[index] === word) return undefined;
    return high >>> 21 === 0 ? word : undefined;
  }

  addressOf(reference: Reference): Address {
    return reference - this.displacements[reference & this.tagMask];
  }

  /** The shape of a block with this first word, behind this tag or `anyTag`. Variants are not considered. */
  classify(tag: number, low: number, high: number): Shape | undefined {
    const key = this.keyedByTopByte ? (this.bits === 64 ? high : low) >>> 24 : low & 0xff;
    const candidates = this.candidates[(tag << 8) | key] ?? this.findCandidates(tag, key);
    for (let i = 0; i < candidates.length; i++) if (candidates[i].matches(low, high)) return candidates[i];
    return undefined;
  }

  /** The shapes that a first word with this key byte may have behind this tag, in the order to try them. */
  findCandidates(tag: number, key: number): readonly Shape[] {
    const shift = BigInt(this.keyedByTopByte ? this.bits - 8 : 0);
    const found = this.shapes.filter(
      ({ block, pattern }) =>
        block.variant === undefined &&
        (tag === this.anyTag || block.tag === tag) &&
        (key & Number((pattern.mask >> shift) & 0xffn)) === Number((pattern.value >> shift) & 0xffn),
    );
    found.sort((a, b) => Number(a.pattern.mask === 0n) - Number(b.pattern.mask === 0n));
    this.candidates[(tag << 8) | key] = found;
    return found;
  }

  /** The object that a reference leads to. Undefined if its first word is unmapped, misaligned or of no type. */
  objectAt(memory: Memory, reference: Reference): HeapObject | undefined {
    return this.open(memory, this.addressOf(reference), reference & this.tagMask);
  }

  /** The object that starts at an address, told by its first word alone. The scheme must be `walkable`. */
  blockAt(memory: Memory, address: Address): HeapObject | undefined {
    return this.open(memory, address, this.anyTag);
  }

  /** The element count that a block keeps in its own words. */
  ownCount(memory: Memory, shape: Shape, address: Address): number {
    if (shape.counter === undefined) return 0;
    const { offset, bits } = shape.counter;
    const { shift, width, counts = 0 } = bits;
    const count = memory.bitField(address + offset, shift, width) - counts;
    return count >= 0 && counts >= 0 ? count : (count + 2 ** width) % 2 ** width;
  }

  private open(memory: Memory, address: Address, tag: number): HeapObject | undefined {
    if ((address & (this.scheme.alignment - 1)) !== 0 || !memory.covers(address, this.wordBytes)) return undefined;
    const shape = this.classify(tag, memory.low(address), memory.high(address));
    if (shape === undefined) return undefined;
    const object = new HeapObject(this, memory, shape, address);
    for (const variant of shape.variants) {
      if (object.isWhole() && variant.block.variant?.when(object))
        return new HeapObject(this, memory, variant, address);
    }
    return object;
  }
}
