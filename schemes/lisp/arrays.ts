/** Simple vectors, which keep their length in a word of its own, and the headers of all other arrays. */
import {
  type BitField,
  type Block,
  type Decoded,
  type Elements,
  type ElementType,
  type Field,
  type HeapObject,
  lengthField,
  opaque,
  text,
} from '../../src/plugin.js';
import { type Build, header, offset, slot } from './build.js';

/** By type name after `simple-array-`: the element's bits (0 for a word) and, if data can spell it, its type. */
const SPECIALISED: Readonly<Record<string, readonly [bits: number, element?: ElementType]>> = {
  'unsigned-byte-8': [8, 'u8'],
  'unsigned-byte-16': [16, 'u16'],
  'unsigned-byte-32': [32, 'u32'],
  'unsigned-byte-64': [64, 'u64'],
  'signed-byte-8': [8, 's8'],
  'signed-byte-16': [16, 's16'],
  'signed-byte-32': [32, 's32'],
  'signed-byte-64': [64, 's64'],
  'single-float': [32, 'f32'],
  'double-float': [64, 'f64'],
  'unsigned-byte-2': [2],
  'unsigned-byte-4': [4],
  'unsigned-byte-7': [8, 'u8'],
  'unsigned-byte-15': [16, 'u16'],
  'unsigned-byte-31': [32, 'u32'],
  'unsigned-byte-63': [64, 'u64'],
  'unsigned-fixnum': [0],
  fixnum: [0],
  'signed-byte-30': [32],
  'double-double-float': [128],
  'complex-single-float': [64],
  'complex-double-float': [128],
  'complex-double-double-float': [256],
};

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

/** `data` is how an ordinary vector's header is drawn. */
export function vectorBlocks(build: Build, data: readonly BitField[], weakness?: Elements['weakness']): Block[] {
  const specialised = Object.entries(SPECIALISED).filter(
    ([name]) => build.typeCodes[`simple-array-${name}`] !== undefined,
  );
  return [
    simpleVector(build, 'vector', 'simple-vector', data, { name: 'slot', kind: 'value', weakness }),
    simpleVector(build, 'bit-vector', 'simple-bit-vector', data, { name: 'bit', kind: 'raw', bits: 1, number: 'bit' }),
    ...specialised.map(([name, [bits, number]]) => {
      const isBytes = name === 'unsigned-byte-8';
      const elements = { name: isBytes ? 'byte' : 'element', kind: 'raw', bits: bits || build.bits, number } as const;
      return simpleVector(build, isBytes ? 'bytevector' : 'number-vector', `simple-array-${name}`, data, elements);
    }),
  ];
}

/** An array prints as the part of its data vector that it shows. */
function decodeArray(object: HeapObject): Decoded {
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
    decode: decodeArray,
  };
}

export function arraySlot(name: string, initial?: Field['initial']): Field {
  return slot(name, `array-${name.replaceAll(' ', '-')}`, initial, name === 'data' ? 'payload' : 'descriptor');
}
