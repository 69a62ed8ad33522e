/** What a word is, and where it points. Nothing else masks or shifts a tag. */
import type { Memory } from '../memory/memory.js';
import { type Address, type Bits, halvesOf, type Reference, TWO_TO_32, type Word, withBits } from '../memory/word.js';
import { type Pattern, patternOf } from './pattern.js';
import type { BitField, ReferenceTag, Scheme } from './scheme.js';

/** In `displacements`: a word with this tag is no reference. A reference may be so far from its block too. */
export const NOT_A_REFERENCE = -1;

/** A number is exact to 53 bits. Where tags are not the low bits, the tag's rank takes the top five of those. */
const EXACT_BITS = 53;
const RANK_SHIFT = 48;
const RANK = 2 ** RANK_SHIFT;
export const MOST_RANKS = 2 ** (EXACT_BITS - RANK_SHIFT);

type Words = Pick<Scheme, 'bits' | 'tagBits' | 'tagShift' | 'addressBits' | 'box' | 'references' | 'singletons'>;

export function addressBitsOf({ bits, tagShift, addressBits }: Words): number {
  return addressBits ?? (tagShift || bits);
}

/** A reference's tag, its address above any low tag, and its box. */
export function referenceFields(scheme: Words, tag?: Partial<BitField>, address?: Partial<BitField>): BitField[] {
  const { tagShift = 0, tagBits, box = [] } = scheme;
  const shift = tagShift === 0 ? tagBits : 0;
  return [
    { name: 'tag', shift: tagShift, width: tagBits, ...tag },
    { name: 'address', shift, width: addressBitsOf(scheme) - shift, ...address },
    ...box,
  ];
}

/** The bits that tell a reference with this tag from any other word. */
export function referencePattern(scheme: Words, tag: number): Pattern {
  const { tagShift = 0, tagBits } = scheme;
  const { mask, value } = patternOf(scheme.box);
  return { mask: withBits(mask, tagShift, tagBits, -1), value: withBits(value, tagShift, tagBits, tag) };
}

/** How far a reference with this tag points from its block's address. */
export function distanceOf({ tagShift }: Words, { tag, displacement }: ReferenceTag): number {
  return displacement ?? (tagShift ? 0 : tag);
}

/**
 * A `Reference` is a plain number: its block's address plus `displacements[tag]`. With low tags and no box, that is
 * the word itself. Otherwise `wordOf` and `asReference` lead from one to the other.
 */
export class Tagging {
  readonly bits: Bits;
  readonly wordBytes: number;
  readonly tagMask: number;
  /** Stands for the tag when a block is met in a walk and only its first word can tell its type. */
  readonly anyTag: number;
  /** By tag: 1 if it is a reference's. */
  readonly isReferenceTag: Uint8Array;
  /** By tag: where a reference points, minus its block's address. */
  readonly distances: Int32Array;
  /** By tag: a `Reference` minus its block's address. */
  readonly displacements: readonly number[];
  /** Whether a `Reference` is the very word that a slot holds. */
  readonly wordIsReference: boolean;
  /** No address in a reference reaches this. */
  readonly addressLimit: number;
  /** Singletons that look like references, as NIL does. They are never opened. */
  readonly singletonReferences: readonly number[] = [];
  private readonly tagShift: number;
  private readonly tagsByRank: readonly number[];
  /** By tag: what its rank adds to an address. */
  private readonly ranks: Float64Array;
  /** Each is the two halves of a mask, or of what the bits under it must be. */
  private readonly addressMask: Int32Array;
  private readonly boxMask: Int32Array;
  private readonly otherMask: Int32Array;
  private readonly box: Int32Array;

  constructor(private readonly words: Words) {
    const { bits, tagBits, tagShift = 0, references } = words;
    this.bits = bits;
    this.wordBytes = bits / 8;
    this.anyTag = 1 << tagBits;
    this.tagMask = this.anyTag - 1;
    this.tagShift = tagShift;
    this.tagsByRank = references.map(({ tag }) => tag);
    this.isReferenceTag = new Uint8Array(this.anyTag + 1);
    this.distances = new Int32Array(this.anyTag);
    this.ranks = new Float64Array(this.anyTag);
    const displacements = Array.from({ length: this.anyTag }, () => NOT_A_REFERENCE);
    for (const [rank, reference] of references.entries()) {
      const distance = distanceOf(words, reference);
      this.isReferenceTag[reference.tag] = 1;
      this.distances[reference.tag] = distance;
      if (tagShift !== 0) this.ranks[reference.tag] = rank * RANK;
      displacements[reference.tag] = tagShift === 0 ? distance : distance + rank * RANK;
    }
    this.displacements = displacements;

    const addressBits = Math.min(addressBitsOf(words), tagShift === 0 ? EXACT_BITS : RANK_SHIFT);
    const address = withBits(0n, 0, addressBits, -1);
    const box = patternOf(words.box);
    this.addressLimit = 2 ** addressBits;
    this.wordIsReference = tagShift === 0 && box.value === 0n;
    this.addressMask = Int32Array.from(halvesOf(address));
    this.boxMask = Int32Array.from(halvesOf(box.mask));
    this.otherMask = Int32Array.from(halvesOf(~withBits(address, tagShift, tagBits, -1)));
    this.box = Int32Array.from(halvesOf(box.value));
    this.singletonReferences = words.singletons.flatMap(({ word }) => this.asReference(word) ?? []);
  }

  /** The bits where a tag would be, in a word with these halves. */
  tagIn(low: number, high: number): number {
    return ((this.tagShift < 32 ? low : high) >>> this.tagShift) & this.tagMask;
  }

  /** Whether a word is marked as a reference, whatever its address. */
  hasReferenceTag(low: number, high = 0): boolean {
    const { boxMask, box } = this;
    const isBoxed = (low & boxMask[0]) === box[0] && (high & boxMask[1]) === box[1];
    return isBoxed && this.isReferenceTag[this.tagIn(low, high)] === 1;
  }

  /** The word with these halves as a reference, or undefined if it is an immediate, a singleton or no possible address. */
  referenceOf(low: number, high: number): Reference | undefined {
    const tag = this.tagIn(low, high);
    if (this.isReferenceTag[tag] === 0) return undefined;
    const { addressMask, otherMask, box, singletonReferences } = this;
    if ((low & otherMask[0]) !== box[0] || (high & otherMask[1]) !== box[1]) return undefined;
    const reference = ((low & addressMask[0]) >>> 0) + (high & addressMask[1]) * TWO_TO_32 + this.ranks[tag];
    for (let i = 0; i < singletonReferences.length; i++) if (singletonReferences[i] === reference) return undefined;
    return reference;
  }

  asReference(word: Word | number): Reference | undefined {
    const value = Number(word);
    if (value <= Number.MAX_SAFE_INTEGER) return this.referenceOf(value | 0, Math.floor(value / TWO_TO_32) | 0);
    return this.wordIsReference || word >= 2 ** this.bits ? undefined : this.referenceOf(...halvesOf(BigInt(word)));
  }

  referenceIn(memory: Memory, slot: Address): Reference | undefined {
    return this.referenceOf(memory.low(slot), memory.high(slot));
  }

  tagOf(reference: Reference): number {
    return this.tagShift === 0 ? reference & this.tagMask : this.tagsByRank[Math.floor(reference / RANK)];
  }

  addressOf(reference: Reference): Address {
    return reference - this.displacements[this.tagOf(reference)];
  }

  referenceTo(address: Address, tag: number): Reference {
    return address + this.displacements[tag];
  }

  /** The address in the reference's word, where C code would find it. Low tags are part of it. */
  pointerOf(reference: Reference): Address {
    return reference - this.ranks[this.tagOf(reference)];
  }

  /** What a slot holds when it holds this reference. */
  wordOf(reference: Reference): Word {
    if (this.wordIsReference) return BigInt(reference);
    return referencePattern(this.words, this.tagOf(reference)).value | BigInt(this.pointerOf(reference));
  }

  setReference(memory: Memory, slot: Address, reference: Reference): void {
    const tag = this.tagOf(reference);
    const pointer = reference - this.ranks[tag];
    const { tagShift, box } = this;
    const [lowTag, highTag] = tagShift < 32 ? [tag << tagShift, 0] : [0, tag << tagShift];
    memory.setHalves(slot, pointer | box[0] | lowTag, Math.floor(pointer / TWO_TO_32) | box[1] | highTag);
  }
}
