import type { Memory } from '../memory/memory.js';
import type { Address, Reference } from '../memory/word.js';
import { Counter } from './counter.js';
import type { Definitions } from './definitions.js';
import { Immediates } from './immediates.js';
import { HeapObject } from './object.js';
import type { Scheme } from './scheme.js';
import { Shape } from './shape.js';
import { Tagging } from './tagging.js';

/** A scheme compiled for use: it tells what a word is, and what the block behind a reference is. */
export class Model extends Tagging {
  readonly shapes: readonly Shape[];
  readonly immediates: Immediates;
  /** Reads a count that is a whole fixnum. */
  readonly fixnumCounter: Counter;
  /** Whether the top byte of a first word, rather than the low one, says most about the type. */
  readonly keyedByTopByte: boolean;
  private readonly byName = new Map<string, Shape>();
  /** By tag and key byte, filled on demand: the shapes that a first word may match. */
  private readonly candidates: (readonly Shape[] | undefined)[];

  /** `label` names the target in messages. */
  constructor(
    readonly scheme: Scheme,
    readonly label: string,
    readonly definitions?: Definitions,
  ) {
    super(scheme);
    this.immediates = new Immediates(scheme, this);
    this.fixnumCounter = new Counter(0, this.immediates.fixnum.payload);
    this.shapes = scheme.blocks.map((block, index) => new Shape(block, index, this.displacements[block.tag], scheme));
    for (const shape of this.shapes) this.byName.set(shape.name, shape);
    for (const shape of this.shapes) {
      if (!this.byName.has(shape.type)) this.byName.set(shape.type, shape);
      if (shape.block.variant !== undefined) this.byName.get(shape.block.variant.of)?.addVariant(shape);
    }
    this.keyedByTopByte = this.shapes.every(({ pattern }) => pattern.mask >> BigInt(scheme.bits - 8) !== 0n);
    this.candidates = new Array((this.anyTag + 1) << 8).fill(undefined);
  }

  /** The block with this name, or else the first with this neutral type. */
  shape(name: string): Shape | undefined {
    return this.byName.get(name);
  }

  /** The byte of a first word that says most about its type. */
  keyOf(low: number, high: number): number {
    return this.keyedByTopByte ? (this.bits === 64 ? high : low) >>> 24 : low & 0xff;
  }

  /** The shape of a block with this first word, behind this tag or `anyTag`. Variants are not considered. */
  classify(tag: number, low: number, high: number): Shape | undefined {
    const key = this.keyOf(low, high);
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
    return this.open(memory, this.addressOf(reference), this.tagOf(reference));
  }

  /** The object that starts at an address, told by its first word alone. The scheme must be `walkable`. */
  blockAt(memory: Memory, address: Address): HeapObject | undefined {
    return this.open(memory, address, this.anyTag);
  }

  /** The element count that a block keeps in its own words. */
  ownCount(memory: Memory, shape: Shape, address: Address): number {
    return shape.counter?.in(memory, address) ?? 0;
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
