// OCaml 4.13 on a 64-bit machine, as a plug-in: layout show '(1 "two" #(3.5))' --scheme ./ocaml.mjs
// It imports nothing at run time, so it works wherever it is copied. docs/plugins.md walks through it.
// @ts-check
/** @import { Block, Description, Encodable, Field, Fill, HeapObject, Recipe, Value } from 'object-layout' */

const WORD = 8;
const tags = { String_tag: 252, Double_tag: 253, Double_array_tag: 254 };
/** The colour of a block outside the heap, which the collector must never look into. */
const BLACK = 3;

/** @type {(tag: number | undefined, size: { is?: number, counts?: number }, color?: number) => Field} */
const header = (tag, size, color = 0) => ({
  name: 'header',
  kind: 'raw',
  role: 'header',
  bits: [
    { name: 'tag', shift: 0, width: 8, is: tag },
    { name: 'color', shift: 8, width: 2, initial: color },
    { name: 'wosize', shift: 10, width: 54, ...size, label: (n) => `${n} word${n === 1n ? '' : 's'}` },
  ],
});

/** A string's header counts words. Its last byte says how many bytes of padding come before that byte. */
function stringLength(/** @type {HeapObject} */ object) {
  const last = object.bits('wosize') * WORD - 1;
  return last - object.memory.bytes(object.reference + last, 1)[0];
}

/** @type {Block[]} */
const blocks = [
  {
    type: 'atom',
    tag: 0,
    fields: [header(undefined, { is: 0 }, BLACK)],
    runtimeObject: true,
    decode: () => ({ kind: 'vector', items: [] }),
  },
  // Arrays, tuples, records and list cells are all this one block: their types are gone at run time.
  {
    type: 'vector',
    name: 'block',
    tag: 0,
    fields: [header(0, { counts: 0 })],
    elements: { name: 'field', kind: 'value' },
  },
  {
    type: 'pair',
    tag: 0,
    variant: { of: 'block', when: (object) => object.count === 2 },
    fields: [header(0, { is: 2 }), { name: 'car', kind: 'value' }, { name: 'cdr', kind: 'value' }],
    decode: (cell) => ({
      kind: 'list',
      items: [cell.child('car')],
      tail: cell.fixnum('cdr') === 0 ? { kind: 'constant', name: 'empty' } : cell.child('cdr'),
    }),
  },
  {
    type: 'string',
    tag: 0,
    fields: [header(tags.String_tag, {})],
    elements: { name: 'byte', kind: 'raw', bits: 8, text: { encoding: 'utf8' }, terminator: 1, count: stringLength },
  },
  {
    type: 'flonum',
    name: 'float',
    tag: 0,
    fields: [header(tags.Double_tag, { is: 1 }), { name: 'value', kind: 'raw', float: 'double' }],
  },
  {
    type: 'number-vector',
    name: 'float-array',
    tag: 0,
    fields: [header(tags.Double_array_tag, { counts: 0 })],
    elements: { name: 'float', kind: 'raw', number: 'f64' },
  },
];

/** @type {(block: string, parts: Partial<Recipe>) => Recipe} */
const recipe = (block, parts) => ({ kind: 'recipe', block, ...parts });

/** Every empty array is the same block outside the heap. @type {Value} */
const ATOM = { kind: 'interned', key: '\0atom', make: () => recipe('atom', { runtimeObject: true }) };

/** Strings and bytes alike. @type {(count: number, contents: Partial<Recipe>) => Recipe} */
function string(count, contents) {
  const padding = WORD - 1 - (count % WORD);
  /** @type {Recipe['finish']} */
  const finish = ({ memory, reference }) =>
    memory
      .window(reference + count, padding + 1)
      .fill(0)
      .fill(padding, -1);
  return recipe('string', { ...contents, count, bits: { wosize: Math.floor(count / WORD) + 1 }, finish });
}

/** An array or a record: of floats alone, it holds them unboxed. @type {(items: readonly Fill[], count?: number) => Value} */
function block(items, count = items.length) {
  if (count === 0) return ATOM;
  const floats = items.flatMap((item) => (typeof item === 'object' && item.kind === 'float' ? [item.value] : []));
  if (floats.length < items.length)
    return recipe('block', count === items.length ? { elements: items } : { count, fill: items[0] });
  /** @type {Recipe['finish']} */
  const finish = ({ memory, address }) => {
    const { buffer, byteOffset } = memory.window(address + WORD, count * WORD);
    new Float64Array(buffer, byteOffset, count).fill(floats[0]).set(floats);
  };
  return recipe('float-array', { count, finish });
}

const utf8 = (/** @type {string} */ text) => new TextEncoder().encode(text);

/** The nearest thing to a symbol is a polymorphic variant, which is a 31-bit hash of its name. */
const variant = (/** @type {string} */ name) =>
  (utf8(name).reduce((hash, byte) => (hash * 223 + byte) | 0, 0) << 1) >> 1;

/** @type {(value: Encodable) => Value | undefined} */
function encode(value) {
  if (typeof value !== 'object') return undefined;
  switch (value.kind) {
    case 'constant':
      return value.name === 'true' ? 1 : ['false', 'empty', 'void'].includes(value.name) ? 0 : undefined;
    case 'char':
      if (value.code < 256) return value.code;
      throw Object.assign(new Error('a char is one byte on ocaml; the nearest it has is string'), {
        name: 'Unrepresentable',
      });
    case 'symbol':
      return variant(value.name);
    case 'string':
      // A lone surrogate stands for one byte that is not UTF-8.
      return string(utf8(value.text.replace(/[\udc80-\udcff]/gu, '?')).length, { elements: value.text });
    case 'numbers':
      if (value.element === 'f64')
        return block(Array.from(value.numbers, (n) => ({ kind: 'float', value: Number(n), precision: 'double' })));
      if (value.element !== 'u8' && value.element !== 'byte') return undefined;
      return string(value.numbers.length, { elements: Uint8Array.from(value.numbers, Number) });
    case 'vector':
    case 'struct':
      return block(value.items);
    case 'request':
      if (value.type === 'vector') return block([value.fill], value.length);
      if (value.type === 'bytevector') return string(value.length, { fill: value.fill });
      return value.type === 'struct' || value.type === 'record' ? block(value.items) : undefined;
  }
}

/** @type {Description} */
const scheme = {
  bits: 64,
  alignment: WORD,
  // Data are still written as S-expressions, but a string may hold any byte.
  dialect: { escapes: 'c' },
  tagBits: 1,
  references: [{ name: 'block', tag: 0, displacement: WORD }],
  immediates: [
    {
      type: 'fixnum',
      name: 'int',
      bits: [
        { name: 'tag', shift: 0, width: 1, is: 1, label: 'int' },
        { name: 'value', shift: 1, width: 63, payload: true },
      ],
    },
  ],
  singletons: [],
  blocks,
  walkable: true,
  // The minor collector zeroes the header of a block that it has moved, and puts the new reference in field 0.
  forwarding: { style: 'mark', mark: 0n },
  addresses: { heap: 0x7f40_0000_0000, static: 0x5600_0000_0000 },
  constants: { ...tags, No_scan_tag: 251, Val_unit: 1, Val_emptylist: 1, Val_false: 1, Val_true: 3 },
  unmodelled: ['closure', 'hash-table', 'weak', 'port', 'pointer', 'array', 'standard-object'],
  encode,
};

/** @type {import('object-layout').SchemeDefinition} */
export default { name: 'ocaml', summary: 'OCaml 4.13', bits: [64], describe: () => scheme };
