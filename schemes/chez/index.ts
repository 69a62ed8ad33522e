/** Chez Scheme 9.5.8 on x86-64, from its `scheme.h` and `equates.h`. A reference points just below its block. */
import {
  type BitField,
  type Block,
  constant,
  type Decoded,
  type Description,
  EMPTY,
  type Encodable,
  FALSE,
  type Field,
  type Fill,
  fixnumImmediate,
  floatField,
  fromMagnitude,
  type HeapObject,
  headerField,
  interned,
  internedType,
  isInteger,
  list,
  magnitudeDigits,
  opaque,
  paddingField,
  type Recipe,
  rawWord,
  recipe,
  type SchemeDefinition,
  type Sym,
  symbol,
  TRUE,
  text,
  textOf,
  type Value,
  valueField,
} from '../../src/plugin.js';

const TAGS = { pair: 1, flonum: 2, symbol: 3, closure: 5, typed_object: 7 };
const TYPED = TAGS.typed_object;
const BROKEN = 0x4en;
/** A closure holds the address of its code's first instruction, which lies this far in. */
const CODE_HEAD_BYTES = 64;
const STATIC = 0x4000_0000;

const typeWord = (width: number, is: number, ...more: BitField[]): Field =>
  headerField({ name: 'type', shift: 0, width, is }, ...more);
/** The length takes the rest of the word, above a flag. */
const counted = (width: number, is: number, flag: string): Field =>
  typeWord(
    width,
    is,
    { name: flag, shift: width, width: 1 },
    { name: 'length', shift: width + 1, width: 63 - width, counts: 0 },
  );
const raw = (name: string): Field => ({ name, kind: 'raw', role: 'descriptor' });
const descriptor: Field = {
  name: 'descriptor',
  kind: 'value',
  role: 'descriptor',
  bits: [
    { name: 'tag', shift: 0, width: 3, is: TYPED, label: 'typed object' },
    { name: 'address', shift: 3, width: 61, label: 'its descriptor' },
  ],
};
const descriptorFields = [
  descriptor,
  ...'parent,size,pointer mask,mutable mask,name,fields,flags,uid,counts'
    .split(',')
    .map((name) => valueField(name, FALSE)),
];

/** A bignum's 32-bit digits start with the most significant. */
function withDigitsReversed(bytes: Uint8Array): Uint8Array {
  return new Uint8Array(new Uint32Array(bytes.slice().buffer).reverse().buffer);
}

function decodeRecord(record: HeapObject): Decoded {
  const type = record.follow('descriptor');
  const [name, items] = [type?.shape.place('name') && type.follow('name')?.text(), record.children()];
  const fields: string[] = [];
  let cell = name === undefined ? undefined : type?.follow('fields');
  for (; cell?.shape.type === 'pair' && fields.length < items.length; cell = cell.follow('cdr')) {
    const field = cell.follow('car');
    fields.push((field?.shape.type === 'vector' && field.count > 1 && field.follow(1)?.text()) || `${fields.length}`);
  }
  return name === undefined || fields.length < items.length
    ? opaque('record', items)
    : { kind: 'struct', name, fields, items };
}

const blocks: Block[] = [
  { type: 'pair', tag: TAGS.pair, fields: [valueField('car'), valueField('cdr')] },
  {
    type: 'weak',
    name: 'weak-pair',
    tag: TAGS.pair,
    pageType: 'weak',
    variant: { of: 'pair', when: ({ memory, address }) => memory.pageType(address) === 'weak' },
    fields: [{ name: 'target', kind: 'weak', broken: { target: BROKEN } }, valueField('cdr', EMPTY)],
  },
  { type: 'flonum', tag: TAGS.flonum, fields: [floatField('value', 'double')] },
  {
    type: 'symbol',
    tag: TAGS.symbol,
    fields: [
      valueField('value', constant('unbound')),
      // Until the symbol is a procedure's name, this is the code that complains of calling it.
      { ...raw('code entry'), initial: STATIC + CODE_HEAD_BYTES },
      valueField('property list', EMPTY),
      valueField('name'),
      valueField('system property list', EMPTY),
      valueField('hash', FALSE),
    ],
    // A gensym's name is a pair of its unique name, once it has one, and its pretty name.
    decode(object) {
      const names = object.follow('name');
      const pretty = names?.shape.type === 'pair' ? names.follow('cdr')?.text() : undefined;
      return pretty === undefined ? undefined : symbol(pretty, 'uninterned');
    },
  },
  {
    type: 'closure',
    tag: TAGS.closure,
    fields: [{ name: 'code', kind: 'address', role: 'descriptor', into: { tag: TYPED, offset: CODE_HEAD_BYTES } }],
    elements: {
      name: 'free variable',
      kind: 'value',
      count: ({ memory, address }) => memory.number(memory.number(address) - 24),
    },
    decode: (closure) => opaque('closure', closure.children()),
  },
  { type: 'vector', tag: TYPED, fields: [counted(3, 0, 'immutable')], elements: { name: 'slot', kind: 'value' } },
  {
    type: 'fxvector',
    tag: TYPED,
    fields: [counted(3, 3, 'immutable')],
    elements: { name: 'fixnum', kind: 'value' },
    decode: (vector) => opaque('fxvector', vector.children()),
  },
  {
    type: 'string',
    tag: TYPED,
    fields: [counted(3, 2, 'immutable')],
    elements: { name: 'char', kind: 'raw', bits: 32, text: { encoding: 'utf32', shift: 8, tag: 0x16 } },
  },
  {
    type: 'bytevector',
    tag: TYPED,
    fields: [counted(2, 1, 'immutable')],
    elements: { name: 'byte', kind: 'raw', bits: 8, number: 'u8' },
  },
  {
    type: 'bignum',
    tag: TYPED,
    fields: [counted(5, 6, 'sign')],
    elements: { name: 'digit', kind: 'raw', bits: 32 },
    decode: (object) => fromMagnitude(withDigitsReversed(object.elementBytes()), object.bits('sign') === 1),
  },
  {
    type: 'ratio',
    name: 'ratnum',
    tag: TYPED,
    fields: [typeWord(8, 0x16), valueField('numerator'), valueField('denominator')],
  },
  {
    type: 'complex',
    name: 'exactnum',
    tag: TYPED,
    fields: [typeWord(8, 0x56), valueField('real'), valueField('imaginary')],
  },
  {
    type: 'complex',
    name: 'inexactnum',
    tag: TYPED,
    fields: [typeWord(8, 0x36), paddingField(), floatField('real', 'double'), floatField('imaginary', 'double')],
  },
  {
    type: 'box',
    tag: TYPED,
    fields: [typeWord(7, 0x0e, { name: 'immutable', shift: 7, width: 1 }), valueField('contents')],
    decode: (box) => opaque('box', [box.child('contents')]),
  },
  {
    type: 'code',
    tag: TYPED,
    runtimeObject: true,
    fields: [
      typeWord(8, 0x3e, { name: 'flags', shift: 8, width: 56 }),
      ...['length', 'relocations'].map(raw),
      ...['name', 'arity mask'].map((name) => valueField(name, FALSE)),
      raw('closure length'),
      ...['info', 'profile info'].map((name) => valueField(name, FALSE)),
    ],
  },
  {
    type: 'struct',
    name: 'record',
    tag: TYPED,
    fields: [descriptor],
    elements: {
      name: 'field',
      kind: 'value',
      // The descriptor's third word has an instance's bytes, as a fixnum.
      count: ({ memory, address }) => Math.floor(memory.number(memory.number(address) + 17) / 64) - 1,
    },
    decode: decodeRecord,
  },
  {
    type: 'struct-type',
    name: 'record-type-descriptor',
    tag: TYPED,
    // Only the base descriptor is its own.
    variant: {
      of: 'record',
      when: (object) =>
        object.memory.number(object.memory.number(object.address) + 1) === object.memory.number(object.address),
    },
    fields: descriptorFields,
    decode: (type) => opaque('struct-type', [type.child('name')]),
  },
];

function symbolRecipe({ name, home }: Sym): Recipe {
  if (home === 'uninterned') return recipe('symbol', { fields: { name: list([FALSE], text(name)) } });
  const codes = Array.from(name, (character) => BigInt(character.codePointAt(0) ?? 0));
  const hash = codes.reduce((sum, code) => BigInt.asUintN(60, sum * 3n + code), BigInt(codes.length + 401_887_359));
  return recipe('symbol', { fields: { name: text(name), hash: rawWord(hash << 3n) } });
}

const BASE: Value = interned('base-rtd', () =>
  recipe('record-type-descriptor', {
    runtimeObject: true,
    fields: { descriptor: BASE, size: 80, name: symbol('base-rtd') },
  }),
);

/** A generative R6RS record type whose fields are all mutable. */
function recordType(name: string, fields: readonly string[]): Value {
  const field = (each: string, index: number): Value => ({
    kind: 'vector',
    items: [symbol('fld'), symbol(each), TRUE, symbol('scheme-object'), 9 + 8 * index],
  });
  return internedType('record', name, fields, () =>
    recipe('record-type-descriptor', {
      fields: {
        descriptor: BASE,
        size: 8 + 8 * fields.length,
        'pointer mask': -1,
        'mutable mask': (2n << BigInt(fields.length)) - 2n,
        name: symbol(name),
        fields: list(fields.map(field)),
        flags: 1,
        uid: symbol(name, 'uninterned'),
      },
    }),
  );
}

function record(name: string, fields: readonly string[], items: readonly Fill[]): Recipe {
  return recipe('record', { fields: { descriptor: recordType(name, fields) }, elements: items });
}

/** The empty vector, string and bytevector each exist once. */
const empty = (block: string): Value => interned(`empty ${block}`, () => recipe(block));

function encode(value: Encodable): Value | undefined {
  if (isInteger(value))
    return recipe('bignum', {
      bits: { sign: Number(value < 0) },
      elements: withDigitsReversed(magnitudeDigits(value, 4)),
    });
  switch (value.kind) {
    case 'symbol':
      return symbolRecipe(value);
    case 'complex': {
      const { real, imaginary } = value;
      return !isInteger(real) && real.kind === 'float'
        ? recipe('inexactnum', { fields: { real, imaginary } })
        : undefined;
    }
    case 'string':
      return value.text === '' ? empty('string') : undefined;
    case 'vector':
      return value.items.length === 0 ? empty('vector') : undefined;
    case 'numbers':
      return value.numbers.length === 0 && ['u8', 'byte'].includes(value.element) ? empty('bytevector') : undefined;
    case 'struct':
      return record(value.name, value.fields, value.items);
    case 'request':
      break;
    default:
      return undefined;
  }
  switch (value.type) {
    case 'vector':
    case 'bytevector':
      return value.length === 0 ? empty(value.type) : undefined;
    case 'typed-array':
      return value.dimensions[0] === 0 ? textOf(value) : undefined;
    case 'struct':
    case 'record':
      return record(value.name, value.fields, value.items);
    case 'struct-type':
      return recordType(value.name, value.fields);
    case 'closure': {
      const { freeVariables: count, fill } = value;
      const code = interned(`code ${count}`, () =>
        recipe('code', { runtimeObject: true, fields: { 'closure length': count } }),
      );
      return recipe('closure', { count, fill, fields: { code } });
    }
    default:
      return undefined;
  }
}

const description: Description = {
  bits: 64,
  alignment: 16,
  dialect: { byteVectorPrefix: 'vu8', plainFloats: [-3, 9] },
  tagBits: 3,
  references: Object.entries(TAGS).map(([name, tag]) => ({
    name: name.replace('_', ' '),
    tag,
    displacement: tag - 8,
    constant: `type_${name}`,
  })),
  immediates: [
    fixnumImmediate(64, 3),
    {
      type: 'char',
      bits: [
        { name: 'tag', shift: 0, width: 8, is: 0x16, label: 'char' },
        { name: 'code', shift: 8, width: 56, payload: true },
      ],
    },
  ],
  singletons: [
    { name: 'false', word: 0x6n, constant: 'Sfalse' },
    { name: 'true', word: 0xen, constant: 'Strue' },
    { name: 'unbound', word: 0x1en, constant: 'sunbound' },
    { name: 'empty', word: 0x26n, constant: 'Snil' },
    { name: 'eof', word: 0x36n, constant: 'Seof_object' },
    { name: 'void', word: 0x3en, constant: 'Svoid' },
    { name: 'broken', word: BROKEN, constant: 'Sbwp_object' },
  ],
  blocks,
  walkable: false,
  forwarding: { style: 'mark', mark: 0x2en, constant: 'forward_marker' },
  addresses: { heap: 0x5000_0000, static: STATIC },
  constants: { type_fixnum: 0, fixnum_offset: 3, type_char: 0x16, char_data_offset: 8, byte_alignment: 16 },
  unmodelled: ['hash-table', 'port', 'code'],
  encode,
};

export const chez: SchemeDefinition = {
  name: 'chez',
  summary: 'Chez Scheme 9.5.8',
  bits: [64],
  describe: () => description,
  probe: async () => (await import('./probe.js')).probe,
};
