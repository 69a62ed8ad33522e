/** Simple vectors, which keep their length in a word of its own, and the headers of all other arrays. */
import {
  type BitField,
  type Block,
  type Decoded,
  type Elements,
  type Field,
  type HeapObject,
  lengthField,
  opaque,
  text,
} from '../../src/plugin.js';
import { type Build, header, offset, slot } from './build.js';
import { arrayHints, vectorHints } from './hints.js';
import { elementOf, numberVectors, type Specialised, specialisedVectors } from './specialised.js';

/** A small header may stand for a huge array, whose elements are then not unpacked just to print it. */
const MOST_UNPACKED = 2 ** 16;

export function simpleVector(
  build: Build,
  type: string,
  name: string,
  data: readonly BitField[],
  elements: Elements,
  headerType = name,
): Block {
  return {
    type,
    name,
    tag: build.lowtags.other,
    fields: [
      header(build, headerType, data),
      { ...lengthField(build.bits, build.fixnumBits), constants: offset('vector-length') },
    ],
    elements: { ...elements, constants: offset('vector-data') },
  };
}

/** `data` is how an ordinary vector's header is drawn. `isWeak` must tell by the header alone. */
export function vectorBlocks(
  build: Build,
  data: readonly BitField[],
  isWeak?: (vector: HeapObject) => boolean,
): Block[] {
  const weakness: Elements['weakness'] = isWeak && ((vector) => (isWeak(vector) ? 'all' : undefined));
  return [
    {
      ...simpleVector(build, 'vector', 'simple-vector', data, { name: 'slot', kind: 'value', weakness }),
      ...vectorHints,
      isRegular: isWeak && ((vector) => !isWeak(vector)),
    },
    simpleVector(build, 'bit-vector', 'simple-bit-vector', data, { name: 'bit', kind: 'raw', bits: 1, number: 'bit' }),
    // Of two that share an element type, `#u16(…)` means the wider, so that comes first.
    ...numberVectors(build)
      .reverse()
      .map((specialised): Block => {
        const { name, bits, number } = specialised;
        const isBytes = name === 'simple-array-unsigned-byte-8';
        const elements: Elements = { name: isBytes ? 'byte' : 'element', kind: 'raw', bits, number };
        if (number !== undefined)
          return simpleVector(build, isBytes ? 'bytevector' : 'number-vector', name, data, elements);
        const rawAt = (vector: HeapObject, index: number) => elementOf(vector, index, specialised);
        return {
          ...simpleVector(build, 'number-vector', name, data, { ...elements, rawAt }),
          decode: (vector) => typedArray(vector, specialised, [vector.count], 0, vector.count),
        };
      }),
  ];
}

/** `shown` of a specialised vector's elements, from `start` on. */
function typedArray(
  data: HeapObject,
  specialised: Specialised,
  dimensions: number[],
  start: number,
  shown: number,
): Decoded | undefined {
  if (specialised.bits === 0) return undefined;
  const items = Array.from({ length: shown }, (_, i) => elementOf(data, start + i, specialised));
  if (items.includes(undefined)) return undefined;
  const fillPointer = dimensions.length === 1 && shown < dimensions[0] ? shown : undefined;
  return {
    kind: 'typed-array',
    dimensions,
    elementType: specialised.specifier,
    fillPointer,
    items: items as Decoded[],
  };
}

/** An array prints as the part of its data vector that it shows. */
function decodeArray(build: Build, object: HeapObject): Decoded {
  const data = object.follow('data');
  const dimensions = Array.from({ length: object.count }, (_, i) => object.fixnum(i) ?? -1);
  const start = object.fixnum('displacement') ?? -1;
  const shown = dimensions.length === 1 ? (object.fixnum('fill pointer') ?? -1) : dimensions.reduce((a, b) => a * b, 1);
  const isInRange =
    data !== undefined &&
    Math.min(start, shown, ...dimensions) >= 0 &&
    start + shown <= data.count &&
    Math.max(...dimensions) <= 2 ** 26;
  if (isInRange && data.shape.type === 'string' && dimensions.length === 1)
    return text([...(data.text() ?? '')].slice(start, start + shown).join(''));
  const specialised = specialisedVectors(build).find(({ name }) => name === data?.shape.name);
  const typed =
    isInRange && specialised && shown <= MOST_UNPACKED && typedArray(data, specialised, dimensions, start, shown);
  if (typed) return typed;
  if (!isInRange || data.shape.type !== 'vector')
    return opaque(`array ${dimensions.join('x')}`.trim(), [object.child('data')]);
  const items = Array.from({ length: shown }, (_, i) => data.child(start + i));
  return dimensions.length === 1 ? { kind: 'vector', items } : { kind: 'array', dimensions, items };
}

/** The fill pointer is where a simple vector has its length, so one instruction reads the length of either. */
export function arrayBlock(
  build: Build,
  name: string,
  data: readonly BitField[],
  laterFields: readonly Field[],
): Block {
  return {
    type: 'array',
    name,
    tag: build.lowtags.other,
    fields: [header(build, name, data), slot('fill pointer', 'array-fill-pointer', 0, 'length'), ...laterFields],
    elements: { name: 'dimension', kind: 'value', constants: offset('array-dimensions') },
    decode: (object) => decodeArray(build, object),
    ...arrayHints,
  };
}

export function arraySlot(name: string, initial?: Field['initial']): Field {
  return slot(name, `array-${name.replaceAll(' ', '-')}`, initial, name === 'data' ? 'payload' : 'descriptor');
}
