/** What a declared type says about how its values are held. Types are written as in Common Lisp, in every scheme. */
import { floatValue } from '../datum/arithmetic.js';
import { type Datum, EMPTY, float, integer, isEmpty, isInteger, type Real } from '../datum/datum.js';
import { listItems, nameOf } from '../datum/lists.js';
import type { Model } from './model.js';
import type { Value } from './value.js';

const FLOATS = ['single', 'double', 'double-double'] as const;
const COMPLEXES = ['complex single', 'complex double', 'complex double-double', 'complex rational'] as const;
const CHARACTERS = ['base-char', 'extended-char'] as const;
export const VALUE_KINDS = [...FLOATS, ...COMPLEXES, ...CHARACTERS, 'ratio', 'null', 'symbol', 'other'] as const;

/** The sorts of value, other than integers, that no runtime holds alike. */
export type Kind = (typeof VALUE_KINDS)[number];

/** At least the values of a type: whole kinds, and one range of integers, which may have no end. */
export interface TypeSet {
  readonly kinds: readonly Kind[];
  readonly integers?: readonly [least: bigint | number, greatest: bigint | number];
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

/** The bounds may be bigints, which `Math` does not take. */
const lesser = (...pair: (bigint | number)[]) => pair[Number(pair[1] < pair[0])];
const greater = (...pair: (bigint | number)[]) => pair[Number(pair[1] > pair[0])];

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
/** The types that are all of their kinds, so that `not` takes those away. */
const WHOLE_KINDS = /^(NULL|SYMBOL|CHARACTER|BASE-CHAR|RATIO|(SINGLE-|DOUBLE-)?FLOAT)$/;
const OBJECT_TYPES =
  /^((SIMPLE-)?(ARRAY|VECTOR|(BASE-)?STRING|BIT-VECTOR)|(COMPILED-|(STANDARD-)?GENERIC-)?FUNCTION|((BROADCAST|CONCATENATED|ECHO|FILE|STRING|SYNONYM|TWO-WAY)-)?STREAM|((BUILT-IN|STANDARD|STRUCTURE)-)?CLASS|(STANDARD|STRUCTURE)-OBJECT|(STANDARD-)?METHOD|(LOGICAL-)?PATHNAME|((SIMPLE|SERIOUS|STORAGE)-)?CONDITION|((SIMPLE|TYPE|PARSE|STREAM|FILE|ARITHMETIC)-)?ERROR|((SIMPLE|STYLE)-)?WARNING|CONS|HASH-TABLE|PACKAGE|RANDOM-STATE|READTABLE|RESTART)$/;

const COMBINERS = /^(OR|AND|NOT|MEMBER|EQL|FIXNUM|INTEGER|MOD|(UN)?SIGNED-BYTE|COMPLEX)$/;
/** The names in `NAMED` that a command line may use, and that Common Lisp lacks. */
const SHORTHANDS = /^(FLONUM|F32|F64|CHAR|DOUBLE-DOUBLE-FLOAT)$/;

/** Whether Common Lisp itself defines a type of this name. */
export function isStandardType(name: string): boolean {
  return Object.hasOwn(NAMED, name) ? !SHORTHANDS.test(name) : COMBINERS.test(name) || OBJECT_TYPES.test(name);
}

class TypeReader {
  private depth = 0;

  constructor(private readonly scope: TypeScope) {}

  read(type: Datum): TypeSet {
    const [head, ...args] = typeof type === 'object' && type.kind === 'list' ? (listItems(type) ?? []) : [type];
    const name = nameOf(head)?.toUpperCase();
    if (name === undefined || this.depth > MOST_DEPTH) return this.unknown(type);
    this.depth++;
    const defined = this.scope.define?.(head, args);
    const set =
      defined && 'expansion' in defined ? this.read(defined.expansion) : (defined ?? this.standard(name, args));
    // A type that ran too deep once is circular, and would again in every other branch.
    if (this.depth <= MOST_DEPTH) this.depth--;
    return set ?? this.unknown(head);
  }

  private unknown(part: Datum): TypeSet {
    this.scope.unknown(part);
    return this.scope.unknownAs ?? ANYTHING;
  }

  private standard(name: string, args: readonly Datum[]): TypeSet | undefined {
    const { immediates, bits } = this.scope.model;
    switch (name) {
      case 'OR':
        return args.map((each) => this.read(each)).reduce(union, ofKinds());
      case 'AND':
        return args.map((each) => this.read(each)).reduce(intersection, ANYTHING);
      case 'NOT': {
        const excluded = nameOf(args[0])?.toUpperCase() ?? '';
        const kinds = WHOLE_KINDS.test(excluded) ? NAMED[excluded].kinds : [];
        return { ...INTEGER, kinds: VALUE_KINDS.filter((kind) => !kinds.includes(kind)) };
      }
      case 'MEMBER':
      case 'EQL':
        return args
          .map((each) =>
            typeof each === 'object' && each.kind === 'opaque' ? this.unknown(each) : (setOfValue(each) ?? ANYTHING),
          )
          .reduce(union, ofKinds());
      case 'FIXNUM':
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
      case 'COMPLEX': {
        const { kinds, integers } = args.length === 0 ? REAL : this.read(args[0]);
        const floats = FLOATS.filter((kind) => kinds.includes(kind)).map((kind) => `complex ${kind}` as const);
        return integers || kinds.includes('ratio') ? ofKinds(...floats, 'complex rational') : ofKinds(...floats);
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

export function typeSetOf(type: Datum, scope: TypeScope): TypeSet {
  return new TypeReader(scope).read(type);
}
