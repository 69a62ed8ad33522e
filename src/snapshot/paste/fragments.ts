/** Objects that can be read only in part. Each gets a description of just that part, so every view can draw it. */
import { opaque, text } from '../../datum/datum.js';
import { UnmappedAddress } from '../../memory/memory.js';
import type { Reference } from '../../memory/word.js';
import { Model } from '../../model/model.js';
import { HeapObject } from '../../model/object.js';
import type { Block, Field } from '../../model/scheme.js';
import { Shape } from '../../model/shape.js';
import type { Decoded } from '../../model/value.js';
import { defaultLimits, type Limits } from '../../support/limits.js';
import type { PartialMemory } from './partial-memory.js';

/** `cut-off` runs past the dump, `unsized` keeps its length outside it, and `abridged` is too large to open. */
export type Shortfall = 'cut-off' | 'unsized' | 'abridged';

/** How much is shown of an object whose end is unknown or far away. */
const GLIMPSE_WORDS = 16;
/** `object` is what large objects may take in all, beyond the credible bytes: a `*` row can stand for terabytes. */
export const dumpLimits: Limits = { ...defaultLimits, object: 16 * 2 ** 20 };
/** A length that runs further than this past all that is credible is taken for a wild one. */
const MOST_CUT_OFF_BYTES = 4096;
/** Smaller objects are not counted: there cannot be more of them than the dump has references. */
const LARGE_BYTES = 512;
const DIGITS_PER_BYTE = Math.log10(256);

/** Undefined if the word that gives it is not in the memory. */
export function knownSize(object: HeapObject): number | undefined {
  try {
    return object.size;
  } catch (error) {
    if (error instanceof UnmappedAddress) return undefined;
    throw error;
  }
}

function contentsOf(part: HeapObject): Decoded[] {
  const fields = part.shape.places.filter(({ field, role }) => field.kind === 'value' && role === 'payload');
  const named = fields.map(({ field }) => part.child(field.name));
  if (part.shape.block.elements?.text !== undefined) return [...named, text(part.text() ?? '')];
  const isTagged = part.shape.elementsAreValues && part.shape.block.elements?.rawAmong?.(part) === undefined;
  return isTagged ? named.concat(part.children()) : named;
}

function describePart({ shape, model }: HeapObject, shortfall: Shortfall, bytes: number): Block {
  const places = shape.places.filter((place) => place.offset + place.bytes <= bytes);
  const headBytes = places.reduce((sum, place) => sum + place.bytes, 0);
  const hasHead = places.length === shape.places.length;
  // The part's own count stands in for the one in the header, and an untagged pointer may have lost its offset.
  const fields = places.map(({ field }): Field => {
    const plain = { ...field, bits: field.bits?.map((bits) => ({ ...bits, counts: undefined })) };
    return hasHead || field.into === undefined ? plain : { name: field.name, kind: 'raw' };
  });
  const { elements } = shape.block;
  const rest = { name: shape.block.rest?.name ?? shape.places[places.length]?.field.name ?? 'rest', size: () => bytes };
  const type = `${shortfall} ${shape.type}`;
  const count = (whole: HeapObject): number => {
    const fitting = Math.floor(((bytes - headBytes) * 8) / shape.elementBits);
    return shortfall === 'unsized'
      ? fitting
      : Math.min(fitting, new HeapObject(model, whole.memory, shape, whole.address).count);
  };
  return {
    type,
    tag: shape.tag,
    fields,
    elements: hasHead && elements !== undefined ? { ...elements, count, terminator: 0, nameOf: undefined } : undefined,
    rest: hasHead && shape.block.rest === undefined ? undefined : rest,
    decode: (part) => opaque(type, contentsOf(part)),
  };
}

export class Fragment extends HeapObject {
  constructor(
    readonly whole: HeapObject,
    readonly shortfall: Shortfall,
    private readonly bytes: number,
  ) {
    const { model, memory, shape, address } = whole;
    super(
      model,
      memory,
      new Shape(describePart(whole, shortfall, bytes), shape.index, shape.displacement, model.scheme),
      address,
    );
  }

  override get size(): number {
    return this.bytes;
  }
}

/** A model of one dump, in which every object that starts there is whole, if only as a fragment. */
export class FragmentModel extends Model {
  private readonly decided = new Map<Reference, HeapObject>();
  private bytesLeft: number;

  constructor(
    { scheme, label }: Model,
    readonly memory: PartialMemory,
    private readonly limits: Limits,
  ) {
    super(scheme, label);
    this.bytesLeft = memory.credibleBytes + limits.object;
  }

  override objectAt(_: unknown, reference: Reference): HeapObject | undefined {
    const known = this.decided.get(reference);
    if (known !== undefined) return known;
    const object = super.objectAt(this.memory, reference);
    if (object === undefined) return undefined;
    const size = knownSize(object);
    const available = (this.memory.rangeAt(object.address)?.end ?? 0) - object.address;
    if (size !== undefined && size <= Math.min(available, LARGE_BYTES) && object.shape.type !== 'bignum') return object;
    this.decided.set(reference, object);
    const opened = this.within(object, size, available);
    this.decided.set(reference, opened);
    return opened;
  }

  private within(object: HeapObject, size: number | undefined, available: number): HeapObject {
    const glimpse = Math.min(available, size ?? available, GLIMPSE_WORDS * this.wordBytes);
    if (size === undefined)
      return new Fragment(object, available < object.shape.headBytes ? 'cut-off' : 'unsized', glimpse);
    const wanted = Math.min(size, available);
    const isAffordable =
      wanted <= this.bytesLeft &&
      (size > available ? wanted <= this.memory.credibleBytes + MOST_CUT_OFF_BYTES : !this.isHugeNumber(object));
    if (isAffordable && wanted > LARGE_BYTES) this.bytesLeft -= wanted;
    if (size > available) return new Fragment(object, 'cut-off', isAffordable ? available : glimpse);
    return isAffordable ? object : new Fragment(object, 'abridged', glimpse);
  }

  /** A bignum's digits are in its own block, or in one that it refers to. */
  private isHugeNumber(object: HeapObject): boolean {
    if (object.shape.type !== 'bignum') return false;
    let bytes = object.size;
    object.eachReference((reference) => {
      const digits = super.objectAt(this.memory, reference);
      bytes += digits?.isWhole() ? digits.size : 0;
    });
    return bytes * DIGITS_PER_BYTE > this.limits.digits;
  }
}
