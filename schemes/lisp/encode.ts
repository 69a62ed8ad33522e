import {
  type Bits,
  EMPTY,
  type Encodable,
  elementsIn,
  type Fill,
  type Interned,
  interned,
  isInteger,
  isSimpleVector,
  list,
  type Recipe,
  type Request,
  recipe,
  twosComplementDigits,
  type Value,
} from '../../src/plugin.js';
import type { Instances } from './instances.js';
import { dataVector } from './specialised.js';
import { standardObject, structure } from './structures.js';

/** How a build marks an array that has a fill pointer. */
export type FillPointerMark = Pick<Recipe, 'fields' | 'bits'>;

/** A vector with a header has a type of its own if it is a string or holds bits. */
const COMPLEX_VECTORS: Readonly<Record<string, string>> = {
  'simple-base-string': 'complex-base-string',
  'simple-character-string': 'complex-character-string',
  'simple-string': 'complex-string',
  'simple-bit-vector': 'complex-bit-vector',
};

export const CHAINS_NOTE =
  "The numbers in a table's index, next and hash vectors follow from its keys' hashes. They are not modelled, and are drawn as 0. The sizes are exact.";

/** A constant of the runtime's own, which objects share and which adds nothing to their size. */
export function runtimeConstant(key: string, make: () => Recipe): Interned {
  return interned(key, () => ({ ...make(), runtimeObject: true }));
}

function array(
  dimensions: readonly number[],
  data: Recipe,
  fillPointer: number | undefined,
  mark: FillPointerMark,
): Recipe {
  const count = elementsIn({ dimensions });
  const marked = fillPointer === undefined ? {} : mark;
  // A simple array of rank 1 is a plain vector, so one with a header is adjustable.
  return recipe(dimensions.length === 1 ? (COMPLEX_VECTORS[data.block] ?? 'complex-vector') : 'simple-array', {
    bits: marked.bits,
    fields: { 'fill pointer': fillPointer ?? count, elements: count, data, ...marked.fields },
    elements: dimensions,
  });
}

function encodeRequest(request: Request, instances: Instances, mark: FillPointerMark): Value | undefined {
  switch (request.type) {
    case 'struct':
      return request.definition
        ? structure(instances, request)
        : instances.struct(request.name, request.fields, request.items);
    case 'standard-object':
      return standardObject(instances, request);
    case 'array':
      return array(
        request.dimensions,
        recipe('vector', { count: elementsIn(request), fill: request.fill }),
        request.fillPointer,
        mark,
      );
    case 'typed-array': {
      const { dimensions, fillPointer } = request;
      const data = dataVector(instances.build, request);
      return isSimpleVector(request) ? data : array(dimensions, data, fillPointer, mark);
    }
    default:
      return undefined;
  }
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
      return array(value.dimensions, recipe('vector', { elements: value.items }), undefined, mark);
    case 'request':
      return encodeRequest(value, instances, mark);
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
