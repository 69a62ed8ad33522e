/** LuaJIT 2.1 with GC64, from `src/lj_obj.h`. A value is a double, unless it is a NaN with a type in it. */
import {
  type BitField,
  type Block,
  type Decoded,
  type Description,
  EMPTY,
  type Encodable,
  type Field,
  type Fill,
  float,
  floatBits,
  type HeapObject,
  headerField,
  hex,
  type Immediate,
  interned,
  isInteger,
  markSweepCollector,
  opaque,
  paddingField,
  type Recipe,
  recipe,
  type SchemeDefinition,
  textOf,
  Unrepresentable,
  type Value,
  valueField,
} from '../../src/plugin.js';

/** A value's tag is the complement of its object's type byte. */
const TYPES = { string: 4, upvalue: 5, function: 8, table: 11 };
const tagOf = (type: number): number => ~type & 15;
/** An array part has no type. It borrows a prototype's tag, which no value has either. */
const ARRAY = tagOf(7);
const BOX: BitField = { name: 'NaN', shift: 51, width: 13, is: 0x1fff, label: 'NaN box' };
const NIL = 0xffff_ffff_ffff_ffffn;
const STATIC = 0x7f60_0000_0000;
const MOST_COLOCATED_SLOTS = 16;
const KEYWORDS =
  'and break do else elseif end false for function goto if in local nil not or repeat return then true until while';

const byte = (name: string, index: number, more?: Partial<BitField>): BitField => ({
  name,
  shift: 8 * index,
  width: 8,
  ...more,
});
/** It stands for something of the runtime's that is not modelled. */
const outside = (name: string): Field => ({ name, kind: 'raw', role: 'descriptor', initial: STATIC });
/** Each object is linked into a list, and starts white. */
const head = (type: number, ...more: BitField[]): Field[] => [
  { name: 'link', kind: 'raw', role: 'descriptor', initial: type === TYPES.string ? 0 : STATIC },
  headerField(byte('marks', 0, { initial: 1 }), byte('type', 1, { is: type }), ...more),
];
const halves = (name: string, low: BitField['name'], high: BitField['name'], counts?: number): Field => ({
  name,
  kind: 'raw',
  role: 'length',
  bits: [
    { name: low, shift: 0, width: 32 },
    { name: high, shift: 32, width: 32, counts },
  ],
});
const slots = { name: 'slot', kind: 'value' } as const;
const arrayOf = (table: HeapObject): HeapObject | undefined => (table.count > 0 ? table : table.follow('array'));

/** Slot 0 is unused, and so are those that a constructor leaves to spare. */
function decodeTable(table: HeapObject): Decoded {
  const array = arrayOf(table);
  const items = array?.children().slice(1) ?? [];
  const least = array?.count === 3 ? 1 : Math.min(items.length, 2046);
  while (items.length > least && array?.word(items.length) === NIL) items.pop();
  const isWhole = table.bits('hash mask') === 0 && (array?.count ?? 0) === table.bits('array slots');
  return isWhole ? { kind: 'vector', items } : opaque('table, with more than', items);
}

const blocks: Block[] = [
  {
    type: 'string',
    tag: tagOf(TYPES.string),
    fields: [
      ...head(TYPES.string, byte('keyword', 2), byte('hash kind', 3), { name: 'id', shift: 32, width: 32 }),
      halves('hash, length', 'hash', 'length', 0),
    ],
    elements: { name: 'byte', kind: 'raw', bits: 8, terminator: 1, text: { encoding: 'utf8' } },
  },
  {
    type: 'vector',
    name: 'table',
    tag: tagOf(TYPES.table),
    fields: [
      ...head(TYPES.table, byte('absent metamethods', 2, { initial: 0xff }), byte('colocated slots', 3, { counts: 0 })),
      {
        name: 'array',
        kind: 'address',
        within: 64,
        into: { tag: ARRAY, offset: 0, count: 'array slots' },
      },
      { name: 'gray link', kind: 'raw', role: 'descriptor' },
      { name: 'metatable', kind: 'address', role: 'descriptor', into: { tag: tagOf(TYPES.table), offset: 0 } },
      outside('nodes'),
      halves('sizes', 'array slots', 'hash mask'),
      outside('free node'),
    ],
    elements: slots,
    slots: (table) => ({ object: arrayOf(table) ?? table, first: 1 }),
    decode: decodeTable,
  },
  { type: 'array-part', tag: ARRAY, fields: [], elements: { ...slots, count: 'owner' } },
  {
    type: 'closure',
    name: 'function',
    tag: tagOf(TYPES.function),
    fields: [
      ...head(TYPES.function, byte('kind', 2), byte('upvalues', 3, { counts: 0 })),
      outside('environment'),
      { name: 'gray link', kind: 'raw', role: 'descriptor' },
      outside('bytecode'),
    ],
    elements: { name: 'upvalue', kind: 'value', untagged: tagOf(TYPES.upvalue) },
    decode: (closure) =>
      opaque(
        'closure',
        Array.from({ length: closure.count }, (_, i) => closure.follow(i)?.child('value') ?? closure.child(i)),
      ),
  },
  {
    type: 'upvalue',
    tag: tagOf(TYPES.upvalue),
    fields: [
      ...head(TYPES.upvalue, byte('closed', 2, { initial: 1 }), byte('immutable', 3, { initial: 1 })),
      valueField('value'),
      paddingField(),
      { name: 'value at', kind: 'raw', role: 'descriptor', within: 16 },
      { name: 'hash', kind: 'raw', role: 'descriptor' },
    ],
  },
];

const PROCESS_NOTE = 'Links, marks, ids and hashes differ from one process to the next; these only stand for them.';

/** Every string is interned. */
function string(characters: string): Value {
  const keyword = KEYWORDS.split(' ').indexOf(characters) + 1;
  return interned(`string ${characters}`, () =>
    recipe('string', { elements: characters, bits: { keyword }, note: PROCESS_NOTE }),
  );
}

/** What `{a, b, c}` makes of so many variables. Past 2,045 of them it has 2^k + 1 slots. */
function table(count: number, items: readonly Fill[], fill: Fill = EMPTY): Recipe {
  if (count === 0) return recipe('table', { note: PROCESS_NOTE });
  const size = count < 2046 ? Math.max(3, count + 1) : 2 ** Math.ceil(Math.log2(Math.max(2048, count))) + 1;
  const clearSpare = (array: HeapObject): void => {
    for (let index = count + 1; index < size; index++) array.memory.setWord(array.slot(index), NIL);
  };
  const array = { count: size, elements: [EMPTY, ...items], fill, finish: clearSpare };
  const own = { bits: { 'array slots': size }, note: PROCESS_NOTE };
  if (size <= MOST_COLOCATED_SLOTS) return recipe('table', { ...own, ...array });
  return recipe('table', { ...own, fields: { array: recipe('array-part', array) } });
}

function closure(count: number, fill: Fill): Recipe {
  if (count > 60)
    throw new Unrepresentable('a function on luajit has 60 upvalues at most; the nearest it has is vector');
  const value = fill === 'uninitialised' ? EMPTY : isInteger(fill) ? fill : ({ ...fill, shared: true } as Value);
  const elements = Array.from({ length: count }, () => recipe('upvalue', { fields: { value } }));
  return recipe('function', { elements, note: PROCESS_NOTE });
}

function encode(value: Encodable): Value | undefined {
  if (isInteger(value)) return float(Number(value));
  if (value.kind === 'char') throw new Unrepresentable('luajit has no char; the nearest it has is string');
  if (value.kind === 'string') return string(value.text);
  if (value.kind === 'vector') return table(value.items.length, value.items);
  if (value.kind !== 'request') return undefined;
  if (value.type === 'vector') return table(value.length, [], value.fill);
  if (value.type === 'closure') return closure(value.freeVariables, value.fill);
  if (value.type !== 'typed-array') return undefined;
  const characters = textOf(value);
  if (characters !== undefined) return characters;
  throw new Unrepresentable('luajit has no array with an element type; the nearest it has is vector');
}

/** A type whose objects are not modelled. */
const named = (name: string, type: number): Immediate => ({
  type: 'opaque',
  name,
  bits: [
    BOX,
    { name: 'tag', shift: 47, width: 4, is: tagOf(type), label: name },
    { name: 'address', shift: 0, width: 47, payload: true },
  ],
  describe: (address) => `at ${hex(address)}`,
});

const description: Description = {
  bits: 64,
  alignment: 8,
  dialect: { escapes: 'c' },
  tagBits: 4,
  tagShift: 47,
  box: [BOX],
  references: [
    ...Object.entries(TYPES).map(([name, type]) => ({ name, tag: tagOf(type), internal: type === TYPES.upvalue })),
    { name: 'array part', tag: ARRAY, internal: true },
  ],
  immediates: [
    { type: 'double', name: 'number', bits: floatBits('double'), nan: 0xfff8_0000_0000_0000n },
    ...Object.entries({ 'light userdata': 3, thread: 6, cdata: 10, userdata: 12 }).map(([name, type]) =>
      named(name, type),
    ),
    // The other tags make no number, and no value but the three below.
    ...[0, 1, 2, 9, 13].map((type) => ({ ...named('no value', type), describe: () => undefined })),
  ],
  singletons: [
    { name: 'empty', word: NIL },
    { name: 'false', word: 0xffff_7fff_ffff_ffffn },
    { name: 'true', word: 0xfffe_ffff_ffff_ffffn },
  ],
  blocks,
  walkable: false,
  addresses: { heap: 0x7f70_0000_0000, static: STATIC },
  constants: {
    ...{ LJ_TNIL: ~0 >>> 0, LJ_TFALSE: ~1 >>> 0, LJ_TTRUE: ~2 >>> 0, LJ_TSTR: ~TYPES.string >>> 0 },
    ...{ LJ_TUPVAL: ~TYPES.upvalue >>> 0, LJ_TFUNC: ~TYPES.function >>> 0, LJ_TTAB: ~TYPES.table >>> 0 },
    ...{ LJ_GCVMASK: 2n ** 47n - 1n, LJ_MAX_COLOSIZE: MOST_COLOCATED_SLOTS },
  },
  unmodelled: ['hash-table', 'weak', 'port', 'pointer', 'code'],
  encode,
};

export const luajit: SchemeDefinition = {
  name: 'luajit',
  summary: 'LuaJIT 2.1 with GC64: NaN boxing',
  bits: [64],
  describe: () => description,
  collectors: () => [markSweepCollector],
  probe: async () => (await import('./probe.js')).probe,
};
