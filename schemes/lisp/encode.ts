import {
  type Bits,
  EMPTY,
  type Encodable,
  type Fill,
  isInteger,
  list,
  type Recipe,
  recipe,
  twosComplementDigits,
  type Value,
} from '../../src/plugin.js';
import type { Instances } from './instances.js';

/** How a build marks an array that has a fill pointer. */
export type FillPointerMark = Pick<Recipe, 'fields' | 'bits'>;

function array(
  dimensions: readonly number[],
  data: Pick<Recipe, 'elements' | 'fill'>,
  fillPointer: number | undefined,
  mark: FillPointerMark,
): Recipe {
  const count = dimensions.reduce((a, b) => a * b, 1);
  const marked = fillPointer === undefined ? {} : mark;
  // A simple array of rank 1 is a plain vector, so one with a header is adjustable.
  return recipe(dimensions.length === 1 ? 'complex-vector' : 'simple-array', {
    bits: marked.bits,
    fields: {
      'fill pointer': fillPointer ?? count,
      elements: count,
      data: recipe('vector', { count, ...data }),
      ...marked.fields,
    },
    elements: dimensions,
  });
}

/** The entries of a table that is hashed by address: each key is a fresh list of its value. */
export function hashEntries(entries: number): Fill[] {
  return Array.from({ length: entries * 2 }, (_, i) => (i % 2 === 0 ? list([i / 2]) : (i - 1) / 2));
}

/** What CMUCL and SBCL encode alike. */
export function encodeCommon(
  value: Encodable,
  bits: Bits,
  instances: Instances,
  mark: FillPointerMark,
): Value | undefined {
  if (isInteger(value)) return recipe('bignum', { elements: twosComplementDigits(value, bits / 8) });
  switch (value.kind) {
    case 'constant':
      return value.name === 'false' ? EMPTY : undefined;
    case 'complex': {
      const { real, imaginary } = value;
      return isInteger(real) || real.kind !== 'float'
        ? undefined
        : recipe(`complex-${real.precision}-float`, { fields: { real, imaginary } });
    }
    case 'struct':
      return instances.struct(value.name, value.fields, value.items);
    case 'array':
      return array(value.dimensions, { elements: value.items }, undefined, mark);
    case 'request':
      if (value.type === 'struct') return instances.struct(value.name, value.fields, value.items);
      return value.type === 'array'
        ? array(value.dimensions, { fill: value.fill }, value.fillPointer, mark)
        : undefined;
    default:
      return undefined;
  }
}

/** The one-at-a-time string hash that both systems use for symbols, before its last step, in a word of `bits`. */
export function mixedHash(units: Iterable<number>, seed: bigint, bits: Bits): bigint {
  let hash = seed;
  for (const unit of units) {
    hash = BigInt.asUintN(bits, (hash + BigInt(unit)) * 1025n);
    hash ^= hash >> 6n;
  }
  hash = BigInt.asUintN(bits, hash * 9n);
  return hash ^ (hash >> 11n);
}
