/** What a declared type says about how its values are held. Types are written as in Common Lisp, in every scheme. */
import { floatValue } from '../datum/arithmetic.js';
import { type Datum, EMPTY, float, integer, isEmpty, isInteger, type Real } from '../datum/datum.js';
import { listItems, nameOf } from '../datum/lists.js';
import type { Model } from './model.js';
import {
  ALL,
  both,
  CHARACTERS,
  COMPLEXES,
  either,
  FLOATS,
  greater,
  type Kind,
  lesser,
  NONE,
  OPEN,
  opposite,
  type Parts,
  partsOf,
  type Range,
  SOME,
  VALUE_KINDS,
} from './type-parts.js';
import type { Value } from './value.js';

export { type Kind, VALUE_KINDS };

/** At least the values of a type: whole kinds, and one range of integers, which may have no end. */
export interface TypeSet {
  readonly kinds: readonly Kind[];
  readonly integers?: Range;
}

export const ofKinds = (...kinds: Kind[]): TypeSet => ({ kinds });
const between = (least: bigint | number, greatest: bigint | number): TypeSet =>
  least <= greatest ? { kinds: [], integers: [least, greatest] } : ofKinds();
export const unsigned = (bits: number): TypeSet => between(0n, (1n << BigInt(bits)) - 1n);
export const signed = (bits: number): TypeSet => between(-(1n << BigInt(bits - 1)), (1n << BigInt(bits - 1)) - 1n);

const INTEGER = between(-Infinity, Infinity);
export const ANYTHING: TypeSet = { ...INTEGER, kinds: VALUE_KINDS };
/** A structure, a string, a function: any type that has no numbers or characters in it. */
export const SOME_OBJECT = ofKinds('other');
/** Wider integers than this are all alike here. */
const MOST_BITS = 4096;
const MOST_DEPTH = 64;

export function union(a: TypeSet, b: TypeSet): TypeSet {
  const [x = b.integers, y = a.integers] = [a.integers, b.integers];
  return {
    kinds: VALUE_KINDS.filter((kind) => a.kinds.includes(kind) || b.kinds.includes(kind)),
    integers: x && y && [lesser(x[0], y[0]), greater(x[1], y[1])],
  };
}

export function intersection(a: TypeSet, b: TypeSet): TypeSet {
  const [x, y] = [a.integers, b.integers];
  return {
    kinds: a.kinds.filter((kind) => b.kinds.includes(kind)),
    integers: x && y && between(greater(x[0], y[0]), lesser(x[1], y[1])).integers,
  };
}

export function isSubtype({ kinds, integers }: TypeSet, of: TypeSet): boolean {
  const hasIntegers =
    integers === undefined ||
    (of.integers !== undefined && integers[0] >= of.integers[0] && integers[1] <= of.integers[1]);
  return hasIntegers && kinds.every((kind) => of.kinds.includes(kind));
}

/** The least set that has a value. Undefined if the value is known only once it is in memory. */
function setOfValue(value: Value): TypeSet | undefined {
  if (isInteger(value)) return between(BigInt(value), BigInt(value));
  switch (value.kind) {
    case 'float':
      return ofKinds(value.precision);
    case 'complex':
      return ofKinds(
        isInteger(value.real) || value.real.kind === 'ratio' ? 'complex rational' : `complex ${value.real.precision}`,
      );
    case 'char':
      return ofKinds(value.code < 128 ? 'base-char' : 'extended-char');
    case 'ratio':
    case 'symbol':
      return ofKinds(value.kind);
    case 'constant':
      return ofKinds(isEmpty(value) || value.name === 'false' ? 'null' : 'symbol');
    case 'held':
    case 'word':
      return undefined;
    default:
      return SOME_OBJECT;
  }
}

/** What stands in a slot of this type when nothing is given: fixnum 0, or the type's nearest to it. */
export function zeroOf(type: TypeSet): Value {
  const { integers, kinds } = type;
  if (integers !== undefined) return integer(BigInt(integers[0] > 0 ? integers[0] : lesser(integers[1], 0)));
  if (kinds.includes('null')) return EMPTY;
  return asFloat(0, type) ?? (kinds.includes('base-char') ? { kind: 'char', code: 0 } : 0);
}

function asFloat(value: Value, { kinds }: TypeSet): Value | undefined {
  const isComplex = !isInteger(value) && value.kind === 'complex';
  if (!isComplex && !isInteger(value) && value.kind !== 'float' && value.kind !== 'ratio') return undefined;
  const [real, imaginary] = isComplex ? [value.real, value.imaginary] : [value as Real, 0];
  for (const precision of ['single', 'double'] as const) {
    const part = (number: Real) => float(floatValue(number, precision), precision);
    if (!isComplex && kinds.includes(precision)) return part(real);
    if (kinds.includes(`complex ${precision}`))
      return { kind: 'complex', real: part(real), imaginary: part(imaginary) };
  }
  return undefined;
}

/** The value as a slot of the type holds it: any number will do for a float, and 0 for anything. Undefined if none. */
export function conform(value: Value, type: TypeSet): Value | undefined {
  const own = setOfValue(value);
  if (own === undefined || isSubtype(own, type)) return value;
  return value === 0 ? zeroOf(type) : asFloat(value, type);
}

/** How the names in a type are looked up, beyond the standard ones. */
export interface TypeScope {
  readonly model: Model;
  /** What a name of the user's stands for: a set, or another type. */
  define?(name: Datum, args: readonly Datum[]): TypeSet | { readonly expansion: Datum } | undefined;
  /** Told of each part that means nothing here. It is taken to allow anything, or else `unknownAs`. */
  unknown(part: Datum): void;
  readonly unknownAs?: TypeSet;
  /** Told if the type may lack a kind that is taken to be in it. With `unknownAs`, that kind is left out. */
  unsure?(): void;
}

const REAL: TypeSet = { ...INTEGER, kinds: [...FLOATS, 'ratio'] };
const SYMBOL = ofKinds('null', 'symbol');
const SEQUENCE = ofKinds('null', 'other');
const NAMED: Readonly<Record<string, TypeSet>> = {
  T: ANYTHING,
  '*': ANYTHING,
  ATOM: ANYTHING,
  SATISFIES: ANYTHING,
  NIL: ofKinds(),
  NUMBER: union(REAL, ofKinds(...COMPLEXES)),
  REAL,
  RATIONAL: { ...INTEGER, kinds: ['ratio'] },
  RATIO: ofKinds('ratio'),
  BIGNUM: INTEGER,
  BIT: unsigned(1),
  FLOAT: ofKinds(...FLOATS),
  'SHORT-FLOAT': ofKinds('single'),
  'SINGLE-FLOAT': ofKinds('single'),
  'DOUBLE-FLOAT': ofKinds('double'),
  'LONG-FLOAT': ofKinds('double'),
  FLONUM: ofKinds('double'),
  F32: ofKinds('single'),
  F64: ofKinds('double'),
  'DOUBLE-DOUBLE-FLOAT': ofKinds('double-double'),
  CHARACTER: ofKinds(...CHARACTERS),
  CHAR: ofKinds(...CHARACTERS),
  'BASE-CHAR': ofKinds('base-char'),
  'STANDARD-CHAR': ofKinds('base-char'),
  'EXTENDED-CHAR': ofKinds('extended-char'),
  NULL: ofKinds('null'),
  BOOLEAN: SYMBOL,
  SYMBOL,
  KEYWORD: ofKinds('symbol'),
  LIST: SEQUENCE,
  SEQUENCE,
};
/** The kind that each of these has only a part of. */
const PARTIAL: Readonly<Record<string, Kind>> = {
  ATOM: 'other',
  LIST: 'other',
  SEQUENCE: 'other',
  BOOLEAN: 'symbol',
  KEYWORD: 'symbol',
  'STANDARD-CHAR': 'base-char',
};
const OBJECT_TYPES =
  /^((SIMPLE-)?(ARRAY|VECTOR|(BASE-)?STRING|BIT-VECTOR)|(COMPILED-|(STANDARD-)?GENERIC-)?FUNCTION|((BROADCAST|CONCATENATED|ECHO|FILE|STRING|SYNONYM|TWO-WAY)-)?STREAM|((BUILT-IN|STANDARD|STRUCTURE)-)?CLASS|(STANDARD|STRUCTURE)-OBJECT|(STANDARD-)?METHOD|(LOGICAL-)?PATHNAME|((SIMPLE|SERIOUS|STORAGE)-)?CONDITION|((SIMPLE|TYPE|PARSE|STREAM|FILE|ARITHMETIC)-)?ERROR|((SIMPLE|STYLE)-)?WARNING|CONS|HASH-TABLE|PACKAGE|RANDOM-STATE|READTABLE|RESTART)$/;

const COMBINERS = /^(OR|AND|NOT|MEMBER|EQL|FIXNUM|INTEGER|MOD|(UN)?SIGNED-BYTE|COMPLEX)$/;
/** The names in `NAMED` that a command line may use, and that Common Lisp lacks. */
const SHORTHANDS = /^(FLONUM|F32|F64|CHAR|DOUBLE-DOUBLE-FLOAT)$/;

/** Whether Common Lisp itself defines a type of this name. */
export function isStandardType(name: string): boolean {
  return Object.hasOwn(NAMED, name) ? !SHORTHANDS.test(name) : COMBINERS.test(name) || OBJECT_TYPES.test(name);
}

const [EVERYTHING, NOTHING] = [partsOf(VALUE_KINDS, ALL, ANYTHING.integers), partsOf([])];
const allOf = (set: TypeSet): Parts => (set === ANYTHING ? EVERYTHING : partsOf(set.kinds, ALL, set.integers));
const someOf = ({ kinds, integers }: TypeSet): Parts => partsOf(kinds, SOME, integers);

class TypeReader {
  private depth = 0;
  private unknowns = 0;

  constructor(private readonly scope: TypeScope) {}

  /** A `not` is carried down to the simple types, so that what is unknown can allow anything on either side of it. */
  read(type: Datum, isNegated = false): Parts {
    const [head, ...args] = typeof type === 'object' && type.kind === 'list' ? (listItems(type) ?? []) : [type];
    const name = nameOf(head)?.toUpperCase();
    if (name === undefined || this.depth > MOST_DEPTH) return this.unknown(type);
    this.depth++;
    const defined = this.scope.define?.(head, args);
    const parts =
      defined === undefined
        ? this.combined(name, args, isNegated)
        : 'expansion' in defined
          ? this.read(defined.expansion, isNegated)
          : defined === ANYTHING
            ? EVERYTHING
            : isNegated
              ? opposite(someOf(defined))
              : someOf(defined);
    // A type that ran too deep once is circular, and would again in every other branch.
    if (this.depth <= MOST_DEPTH) this.depth--;
    return parts ?? this.unknown(head);
  }

  private unknown(part: Datum): Parts {
    this.unknowns++;
    this.scope.unknown(part);
    return allOf(this.scope.unknownAs ?? ANYTHING);
  }

  private combined(name: string, args: readonly Datum[], isNegated: boolean): Parts | undefined {
    if (name === 'SATISFIES') return EVERYTHING;
    if (name === 'NOT') return args.length === 1 ? this.read(args[0], !isNegated) : undefined;
    if (name === 'OR' || name === 'AND') {
      const parts = args.map((each) => this.read(each, isNegated));
      return (name === 'OR') === isNegated ? parts.reduce(both, EVERYTHING) : parts.reduce(either, NOTHING);
    }
    const known = this.unknowns;
    const parts = this.simple(name, args);
    if (parts === undefined || !isNegated) return parts;
    return this.unknowns === known ? opposite(parts) : allOf(this.scope.unknownAs ?? ANYTHING);
  }

  private simple(name: string, args: readonly Datum[]): Parts | undefined {
    if (name === 'MEMBER' || name === 'EQL')
      return args
        .map((each) =>
          typeof each === 'object' && each.kind === 'opaque'
            ? this.unknown(each)
            : someOf(setOfValue(each) ?? ANYTHING),
        )
        .reduce(either, NOTHING);
    if (name === 'BIGNUM') return both(allOf(INTEGER), opposite(this.simple('FIXNUM', []) ?? NOTHING));
    if (name === 'COMPLEX') return this.complex(args[0]);
    const set = this.standard(name, args);
    if (set === undefined) return undefined;
    if (set === SOME_OBJECT) return someOf(set);
    if (Object.hasOwn(PARTIAL, name))
      return both(allOf(set), either(opposite(partsOf([PARTIAL[name]])), partsOf([PARTIAL[name]], SOME)));
    const [low, high] = [args[0], args[1]].map(realBound);
    if (set.kinds.length === 0 || args.every((each) => nameOf(each) === '*')) return allOf(set);
    // These are real numbers between bounds, which may leave none of a kind.
    const range =
      set.integers && ([this.bound(args[0], 1n) ?? -Infinity, this.bound(args[1], -1n) ?? Infinity] as const);
    return partsOf(set.kinds, (low ?? -Infinity) < (high ?? Infinity) ? SOME : OPEN, range);
  }

  /** A runtime may widen the type of the parts to all of their kind. */
  private complex(part: Datum | undefined): Parts {
    const { shares, ranges } = part === undefined ? EVERYTHING : this.read(part);
    const shareOf = (kind: Kind): number => shares[VALUE_KINDS.indexOf(kind)];
    const rational = shareOf('ratio') === ALL && opposite({ shares, ranges }).ranges.length === 0 ? ALL : SOME;
    return FLOATS.map((kind) => partsOf([`complex ${kind}`], shareOf(kind) === SOME ? OPEN : shareOf(kind))).reduce(
      either,
      partsOf(['complex rational'], shareOf('ratio') === NONE && ranges.length === 0 ? NONE : rational),
    );
  }

  private standard(name: string, args: readonly Datum[]): TypeSet | undefined {
    const { immediates, bits } = this.scope.model;
    switch (name) {
      case 'FIXNUM':
        // A runtime with none still holds the integers that the type is written for.
        if (!immediates.hasFixnums) return signed(62);
        return between(BigInt(immediates.leastFixnum), BigInt(immediates.greatestFixnum));
      case 'BASE-CHAR':
        // A runtime with one kind of string has one kind of character.
        return this.scope.model.shapes.filter(({ type }) => type === 'string').length > 1
          ? NAMED[name]
          : NAMED.CHARACTER;
      case 'WORD':
        return unsigned(bits);
      case 'SIGNED-WORD':
        return signed(bits);
      case 'INTEGER':
        return between(this.bound(args[0], 1n) ?? -Infinity, this.bound(args[1], -1n) ?? Infinity);
      case 'MOD': {
        const limit = this.bound(args[0]);
        return between(0n, limit === undefined ? Infinity : limit - 1n);
      }
      case 'UNSIGNED-BYTE':
      case 'SIGNED-BYTE': {
        const width = Number(this.bound(args[0]));
        if (!(width > 0 && width <= MOST_BITS)) return name[0] === 'U' ? between(0n, Infinity) : INTEGER;
        return name[0] === 'U' ? unsigned(width) : signed(width);
      }
    }
    if (Object.hasOwn(NAMED, name)) return NAMED[name];
    const [, sign, width] = /^([US])(8|16|32|64)$/.exec(name) ?? [];
    if (sign !== undefined) return (sign === 'U' ? unsigned : signed)(Number(width));
    return OBJECT_TYPES.test(name) ? SOME_OBJECT : undefined;
  }

  /** A bound in parentheses is exclusive, and moves by `inward`. Undefined is no bound. */
  private bound(datum: Datum | undefined, inward = 0n): bigint | undefined {
    if (datum === undefined || nameOf(datum) === '*') return undefined;
    if (isInteger(datum)) return BigInt(datum);
    const [only, ...more] = listItems(datum) ?? [];
    if (isInteger(only) && more.length === 0) return BigInt(only) + inward;
    this.scope.unknown(datum);
    return undefined;
  }
}

function realBound(bound: Datum | undefined): number | undefined {
  const number = bound === undefined ? undefined : (listItems(bound)?.[0] ?? bound);
  const isReal = number !== undefined && (isInteger(number) || number.kind === 'float' || number.kind === 'ratio');
  return isReal ? floatValue(number, 'double') : undefined;
}

export function typeSetOf(type: Datum, scope: TypeScope): TypeSet {
  const parts = new TypeReader(scope).read(type);
  if (parts === EVERYTHING) return ANYTHING;
  const { shares, ranges } = parts;
  const exists = (kind: Kind): boolean =>
    !kind.endsWith('double-double') || scope.model.shape('double-double-float') !== undefined;
  const withAtLeast = (least: number): Kind[] =>
    VALUE_KINDS.filter((kind, index) => shares[index] >= least && exists(kind));
  const [possible, certain] = [withAtLeast(OPEN), withAtLeast(SOME)];
  // A type that can only be of one kind is of that kind, or no value has it.
  const isSure = possible.length === certain.length || (possible.length === 1 && ranges.length === 0);
  if (!isSure) scope.unsure?.();
  return {
    kinds: isSure || scope.unknownAs === undefined ? possible : certain,
    integers: ranges.length === 0 ? undefined : [ranges[0][0], ranges[ranges.length - 1][1]],
  };
}
