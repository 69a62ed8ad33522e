/** A small Scheme that no real runtime has, for weighing ways to divide a word. Every block starts with a header. */
import {
  type BitField,
  type Block,
  type Decoded,
  type Description,
  type ElementType,
  type Encodable,
  elementBits,
  elementsIn,
  entriesOf,
  type Field,
  type Fill,
  floatField,
  fromMagnitude,
  HASH_TESTS,
  type HeapObject,
  headerField,
  internedType,
  isInteger,
  isSimpleVector,
  magnitudeDigits,
  opaque,
  packNumbers,
  type Recipe,
  recipe,
  type SchemeDefinition,
  symbol,
  text,
  type Value,
  valueField,
} from '../../src/plugin.js';
import { WORDS, type Words } from './words.js';

const ELEMENT_TYPES: readonly ElementType[] = ['bit', 's8', 'u16', 's16', 'u32', 's32', 'u64', 's64', 'f32', 'f64'];
const HOMES = ['interned', 'keyword', 'uninterned'] as const;
const slots = (name: string): Block['elements'] => ({ name, kind: 'value' });

function decodeStruct(struct: HeapObject): Decoded | undefined {
  const type = struct.follow('type');
  if (type?.shape.type !== 'struct-type' || type.count !== struct.count) return undefined;
  const fields = Array.from({ length: type.count }, (_, index) => type.follow(index)?.text() ?? `${index}`);
  return { kind: 'struct', name: type.follow('name')?.text() ?? '', fields, items: struct.children() };
}

function decodeArray(array: HeapObject): Decoded | undefined {
  const data = array.follow('data');
  const dimensions = Array.from({ length: array.count }, (_, index) => Number(array.word(index)));
  const isPlain = data?.shape.type === 'vector' && dimensions.length !== 1 && data.count === elementsIn({ dimensions });
  return isPlain ? { kind: 'array', dimensions, items: data.children() } : opaque('array', [array.child('data')]);
}

/** `flags` is a byte of the header, for the few types that need one. */
type Part = Omit<Block, 'tag' | 'fields'> & { readonly fields?: readonly Field[]; readonly flags?: string };

const partsWith = ({ singletons }: Words): Part[] => [
  { type: 'pair', fields: [valueField('car'), valueField('cdr')] },
  { type: 'vector', elements: slots('slot') },
  { type: 'string', elements: { name: 'byte', kind: 'raw', bits: 8, text: { encoding: 'utf8' } } },
  { type: 'bytevector', elements: { name: 'byte', kind: 'raw', bits: 8, number: 'u8' } },
  { type: 'flonum', fields: [floatField('value', 'double')] },
  {
    type: 'bignum',
    name: 'integer',
    flags: 'sign',
    elements: { name: 'digit', kind: 'raw' },
    decode: (object) => fromMagnitude(object.elementBytes(), object.bits('sign') === 1),
  },
  { type: 'ratio', fields: [valueField('numerator'), valueField('denominator')] },
  { type: 'complex', fields: [valueField('real'), valueField('imaginary')] },
  {
    type: 'symbol',
    flags: 'home',
    fields: [valueField('name')],
    decode: (object) => symbol(object.text() ?? '', HOMES[object.bits('home')]),
  },
  {
    type: 'struct',
    fields: [{ ...valueField('type'), role: 'descriptor' }],
    elements: slots('field'),
    decode: decodeStruct,
  },
  {
    type: 'struct-type',
    fields: [valueField('name')],
    elements: slots('field name'),
    decode: (type) => opaque('struct-type', [type.child('name')]),
  },
  {
    type: 'closure',
    fields: [{ name: 'code', kind: 'raw', role: 'descriptor', initial: 0x40_0000 }],
    elements: slots('free variable'),
    decode: (closure) => opaque('closure', closure.children()),
  },
  { type: 'weak', fields: [{ name: 'target', kind: 'weak', broken: { target: singletons.at(-1)?.word ?? 0n } }] },
  { type: 'pointer', fields: [{ name: 'address', kind: 'raw' }] },
  {
    type: 'array',
    fields: [valueField('data')],
    elements: { name: 'dimension', kind: 'raw', number: 'u64' },
    decode: decodeArray,
  },
  {
    // Its keys and values are in the order of their insertion, with no room to spare.
    type: 'hash-table',
    flags: 'test',
    elements: slots('slot'),
    decode: (table) => ({ kind: 'hash-table', test: HASH_TESTS[table.bits('test') & 3], items: table.children() }),
  },
  ...ELEMENT_TYPES.map(
    (number): Part => ({
      type: number === 'bit' ? 'bit-vector' : 'number-vector',
      name: `${number}vector`,
      elements: { name: 'element', kind: 'raw', bits: elementBits(number), number },
    }),
  ),
];

/** A type code is odd and the top bits are clear, so a header never looks like a reference in any edition. */
function withHeader({ flags, fields = [], ...part }: Part, index: number, tag: number): Block {
  const bits: BitField[] = [{ name: 'type', shift: 0, width: 8, is: 2 * index + 1, label: part.name ?? part.type }];
  if (flags !== undefined) bits.push({ name: flags, shift: 8, width: 8 });
  if (part.elements !== undefined) bits.push({ name: 'length', shift: 16, width: 32, counts: 0 });
  return { ...part, tag, fields: [headerField(...bits), ...fields] };
}

function structType(name: string, fields: readonly string[]): Value {
  return internedType('struct', name, fields, () =>
    recipe('struct-type', { fields: { name: symbol(name) }, elements: fields.map((field) => symbol(field)) }),
  );
}

const struct = (name: string, fields: readonly string[], items: readonly Fill[]): Recipe =>
  recipe('struct', { fields: { type: structType(name, fields) }, elements: items });
const array = (dimensions: readonly number[], data: Value): Recipe =>
  recipe('array', { fields: { data }, elements: packNumbers('u64', dimensions) });

function encode(value: Encodable): Value | undefined {
  if (isInteger(value))
    return recipe('integer', { bits: { sign: Number(value < 0) }, elements: magnitudeDigits(value, 8) });
  if (value.kind === 'symbol')
    return recipe('symbol', { bits: { home: HOMES.indexOf(value.home) }, fields: { name: text(value.name) } });
  if (value.kind === 'struct') return struct(value.name, value.fields, value.items);
  if (value.kind === 'array') return array(value.dimensions, { kind: 'vector', items: value.items });
  if (value.kind !== 'request') return undefined;
  switch (value.type) {
    case 'struct':
    case 'record':
    case 'standard-object':
      return struct(value.name, value.fields, value.items);
    case 'struct-type':
      return structType(value.name, value.fields);
    case 'closure':
      return recipe('closure', { count: value.freeVariables, fill: value.fill });
    case 'hash-table':
      return recipe('hash-table', { bits: { test: HASH_TESTS.indexOf(value.test) }, elements: entriesOf(value) });
    case 'array':
      return array(value.dimensions, { kind: 'request', type: 'vector', length: elementsIn(value), fill: value.fill });
    case 'typed-array': {
      const data = {
        ...value,
        dimensions: [elementsIn(value)],
        fillPointer: undefined,
        isAdjustable: false,
        shared: false,
      };
      return isSimpleVector(value) ? undefined : array(value.dimensions, data);
    }
    default:
      return undefined;
  }
}

/** For the C header: the value of every bit field that tells one kind of word or block from another. */
function tagsOf(
  { references, tagShift = 0, box = [], immediates, singletons }: Words,
  blocks: readonly Block[],
): Description['constants'] {
  const tagIn = (bits: readonly BitField[]): bigint =>
    bits.reduce((word, { is = 0, shift }) => word | (BigInt(is) << BigInt(shift)), 0n);
  const named: (readonly [string, bigint])[] = [
    ['tag block', tagIn([...box, { name: 'tag', shift: tagShift, width: 3, is: references[0].tag }])],
    ...immediates
      .filter(({ bits }) => tagIn(bits) !== 0n)
      .map(({ type, bits }) => [`tag ${type}`, tagIn(bits)] as const),
    ...singletons.map(({ name, word }) => [name, word] as const),
    ...blocks.map(({ name, type, fields }) => [`type ${name ?? type}`, tagIn(fields[0].bits ?? [])] as const),
  ];
  return Object.fromEntries(named.map(([name, word]) => [`STUDY_${name.toUpperCase().replace(/\W/g, '_')}`, word]));
}

function describe(_bits: unknown, edition = 'low-tags'): Description {
  const words = WORDS[edition];
  const blocks = partsWith(words).map((part, index) => withHeader(part, index, words.references[0].tag));
  return {
    bits: 64,
    alignment: 8,
    dialect: { escapes: 'c' },
    ...words,
    blocks,
    constants: tagsOf(words, blocks),
    walkable: true,
    forwarding: { style: 'reference' },
    addresses: { heap: 0x1000_0000, static: 0x0800_0000 },
    encode,
  };
}

const NOT_REAL = 'no real runtime';

export const study: SchemeDefinition = {
  name: 'study',
  summary: `${NOT_REAL}: a small Scheme for comparing designs; the same as study@low-tags`,
  bits: [64],
  editions: {
    boxed: `${NOT_REAL}: every number is a block`,
    'low-tags': `${NOT_REAL}: fixnums in the word, and floats in blocks`,
    'nan-boxing': `${NOT_REAL}: a double in the word, and all else inside its NaNs`,
    'self-tagging': `${NOT_REAL}: as low-tags, but most doubles are immediates, as Ruby's are`,
  },
  isInvented: true,
  describe,
};
