/** The vectors that hold one type of element unboxed, and which of them an element type is upgraded to. */
import {
  type Datum,
  type Decoded,
  type ElementType,
  elementsIn,
  type HeapObject,
  integer,
  isSubtype,
  list,
  ofKinds,
  type Recipe,
  rawElements,
  recipe,
  signed,
  symbol,
  type TypedArrayRequest,
  type TypeSet,
  Unrepresentable,
  unsigned,
} from '../../src/plugin.js';
import type { Build } from './build.js';
import { type RawType, rawNumber } from './raw-numbers.js';

export interface Specialised {
  /** Of its block. */
  readonly name: string;
  readonly bits: number;
  /** Where data can spell a vector of it, as in `#u8(1)`. */
  readonly number?: ElementType;
  readonly holds: TypeSet;
  readonly specifier: Datum;
  /** Its elements are fixnums with their tags. */
  readonly isTagged?: boolean;
}

function integers(sign: 'unsigned' | 'signed', width: number, name = `${sign}-byte-${width}`): Specialised {
  const bits = 2 ** Math.ceil(Math.log2(width));
  const isTagged = /fixnum|30/.test(name);
  return {
    name: `simple-array-${name}`,
    bits,
    number: bits < 8 || isTagged ? undefined : (`${sign[0]}${bits}` as ElementType),
    holds: (sign === 'signed' ? signed : unsigned)(width),
    specifier: name === 'fixnum' ? symbol('FIXNUM') : list([symbol(`${sign.toUpperCase()}-BYTE`), width]),
    isTagged,
  };
}

function floats(precision: 'single' | 'double' | 'double-double', bits: number, number?: ElementType): Specialised[] {
  const [name, specifier] = [`${precision}-float`, symbol(`${precision.toUpperCase()}-FLOAT`)];
  return [
    { name: `simple-array-${name}`, bits, number, holds: ofKinds(precision), specifier },
    {
      name: `simple-array-complex-${name}`,
      bits: 2 * bits,
      holds: ofKinds(`complex ${precision}`),
      specifier: list([symbol('COMPLEX'), specifier]),
    },
  ];
}

/** The narrowest first, and unsigned before signed, which is how both Lisps upgrade a type. */
export function numberVectors(build: Build): Specialised[] {
  const fixnum = build.bits - build.fixnumBits;
  const all = (sign: 'unsigned' | 'signed', widths: readonly number[], fixnums: Specialised): Specialised[] =>
    [...widths.map((width) => integers(sign, width)), fixnums].sort(
      (a, b) => Number(isSubtype(b.holds, a.holds)) || -1,
    );
  return [
    ...all('unsigned', [2, 4, 7, 8, 15, 16, 31, 32, 63, 64], integers('unsigned', fixnum - 1, 'unsigned-fixnum')),
    ...all('signed', [8, 16, 30, 32, 64], integers('signed', fixnum, 'fixnum')),
    ...floats('single', 32, 'f32'),
    ...floats('double', 64, 'f64'),
    ...floats('double-double', 128),
  ].filter(({ name }) => name in build.typeCodes);
}

const CHARACTER = ofKinds('base-char', 'extended-char');
const OTHERS: readonly Specialised[] = [
  { name: 'simple-array-nil', bits: 0, holds: ofKinds(), specifier: symbol('NIL') },
  { name: 'simple-base-string', bits: 8, holds: ofKinds('base-char'), specifier: symbol('BASE-CHAR') },
  { name: 'simple-character-string', bits: 32, holds: CHARACTER, specifier: symbol('CHARACTER') },
  { name: 'simple-string', bits: 16, holds: CHARACTER, specifier: symbol('CHARACTER') },
  { name: 'simple-bit-vector', bits: 1, holds: unsigned(1), specifier: symbol('BIT') },
];

const byBuild = new WeakMap<Build, readonly Specialised[]>();

export function specialisedVectors(build: Build): readonly Specialised[] {
  const all = byBuild.get(build) ?? [...OTHERS.filter(({ name }) => name in build.typeCodes), ...numberVectors(build)];
  byBuild.set(build, all);
  return all;
}

/** The simple vector that holds an array's elements. */
export function dataVector(build: Build, array: TypedArrayRequest): Recipe {
  const { holds, items, fill } = array;
  const count = elementsIn(array);
  const vector = specialisedVectors(build).find((each) => holds !== undefined && isSubtype(holds, each.holds));
  if (vector === undefined) return recipe('simple-vector', { count, elements: items, fill });
  if (vector.bits === 0) return recipe(vector.name, { count });
  const tooWide = [...items, fill].find(
    (item) => typeof item === 'object' && item.kind === 'char' && item.code >= 2 ** vector.bits,
  );
  if (tooWide !== undefined)
    throw new Unrepresentable(`a character past U+FFFF does not fit one element of this string`);
  return recipe(vector.name, { count, ...rawElements(array, vector.bits, vector.isTagged ? build.fixnumBits : 0) });
}

/** One element of a specialised vector. Undefined for a double-double, which has no written form here. */
export function elementOf(
  vector: HeapObject,
  index: number,
  { bits, holds, isTagged }: Specialised,
): Decoded | undefined {
  const { memory, shape, address } = vector;
  const start = address + shape.headBytes + Math.floor((index * bits) / 8);
  const [kind] = holds.kinds;
  if (isTagged) return vector.child(index);
  if (bits === 0 || kind?.endsWith('double-double')) return undefined;
  if (kind !== undefined && kind !== 'base-char') return rawNumber(vector, start, kind as RawType);
  const all = memory.bytes(start, Math.ceil(bits / 8)).reduceRight((sum, byte) => (sum << 8n) | BigInt(byte), 0n);
  if (kind === 'base-char') return { kind: 'char', code: Math.min(Number(all), 0x10ffff) };
  const shifted = all >> BigInt((index * bits) % 8);
  return integer((holds.integers?.[0] ?? 0) < 0 ? BigInt.asIntN(bits, shifted) : BigInt.asUintN(bits, shifted));
}
