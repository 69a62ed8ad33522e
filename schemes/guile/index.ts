/** GNU Guile 3.0.8 on x86-64, from `libguile/scm.h`. A reference is a plain address, and a first word that is odd gives the type. */
import {
  type BitField,
  type Block,
  type Decoded,
  type Description,
  type ElementType,
  EMPTY,
  type Encodable,
  elementBits,
  FALSE,
  type Field,
  type Fill,
  fixnumImmediate,
  floatField,
  floatValue,
  fromMagnitude,
  type HeapObject,
  headerField,
  interned,
  internedType,
  isInteger,
  list,
  magnitudeDigits,
  markSweepCollector,
  opaque,
  type Real,
  type Recipe,
  rawWord,
  recipe,
  type SchemeDefinition,
  type Sym,
  symbol,
  text,
  textOf,
  type Value,
  valueField,
} from '../../src/plugin.js';
import { hashOfName } from './hash.js';

const STATIC = 0x5500_0000_0000;
/** In the order of their codes, which start at 3. `byte` is R6RS's `#vu8`. */
const ELEMENT_TYPES: readonly ElementType[] = [
  'byte',
  'u8',
  's8',
  'u16',
  's16',
  'u32',
  's32',
  'u64',
  's64',
  'f32',
  'f64',
];

const typeCode = (is: number, ...more: BitField[]): Field =>
  headerField({ name: 'type', shift: 0, width: 7, is }, ...more);
const flag = (name: string, shift: number, is?: number): BitField => ({ name, shift, width: 1, is });
const number = (is: number): Field => typeCode(0x17, { name: 'kind of number', shift: 8, width: 8, is });
const raw = (name: string, role: Field['role'] = 'descriptor'): Field => ({ name, kind: 'raw', role });
/** A length in units of 2^`shift` bytes. */
const length = (shift = 0): Field => ({
  ...raw('length', 'length'),
  bits: [{ name: 'length', shift, width: 64 - shift, counts: 0 }],
});
const vtable: Field = {
  name: 'vtable',
  kind: 'address',
  role: 'descriptor',
  into: { tag: 0, offset: 1 },
  bits: [
    { name: 'tag', shift: 0, width: 3, is: 1, label: 'struct' },
    { name: 'address', shift: 3, width: 61, label: 'its vtable' },
  ],
};
/** Word `index` of a struct's vtable. */
const inVtable = ({ memory, address }: HeapObject, index: number): number =>
  memory.number(memory.number(address) - 1 + 8 * index);

function textIn(object: HeapObject, field: string): string | undefined {
  const buffer = object.follow(field);
  return buffer?.shape.type === 'string-buffer' ? buffer.text() : undefined;
}

function decodeString(string: HeapObject): Decoded | undefined {
  const [whole, start] = [textIn(string, 'buffer'), Number(string.word('start'))];
  return whole === undefined
    ? undefined
    : text([...whole].slice(start, start + Number(string.word('length'))).join(''));
}

function decodeStruct(struct: HeapObject): Decoded {
  const type = struct.follow('vtable');
  const [name, items] = [type?.shape.place('name') && type.follow('name')?.text(), struct.children()];
  const fields: string[] = [];
  let cell = name === undefined ? undefined : type?.follow('field names');
  for (; cell?.shape.type === 'pair' && fields.length < items.length; cell = cell.follow('cdr'))
    fields.push(cell.follow('car')?.text() ?? `${fields.length}`);
  return name === undefined || fields.length < items.length
    ? opaque('struct', items)
    : { kind: 'struct', name, fields, items };
}

const stringBuffer = (isWide: boolean): Block => ({
  type: 'string-buffer',
  name: isWide ? 'wide-stringbuf' : 'stringbuf',
  tag: 0,
  fields: [typeCode(0x27, flag('wide', 10, Number(isWide)), flag('mutated', 11)), length()],
  elements: {
    name: 'char',
    kind: 'raw',
    bits: isWide ? 32 : 8,
    terminator: 1,
    text: { encoding: isWide ? 'utf32' : 'latin1' },
  },
});

const bytevector = (element: ElementType, index: number): Block => ({
  type: index === 0 ? 'bytevector' : 'number-vector',
  name: index === 0 ? 'bytevector' : `${element}vector`,
  tag: 0,
  fields: [
    typeCode(
      0x4d,
      { name: 'element type', shift: 7, width: 8, is: 3 + index },
      { ...flag('contiguous', 15), initial: 1 },
    ),
    length(Math.log2(elementBits(element) / 8)),
    { ...raw('contents'), within: 32 },
    { ...valueField('parent', FALSE), role: 'descriptor' },
  ],
  elements: { name: index === 0 ? 'byte' : 'element', kind: 'raw', bits: elementBits(element), number: element },
});

const blocks: Block[] = [
  { type: 'pair', tag: 0, fields: [valueField('car'), valueField('cdr')] },
  {
    type: 'vector',
    tag: 0,
    fields: [typeCode(0x0d, flag('immutable', 7), { name: 'length', shift: 8, width: 56, counts: 0 })],
    elements: { name: 'slot', kind: 'value' },
  },
  {
    type: 'weak',
    name: 'weak-vector',
    tag: 0,
    fields: [
      typeCode(0x0f, { name: 'length', shift: 8, width: 56, is: 1 }),
      { name: 'target', kind: 'weak', broken: { target: 0x4n } },
    ],
  },
  { type: 'flonum', name: 'real', tag: 0, fields: [number(2), floatField('value', 'double')] },
  { type: 'complex', tag: 0, fields: [number(3), floatField('real', 'double'), floatField('imaginary', 'double')] },
  { type: 'ratio', name: 'fraction', tag: 0, fields: [number(4), valueField('numerator'), valueField('denominator')] },
  {
    type: 'bignum',
    tag: 0,
    fields: [
      number(1),
      {
        ...raw('size', 'length'),
        bits: [{ name: 'limbs', shift: 32, width: 32, label: (n) => `${BigInt.asIntN(32, n)} limbs, with the sign` }],
      },
      { ...raw('limbs at'), within: 24 },
    ],
    elements: { name: 'limb', kind: 'raw', count: (object) => Math.abs(object.bits('limbs') | 0) },
    decode: (object) => fromMagnitude(object.elementBytes(), (object.bits('limbs') | 0) < 0),
  },
  {
    type: 'string',
    tag: 0,
    fields: [
      typeCode(0x15, flag('read-only', 9)),
      valueField('buffer'),
      raw('start', 'length'),
      raw('length', 'length'),
    ],
    decode: decodeString,
  },
  ...[false, true].map(stringBuffer),
  {
    type: 'symbol',
    tag: 0,
    fields: [typeCode(0x05, flag('uninterned', 8)), valueField('name'), raw('hash')],
    decode: (object) => (object.bits('uninterned') ? symbol(textIn(object, 'name') ?? '', 'uninterned') : undefined),
  },
  {
    type: 'keyword',
    tag: 0,
    fields: [typeCode(0x35), valueField('symbol')],
    decode: (keyword) => symbol(keyword.follow('symbol')?.text() ?? '', 'keyword'),
  },
  ...ELEMENT_TYPES.map(bytevector),
  {
    type: 'struct',
    tag: 0,
    fields: [vtable],
    elements: { name: 'field', kind: 'value', count: (struct) => inVtable(struct, 6) },
    decode: decodeStruct,
  },
  {
    type: 'struct-type',
    name: 'record-type',
    tag: 0,
    variant: { of: 'struct', when: (struct) => (inVtable(struct, 2) & 2) !== 0 && struct.count === 14 },
    fields: [
      vtable,
      valueField('layout'),
      ...['flags', 'finalizer'].map((name) => raw(name)),
      ...['printer', 'name'].map((name) => valueField(name)),
      ...['size', 'unboxed fields', 'reserved'].map((name) => raw(name)),
      ...['record name', 'field names', 'constructor', 'properties', 'parents', 'mutable fields'].map((name) =>
        valueField(name, EMPTY),
      ),
    ],
    decode: (type) => opaque('struct-type', [type.child('name')]),
  },
  {
    type: 'closure',
    name: 'program',
    tag: 0,
    fields: [
      typeCode(
        0x45,
        { name: 'flags', shift: 8, width: 8 },
        { name: 'free variables', shift: 16, width: 48, counts: 0 },
      ),
      { ...raw('code'), initial: STATIC },
    ],
    elements: { name: 'free variable', kind: 'value' },
    decode: (closure) => opaque('closure', closure.children()),
  },
  {
    type: 'variable',
    tag: 0,
    fields: [typeCode(0x07), valueField('contents')],
    decode: (box) => opaque('variable', [box.child('contents')]),
  },
  { type: 'pointer', tag: 0, fields: [typeCode(0x1f), raw('address', 'payload')] },
  // Ports, tables and all the other types that are not modelled. Without this they would be taken for pairs.
  {
    type: 'other',
    tag: 0,
    runtimeObject: true,
    fields: [headerField(flag('not a pair', 0, 1), { name: 'type', shift: 1, width: 63 })],
  },
];

/** A buffer is Latin-1 if it can be. The empty one exists once. */
function buffer(characters: string): Value {
  if (characters === '') return interned('empty buffer', () => recipe('stringbuf'));
  return recipe(/[^\0-\xff]/.test(characters) ? 'wide-stringbuf' : 'stringbuf', { elements: characters });
}

function symbolRecipe({ name, home }: Sym): Recipe {
  if (home === 'keyword') return recipe('keyword', { fields: { symbol: symbol(name) } });
  return recipe('symbol', {
    bits: { uninterned: Number(home === 'uninterned') },
    fields: { name: buffer(name), hash: hashOfName(name) },
  });
}

/** Guile's reader makes a NaN with no sign. */
function double(real: Real): Value {
  const value = floatValue(real, 'double');
  return Number.isNaN(value) ? rawWord(0x7ff8n << 48n) : { kind: 'float', value, precision: 'double' };
}

const NO_PARENTS = interned('no parents', () => recipe('vector', { runtimeObject: true, bits: { immutable: 1 } }));
const PROCEDURE = interned('procedure', () => recipe('program', { runtimeObject: true }));
const RECORD_TYPE_VTABLE: Value = interned('record-type-vtable', () =>
  recipe('record-type', {
    runtimeObject: true,
    fields: { vtable: RECORD_TYPE_VTABLE, flags: 3, size: 14, name: symbol('record-type') },
  }),
);

/** As `make-record-type` makes it, with every field mutable. */
function recordType(name: string, fields: readonly string[]): Value {
  return internedType('record', name, fields, () =>
    recipe('record-type', {
      fields: {
        ...{ vtable: RECORD_TYPE_VTABLE, layout: symbol('pw'.repeat(fields.length)), flags: 1, printer: PROCEDURE },
        ...{ name: symbol(name), size: fields.length, 'unboxed fields': STATIC, 'record name': symbol(name) },
        'field names': list(fields.map((field) => symbol(field))),
        constructor: PROCEDURE,
        parents: NO_PARENTS,
        'mutable fields': (1n << BigInt(fields.length)) - 1n,
      },
    }),
  );
}

function struct(name: string, fields: readonly string[], items: readonly Fill[]): Recipe {
  return recipe('struct', { fields: { vtable: recordType(name, fields) }, elements: items });
}

const EMPTY_BYTEVECTOR = interned('empty bytevector', () => recipe('bytevector'));

function encode(value: Encodable): Value | undefined {
  if (isInteger(value)) {
    const limbs = magnitudeDigits(value, 8);
    const count = limbs.length / 8;
    return recipe('bignum', { bits: { limbs: value < 0 ? -count : count }, elements: limbs });
  }
  switch (value.kind) {
    case 'float':
      return recipe('real', { fields: { value: double(value) } });
    case 'complex':
      return recipe('complex', { fields: { real: double(value.real), imaginary: double(value.imaginary) } });
    case 'string':
      return recipe('string', { fields: { buffer: buffer(value.text), length: [...value.text].length } });
    case 'symbol':
      return symbolRecipe(value);
    case 'numbers':
      return value.element === 'byte' && value.numbers.length === 0 ? EMPTY_BYTEVECTOR : undefined;
    case 'struct':
      return struct(value.name, value.fields, value.items);
    case 'request':
      break;
    default:
      return undefined;
  }
  switch (value.type) {
    case 'bytevector':
      return value.length === 0 ? EMPTY_BYTEVECTOR : undefined;
    case 'typed-array':
      return textOf(value);
    case 'struct':
    case 'record':
      return struct(value.name, value.fields, value.items);
    case 'struct-type':
      return recordType(value.name, value.fields);
    case 'closure':
      return recipe('program', { count: value.freeVariables, fill: value.fill });
    default:
      return undefined;
  }
}

const description: Description = {
  bits: 64,
  alignment: 16,
  // Boehm's collector makes these classes on demand. They are what a Guile has that has just started.
  sizeClasses: { above: 384, sizes: [448, 576, 800, 1344, 2048] },
  dialect: { keywords: 'sharp', byteVectorPrefix: 'both', plainFloats: [-3, 20] },
  tagBits: 3,
  references: [{ name: 'heap object', tag: 0, constant: 'scm_tc3_cons' }],
  immediates: [
    fixnumImmediate(64, 2, 2),
    {
      type: 'char',
      bits: [
        { name: 'tag', shift: 0, width: 8, is: 0x0c, label: 'char' },
        { name: 'code', shift: 8, width: 56, payload: true },
      ],
    },
    {
      type: 'opaque',
      name: 'flag',
      bits: [
        { name: 'tag', shift: 0, width: 8, is: 0x04, label: 'flag' },
        { name: 'number', shift: 8, width: 56, payload: true },
      ],
      describe: (payload) => (payload === 1 ? '#nil' : undefined),
    },
  ],
  singletons: [
    { name: 'false', word: 0x4n, constant: 'SCM_BOOL_F_BITS' },
    { name: 'empty', word: 0x304n, constant: 'SCM_EOL_BITS' },
    { name: 'true', word: 0x404n, constant: 'SCM_BOOL_T_BITS' },
    { name: 'void', word: 0x804n, constant: 'SCM_UNSPECIFIED_BITS' },
    { name: 'unbound', word: 0x904n, constant: 'SCM_UNDEFINED_BITS' },
    { name: 'eof', word: 0xa04n, constant: 'SCM_EOF_VAL_BITS' },
  ],
  blocks,
  walkable: true,
  addresses: { heap: 0x7f50_0000_0000, static: STATIC },
  constants: {
    ...{ scm_tc2_int: 2, scm_tc3_struct: 1, scm_tc8_char: 0x0c, scm_tc8_flag: 0x04, scm_tc7_symbol: 0x05 },
    ...{ scm_tc7_variable: 0x07, scm_tc7_vector: 0x0d, scm_tc7_string: 0x15, scm_tc7_number: 0x17 },
    ...{ scm_tc7_stringbuf: 0x27, scm_tc7_keyword: 0x35, scm_tc7_program: 0x45, scm_tc7_bytevector: 0x4d },
  },
  unmodelled: ['array', 'bit-vector', 'hash-table', 'port', 'code', 'standard-object'],
  encode,
};

export const guile: SchemeDefinition = {
  name: 'guile',
  summary: 'GNU Guile 3.0.8',
  bits: [64],
  describe: () => description,
  collectors: () => [markSweepCollector],
  probe: async () => (await import('./probe.js')).probe,
};
