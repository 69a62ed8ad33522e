import type { Position } from '../support/errors.js';

/**
 * What the reader makes and the printer takes: data as written, before any scheme gives it words.
 * `Leaf` lets a higher layer put nodes of its own inside compound data.
 */
export type Datum<Leaf = never> = Atom | Compound<Leaf> | Leaf;

export type Atom = Real | Complex | Char | Text | Sym | Constant | NumberVector;
export type Compound<Leaf = never> =
  List<Leaf> | Vector<Leaf> | MultiArray<Leaf> | TypedArray<Leaf> | HashTable<Leaf> | Struct<Leaf> | Opaque<Leaf>;

export interface Node {
  /** Set on a node that is reached more than once (`#1=`), so that nothing else pays for an identity lookup. */
  shared?: boolean;
  /** Where it starts. Set on lists, symbols and constants when the reader is asked for positions. */
  position?: Position;
}

/** A `number` whenever it is a safe integer; a `bigint` only beyond. */
export type Integer = number | bigint;
export type Real = Integer | Ratio | Float;

/** In lowest terms, with a denominator above 1. */
export interface Ratio extends Node {
  readonly kind: 'ratio';
  readonly numerator: Integer;
  readonly denominator: Integer;
}

export interface Float extends Node {
  readonly kind: 'float';
  readonly value: number;
  /** Always `double` in a dialect that has no single floats. */
  readonly precision: 'single' | 'double';
}

/** After the dialect's contagion: both parts are exact, or both are floats of one precision. */
export interface Complex extends Node {
  readonly kind: 'complex';
  readonly real: Real;
  readonly imaginary: Real;
}

export interface Char extends Node {
  readonly kind: 'char';
  readonly code: number;
}

/** Where strings hold bytes, a byte that is not UTF-8 is the lone surrogate U+DC00 plus that byte. */
export interface Text extends Node {
  readonly kind: 'string';
  readonly text: string;
}

export interface Sym extends Node {
  readonly kind: 'symbol';
  /** After case folding, without a package prefix or a keyword's colon. */
  readonly name: string;
  readonly home: 'interned' | 'keyword' | 'uninterned';
  /** A Lisp package other than the current one, as in `sb-ext:gc`. */
  readonly package?: string;
  /** The token as typed. Set when the reader is asked for positions. */
  readonly spelling?: string;
  /** Whoever last counted this node, which is quicker than their keeping a set of nodes. */
  countedBy?: object;
}

/** `empty` is `()` and NIL, `true` is `#t` and T. A Lisp dialect reads `#f` as `empty`. */
export type ConstantName = 'empty' | 'true' | 'false' | 'eof' | 'void' | 'unbound' | 'broken';

export interface Constant extends Node {
  readonly kind: 'constant';
  readonly name: ConstantName;
  /** The token as typed, where it was a word such as `t` or `nil`. Set when the reader is asked for positions. */
  readonly spelling?: string;
}

/** `byte` is CHICKEN's blob, `#${0102}`; `u8` is `#u8(1 2)` and `#vu8(1 2)`; `bit` is `#*10`. */
export type ElementType = 'bit' | 'byte' | `${'u' | 's'}${8 | 16 | 32 | 64}` | 'f32' | 'f64';

export interface NumberVector extends Node {
  readonly kind: 'numbers';
  readonly element: ElementType;
  /** Integers; for `f32` and `f64`, the floats' values. */
  readonly numbers: ArrayLike<Integer>;
}

/** One pair for each item, of which there is at least one. The tail may be another list. */
export interface List<Leaf = never> extends Node {
  readonly kind: 'list';
  readonly items: Datum<Leaf>[];
  tail: Datum<Leaf>;
}

export interface Vector<Leaf = never> extends Node {
  readonly kind: 'vector';
  readonly items: Datum<Leaf>[];
}

/** `#2A((1 2) (3 4))`, of any rank but 1, with its items in row-major order. */
export interface MultiArray<Leaf = never> extends Node {
  readonly kind: 'array';
  readonly dimensions: readonly number[];
  readonly items: Datum<Leaf>[];
}

/** `#A((3) BASE-CHAR . "abc")`: an array of any rank with an element type. Its items end at its fill pointer. */
export interface TypedArray<Leaf = never> extends Node {
  readonly kind: 'typed-array';
  readonly dimensions: readonly number[];
  readonly elementType: Datum;
  readonly fillPointer?: number;
  readonly items: Datum<Leaf>[];
}

export const HASH_TESTS = ['eq', 'eql', 'equal', 'equalp'] as const;
export type HashTest = (typeof HASH_TESTS)[number];

/** Its items are each key and then its value. `size` is the room that it was made with. */
export interface HashTable<Leaf = never> extends Node {
  readonly kind: 'hash-table';
  readonly test: HashTest;
  readonly size?: number;
  readonly items: Datum<Leaf>[];
}

/** `#S(point :x 1 :y 2)`: one item for each field name. Names are case-folded as symbols are. */
export interface Struct<Leaf = never> extends Node {
  readonly kind: 'struct';
  readonly name: string;
  readonly fields: readonly string[];
  readonly items: Datum<Leaf>[];
  /** Set if its text did not spell out the fields: what was taken. */
  readonly assumed?: string;
}

/** An object with no written form. It prints as `#<LABEL ITEM…>` and cannot be read back. */
export interface Opaque<Leaf = never> extends Node {
  readonly kind: 'opaque';
  readonly label: string;
  readonly items: Datum<Leaf>[];
}

export const constant = (name: ConstantName): Constant => ({ kind: 'constant', name });
export const EMPTY = constant('empty');
export const TRUE = constant('true');
export const FALSE = constant('false');

export const text = (value: string): Text => ({ kind: 'string', text: value });
export const symbol = (name: string, home: Sym['home'] = 'interned'): Sym => ({ kind: 'symbol', name, home });
export const float = (value: number, precision: Float['precision'] = 'double'): Float => ({
  kind: 'float',
  value,
  precision,
});

export function list<Leaf = never>(items: Datum<Leaf>[], tail: Datum<Leaf> = EMPTY): Datum<Leaf> {
  return items.length === 0 ? tail : { kind: 'list', items, tail };
}

export function opaque<Leaf = never>(label: string, items: Datum<Leaf>[] = []): Opaque<Leaf> {
  return { kind: 'opaque', label, items };
}

export function integer(value: bigint): Integer {
  return value >= Number.MIN_SAFE_INTEGER && value <= Number.MAX_SAFE_INTEGER ? Number(value) : value;
}

export function isInteger(datum: unknown): datum is Integer {
  return typeof datum === 'number' || typeof datum === 'bigint';
}

export function isEmpty(datum: unknown): boolean {
  return (datum as Constant | undefined)?.kind === 'constant' && (datum as Constant).name === 'empty';
}
