import type { Datum, HashTest, Integer, List } from '../datum/datum.js';
import type { Address, Word } from '../memory/word.js';
import type { TypeDefinition } from './definitions.js';
import type { HeapObject } from './object.js';
import type { TypeSet } from './type-sets.js';

/** Anything that can be stored in a slot: a datum, an object with no written form, or a step towards words. */
export type Value = Datum<Request | Recipe | Interned | RawWord | Held>;

/** What `Scheme.encode` is asked about. */
export type Encodable = Exclude<
  Value,
  List<Request | Recipe | Interned | RawWord | Held> | Recipe | Interned | RawWord | Held
>;

/** One level of a datum read from memory; the words in it are decoded in their turn. */
export type Decoded = Datum<RawWord>;

/** `uninitialised` leaves whatever the memory held. */
export type Fill = Value | 'uninitialised';

export interface InstanceRequest {
  readonly kind: 'request';
  readonly type: 'struct' | 'record' | 'standard-object';
  readonly name: string;
  readonly fields: readonly string[];
  readonly items: readonly Fill[];
  /** The fields' types as they were written, and what goes in any slot of its definition that is not among them. */
  readonly types?: readonly (Datum | undefined)[];
  readonly fill?: Fill;
  /** A scheme gets this if any type is declared or defined. It has a slot for each field. */
  readonly definition?: TypeDefinition;
}

/** An array, a vector or a string with an element type. */
export interface TypedArrayRequest {
  readonly kind: 'request';
  readonly type: 'typed-array';
  readonly dimensions: readonly number[];
  readonly elementType: Datum;
  /** What that type holds. A scheme always gets this, and items and a fill that are of it. */
  readonly holds?: TypeSet;
  /** The first elements, and what all the others are. */
  readonly items: readonly Value[];
  readonly fill: Fill;
  readonly fillPointer?: number;
  readonly isAdjustable?: boolean;
}

/** A table as it is once its entries have been put in one by one. */
export interface HashTableRequest {
  readonly kind: 'request';
  readonly type: 'hash-table';
  readonly test: HashTest;
  readonly entries: number;
  /** Each key and then its value. The default is the fixnums from 0, each its own value. */
  readonly items?: readonly Value[];
  /** The room that it starts with, if not the runtime's default. */
  readonly size?: number;
}

export function entriesOf({ entries, items }: HashTableRequest): readonly Value[] {
  return items ?? Array.from({ length: 2 * entries }, (_, index) => index >> 1);
}

/** An object that `alloc` can make and the reader cannot. */
export type Request = { readonly kind: 'request'; readonly shared?: boolean } & (
  | { readonly type: 'vector'; readonly length: number; readonly fill: Fill }
  | { readonly type: 'bytevector'; readonly length: number; readonly fill: number | 'uninitialised' }
  | { readonly type: 'fixnum'; readonly value: Integer }
  | { readonly type: 'weak'; readonly target: Value }
  | Omit<InstanceRequest, 'kind'>
  | Omit<TypedArrayRequest, 'kind'>
  | Omit<HashTableRequest, 'kind'>
  | { readonly type: 'one-object'; readonly value: Value }
  | { readonly type: 'struct-type'; readonly name: string; readonly fields: readonly string[] }
  | { readonly type: 'code'; readonly bytes: number; readonly freeVariables: number }
  | { readonly type: 'closure'; readonly freeVariables: number; readonly fill: Fill }
  | { readonly type: 'port' }
  | { readonly type: 'pointer'; readonly address: Word }
  | { readonly type: 'tagged-pointer'; readonly address: Word; readonly tag: Value }
  | {
      readonly type: 'array';
      readonly dimensions: readonly number[];
      readonly fill: Fill;
      readonly fillPointer?: number;
    }
  | { readonly type: 'hash-vector'; readonly entries: number }
);

/** How to make one block. Whatever it leaves out comes from the block's description. */
export interface Recipe {
  readonly kind: 'recipe';
  /** A block's name, or a neutral type for the first block of that type. */
  readonly block: string;
  /** By field name. A raw field takes an integer, a float or a raw word. */
  readonly fields?: Readonly<Record<string, Value>>;
  /** By bit field name. */
  readonly bits?: Readonly<Record<string, number | bigint>>;
  /** The first elements: values, the bytes of raw ones, or the text of characters. */
  readonly elements?: readonly Fill[] | Uint8Array | string;
  /** How many elements there are, if not just those given. */
  readonly count?: number;
  /** For the elements not given: a value, or a byte where they are raw. The default is 0. */
  readonly fill?: Fill;
  /** In place of a raw fill: bytes that are repeated over the elements not given. */
  readonly repeated?: Uint8Array;
  /** The last of `count` elements that are values, where it comes after the fill. */
  readonly last?: Value;
  /** The size of the block's `rest`, which is zeroed. */
  readonly restBytes?: number;
  /** Made outside the collected heap, as is everything made for its fields and elements. */
  readonly runtimeObject?: boolean;
  /** @deprecated The same as `runtimeObject`. */
  readonly furniture?: boolean;
  /**
   * For an instance whose slots are not simply its elements: the element at which each starts, and a raw one's width
   * and type. If a recipe is among the elements, the raw slots are in that block.
   */
  readonly slots?: readonly { readonly index: number; readonly rawBits?: number; readonly rawType?: string }[];
  /** What a drawing must say of it, such as that some of its words are not modelled. */
  readonly note?: string;
  /** Runs once the whole datum is in memory, for words that depend on addresses. */
  finish?(object: HeapObject): void;
}

/** A value that is made once per heap and found again by its key, as a symbol is. It may refer to itself. */
export interface Interned {
  readonly kind: 'interned';
  readonly key: string;
  make(): Recipe;
}

/** Exactly these bits. */
export interface RawWord {
  readonly kind: 'word';
  readonly word: Word;
}

/** Whatever a root's slot holds at the moment that it is stored. */
export interface Held {
  readonly kind: 'held';
  readonly slot: Address;
}

export function recipe(block: string, parts: Omit<Recipe, 'kind' | 'block'> = {}): Recipe {
  // Naming every part gives all recipes one layout in the engine, which a spread would not.
  const { fields, bits, elements, count, fill, repeated, last, restBytes, slots, note, finish } = parts;
  const { runtimeObject = parts.furniture } = parts;
  return {
    kind: 'recipe',
    block,
    fields,
    bits,
    elements,
    count,
    fill,
    repeated,
    last,
    restBytes,
    runtimeObject,
    slots,
    note,
    finish,
  };
}

/** The prefix keeps a scheme's keys apart from symbols, whose key is their name. */
export function interned(key: string, make: () => Recipe): Interned {
  return { kind: 'interned', key: `\0${key}`, make };
}

const recentTypeKeys = new Map<string, { kind: string; fields: readonly string[]; key: string }>();
const MOST_RECENT_TYPES = 1024;

/** What a struct's descriptor is interned under. Instances come in thousands, so the last key for a name is kept. */
export function internedType(kind: string, name: string, fields: readonly string[], make: () => Recipe): Interned {
  let recent = recentTypeKeys.get(name);
  if (
    recent?.kind !== kind ||
    recent.fields.length !== fields.length ||
    recent.fields.some((field, i) => field !== fields[i])
  ) {
    if (recentTypeKeys.size >= MOST_RECENT_TYPES) recentTypeKeys.clear();
    recent = { kind, fields: [...fields], key: interned(JSON.stringify([kind, name, ...fields]), make).key };
    recentTypeKeys.set(name, recent);
  }
  return { kind: 'interned', key: recent.key, make };
}

export function rawWord(word: Word | number): RawWord {
  return { kind: 'word', word: BigInt(word) };
}
