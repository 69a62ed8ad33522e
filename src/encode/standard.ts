/** How a value is held when its scheme does not say: by the first block of the value's neutral type. */
import type { ElementType } from '../datum/datum.js';
import { isInteger, type Sym, text } from '../datum/datum.js';
import { print } from '../datum/printer.js';
import type { Model } from '../model/model.js';
import { elementBits, packNumbers } from '../model/numbers.js';
import { isSimpleVector, machineNumberFor, rawElements, textOfChars } from '../model/raw-elements.js';
import type { Shape } from '../model/shape.js';
import { encodeText } from '../model/text.js';
import { ANYTHING, isSubtype, ofKinds } from '../model/type-sets.js';
import type { Fill, TypedArrayRequest } from '../model/value.js';
import { type Encodable, type Recipe, type Request, rawWord, recipe, type Value } from '../model/value.js';
import { Unrepresentable } from '../support/errors.js';
import { type Assume, withTypes } from './typed.js';

/** What to suggest for a missing type, best first. */
const NEAREST: Readonly<Record<string, readonly string[]>> = {
  array: ['vector'],
  bignum: ['flonum'],
  'bit-vector': ['bytevector'],
  bytevector: ['string'],
  code: ['closure'],
  complex: ['pair'],
  fixnum: ['bignum', 'flonum'],
  'hash-table': ['vector'],
  'hash-vector': ['vector'],
  'number-vector': ['bytevector'],
  port: ['struct'],
  pointer: ['bytevector'],
  ratio: ['flonum'],
  record: ['struct'],
  'standard-object': ['record', 'struct'],
  'struct-type': ['struct'],
  symbol: ['string'],
  'tagged-pointer': ['pointer', 'pair'],
  weak: ['pair'],
};

export function lacks(model: Model, type: string): Unrepresentable {
  const has = (name: string): boolean =>
    model.shape(name) !== undefined || (name === 'flonum' && model.immediates.form('double') !== undefined);
  const nearest = [...(NEAREST[type] ?? []), 'vector'].find((name) => name !== type && has(name));
  const whose = model.scheme.unmodelled?.includes(type)
    ? `the model of ${model.label}, unlike the runtime,`
    : model.label;
  return new Unrepresentable(`${whose} has no ${type}; the nearest it has is ${nearest ?? 'fixnum'}`);
}

function block(model: Model, type: string, parts: Omit<Recipe, 'kind' | 'block'>): Recipe {
  if (model.shape(type) === undefined) throw lacks(model, type);
  return recipe(type, parts);
}

/** A string, a vector of machine numbers, or a plain vector, whichever holds the element type. */
function typedVector(model: Model, request: TypedArrayRequest): Value {
  const { dimensions, holds = ANYTHING, items, fill } = request;
  const [count] = dimensions;
  if (!isSimpleVector(request)) throw lacks(model, 'array');
  if (isSubtype(holds, ofKinds('base-char', 'extended-char'))) {
    const { textFormat, elementBits: width } = model.shape('string') ?? {};
    if (textFormat === undefined || width === undefined) throw lacks(model, 'string');
    const bytesOf = (chars: readonly Fill[]): Uint8Array => encodeText(textOfChars(chars), textFormat);
    const [elements, repeated] = [bytesOf(items), bytesOf([fill])];
    const units = ((elements.length + (count - items.length) * repeated.length) * 8) / width;
    return recipe('string', { count: units, elements, ...(fill === 'uninitialised' ? { fill } : { repeated }) });
  }
  const element = machineNumberFor(holds);
  if (element === undefined) return block(model, 'vector', { count, elements: items, fill });
  return recipe(numberVectorShape(model, element).name, { count, ...rawElements(request, elementBits(element)) });
}

function numberVectorShape(model: Model, element: ElementType): Shape {
  const isBytes = element === 'u8' || element === 'byte';
  const own = model.shapes.find(({ block, type }) => block.elements?.number === element && type !== 'array');
  const shape = own ?? (isBytes ? model.shape('bytevector') : undefined);
  if (shape === undefined)
    throw lacks(model, isBytes ? 'bytevector' : element === 'bit' ? 'bit-vector' : 'number-vector');
  return shape;
}

function encodeRequest(model: Model, request: Request): Value {
  switch (request.type) {
    case 'vector':
    case 'bytevector':
      return block(model, request.type, { count: request.length, fill: request.fill });
    case 'typed-array':
      return typedVector(model, request);
    case 'one-object':
      return request.value;
    case 'weak':
      return block(model, 'weak', { fields: { target: request.target } });
    case 'pointer':
      return block(model, 'pointer', { fields: { address: rawWord(request.address) } });
    case 'fixnum': {
      const { leastFixnum, greatestFixnum } = model.immediates;
      if (model.immediates.isFixnum(request.value)) return request.value;
      if (!model.immediates.hasFixnums) throw lacks(model, 'fixnum');
      throw new Unrepresentable(
        `${request.value} is no fixnum on ${model.label}, where they run from ${leastFixnum} to ${greatestFixnum}; the nearest it has is ${model.shape('bignum') ? 'bignum' : 'flonum'}`,
      );
    }
    default:
      throw lacks(model, request.type);
  }
}

export function standardEncoding(model: Model, value: Encodable): Value {
  if (isInteger(value)) throw lacks(model, 'bignum');
  const { immediates } = model;
  switch (value.kind) {
    case 'constant': {
      const singleton = immediates.singleton(value.name);
      if (singleton !== undefined) return rawWord(singleton.word);
      throw new Unrepresentable(
        `${model.label} has no ${print(value, model.scheme.dialect)}; the nearest it has is a ${model.shape('symbol') ? 'symbol' : 'string'}`,
      );
    }
    case 'char': {
      const form = immediates.form('char');
      if (form === undefined) return value.code;
      if (value.code < 2 ** form.payload.width) return rawWord(immediates.make(form, value.code));
      const name = `U+${value.code.toString(16).toUpperCase()}`;
      throw new Unrepresentable(
        `${name} is past the ${form.payload.width} bits of a character on ${model.label}; the nearest it has is string`,
      );
    }
    case 'float': {
      const form = value.precision === 'single' ? immediates.form('single-float') : undefined;
      if (form !== undefined) return rawWord(immediates.singleFloatWord(form, value.value));
      const isBoxedSingle = value.precision === 'single' && model.shape('single-float') !== undefined;
      const word = isBoxedSingle ? undefined : immediates.doubleWord(value.value);
      if (word !== undefined) return rawWord(word);
      return block(model, isBoxedSingle ? 'single-float' : 'flonum', { fields: { value } });
    }
    case 'ratio':
      return block(model, 'ratio', { fields: { numerator: value.numerator, denominator: value.denominator } });
    case 'complex':
      return block(model, 'complex', { fields: { real: value.real, imaginary: value.imaginary } });
    case 'string':
      return block(model, 'string', { elements: value.text });
    case 'symbol':
      return block(model, 'symbol', { fields: { name: text(value.name) } });
    case 'vector':
      return block(model, 'vector', { elements: value.items });
    case 'numbers': {
      const { element, numbers } = value;
      return recipe(numberVectorShape(model, element).name, {
        elements: packNumbers(element, numbers),
        count: numbers.length,
      });
    }
    case 'request':
      return encodeRequest(model, value);
    case 'opaque':
      throw new Unrepresentable(`#<${value.label}> has no written form, so it cannot be made again`);
    default:
      throw lacks(model, value.kind);
  }
}

/** One step from a value towards words: the scheme's own way, or else the standard one. */
export function translate(model: Model, value: Encodable, assume: Assume): Value {
  const typed = withTypes(model, value, assume);
  return typed === value ? (model.scheme.encode?.(value) ?? standardEncoding(model, value)) : typed;
}

/** What an interned symbol is found by. */
export function symbolKey({ home, package: packageName, name }: Sym, isRuntimeObject = false): string {
  const isPlain = home === 'interned' && packageName === undefined && !isRuntimeObject && name[0] !== '\0';
  return isPlain ? name : `\0\0${JSON.stringify([isRuntimeObject, home, packageName, name])}`;
}

/** Whether a key is a symbol's, and not one that a scheme gave to `interned`. */
export function isSymbolKey(key: string): boolean {
  return key[0] !== '\0' || key[1] === '\0';
}
