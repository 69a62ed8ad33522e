import type { Weakness } from '../../src/plugin.js';
import {
  type BitField,
  type Block,
  constant,
  type Decoded,
  EMPTY,
  type Field,
  type HeapObject,
  opaque,
  paddingField,
  symbol,
  TRUE,
} from '../../src/plugin.js';
import { arrayBlock, arraySlot, simpleVector, vectorBlocks } from '../lisp/arrays.js';
import { header, offset, slot, wordsField } from '../lisp/build.js';
import { closureTitle } from '../lisp/hints.js';
import { slotIndex, slotNamed } from '../lisp/image.js';
import { Instances } from '../lisp/instances.js';
import { consBlock, fixedBlock, numberBlocks } from '../lisp/numbers.js';
import type { RawType } from '../lisp/raw-numbers.js';
import { symbolIn } from '../lisp/symbols.js';
import { build, NIL, T } from './build.js';

/** A signed word has no raw form. */
const RAW_NAMES: Readonly<Partial<Record<RawType, string>>> = {
  word: 'UNSIGNED-BYTE',
  single: 'SINGLE-FLOAT',
  double: 'DOUBLE-FLOAT',
  'complex single': 'COMPLEX-SINGLE-FLOAT',
  'complex double': 'COMPLEX-DOUBLE-FLOAT',
};
const RAW_TYPES = Object.keys(RAW_NAMES) as RawType[];

export const instances = new Instances(build, {
  fields: [
    header(build, 'instance-header', [wordsField({ counts: 1 }, 24)]),
    slot('layout', 'instance-slots', undefined, 'descriptor'),
  ],
  layoutField: 'layout',
  layout: { name: 'LAYOUT', length: 15, slots: { class: 8, description: 13 } },
  // PCL's wrapper includes LAYOUT, which comes after T, INSTANCE and STRUCTURE-OBJECT.
  ancestors: { slot: 10, layoutDepth: 3 },
  class: { name: 'STRUCTURE-CLASS', length: 11, slots: { name: 2 } },
  description: { name: 'DEFSTRUCT-DESCRIPTION', length: 21, slots: { slots: 9 } },
  slotDescription: { name: 'DEFSTRUCT-SLOT-DESCRIPTION', length: 7, slots: { name: 0, index: 1 } },
  // Slot 5 is the raw type, which is T for an ordinary slot.
  elementOf: (read) => (read(5) === Number(T) ? (read(1) >> build.fixnumBits) - 1 : undefined),
  describeSlot: (index, type) =>
    type === 'value' ? { 1: index + 1, 5: TRUE } : { 1: index, 5: symbol(RAW_NAMES[type] ?? '') },
  rawTypes: RAW_TYPES,
  rawVector: {
    block: 'simple-array-unsigned-byte-32',
    slotOf: (read, textAt) => ({
      index: read(1) >> build.fixnumBits,
      type: RAW_TYPES.find((type) => RAW_NAMES[type] === textAt(5)) ?? 'word',
    }),
  },
  // Each instance of a class gets the next number as its hash.
  afterSlotVector: [0],
  package: { name: 'PACKAGE', length: 11, slots: { name: 1 } },
});

/** A function's machine code starts this far into its block, and a closure points there. */
export const FUNCTION_CODE_BYTES = 24;
/** A code object's boxed words before its constants, the header included. */
export const CODE_HEAD_WORDS = 5;

const WEAKNESSES: readonly Weakness[] = ['key', 'value', 'key-and-value', 'key-or-value'];

function decodeSymbol(object: HeapObject): Decoded | undefined {
  const name = object.text();
  const home = object.follow('package');
  const homeName = home?.shape.type === 'package' ? home.follow(1)?.text() : undefined;
  if (name === undefined || object.word('package') === NIL)
    return name === undefined ? undefined : symbol(name, 'uninterned');
  return symbolIn(homeName, name);
}

export function closureBlock(name: string, type = 'closure'): Block {
  return {
    type,
    name,
    tag: build.lowtags.function,
    fields: [
      header(build, name, [wordsField({ counts: 1 }, 24)]),
      {
        name: 'entry point',
        kind: 'address',
        role: 'descriptor',
        into: { tag: build.lowtags.function, offset: FUNCTION_CODE_BYTES },
        constants: offset('closure-function'),
      },
    ],
    elements: { name: 'free variable', kind: 'value', constants: offset('closure-info') },
    decode: (object) => opaque(type, type === 'closure' ? object.children() : []),
    title: type === 'closure' ? closureTitle : undefined,
  };
}

export function functionBlock(name: string): Block {
  const distance: BitField = {
    name: 'distance',
    shift: 8,
    width: 24,
    label: (n) => `${n} words back to its code object`,
  };
  return {
    type: 'function',
    name,
    tag: build.lowtags.function,
    runtimeObject: true,
    fields: [
      header(build, name, [distance]),
      { name: 'self', kind: 'raw', constants: offset('function-self') },
      ...['next', 'name', 'arglist', 'type'].map((field) => slot(field, `function-${field}`, EMPTY)),
    ],
    enclosing: (object) => object.address - object.bits('distance') * 4 + build.lowtags.other,
    decode: (object) => opaque(`function ${object.follow('name')?.text() ?? ''}`.trim()),
  };
}

/** A table's key/value vector starts with the table, whose `weak-p` is NIL, T or a keyword. */
function weakness(vector: HeapObject): Weakness | undefined {
  const table = vector.count > 0 ? vector.follow(0) : undefined;
  const index = table?.shape.type === 'struct' ? slotIndex(table, 'WEAK-P') : undefined;
  if (table === undefined || index === undefined || table.word(index) === NIL) return undefined;
  return WEAKNESSES.find((kind) => kind.toUpperCase() === slotNamed(table, 'WEAK-P')?.text()) ?? 'key';
}

export function blocks(): Block[] {
  const unused: BitField[] = [{ name: 'data', shift: 8, width: 24, label: 'data, 0 in an ordinary vector' }];
  const hashing: BitField[] = [
    { name: 'must rehash', shift: 8, width: 1 },
    { name: 'hashing', shift: 9, width: 1, is: 1 },
    { name: 'data', shift: 10, width: 22, label: 'data 2 is valid hashing, 3 is must rehash' },
  ];
  const arrayFields: Field[] = [
    arraySlot('fill pointer p', EMPTY),
    arraySlot('elements'),
    arraySlot('data'),
    arraySlot('displacement'),
    arraySlot('displaced p', EMPTY),
  ];
  const arrays = ['simple-array', 'complex-vector', 'complex-array', 'complex-string', 'complex-bit-vector'];
  const hashElementName = (_: HeapObject, i: number): string =>
    i < 2 ? ['table', 'empty marker'][i] : `${i % 2 ? 'value' : 'key'} ${i >> 1}`;
  return [
    consBlock(build),
    simpleVector(
      build,
      'hash-vector',
      'kv-vector',
      hashing,
      { name: 'slot', kind: 'value', firstKey: 2, nameOf: hashElementName, weakness },
      'simple-vector',
    ),
    ...vectorBlocks(build, unused),
    simpleVector(build, 'string', 'simple-string', unused, {
      name: 'char',
      kind: 'raw',
      bits: 16,
      terminator: 1,
      text: { encoding: 'utf16' },
    }),
    ...arrays.map((name) => arrayBlock(build, name, [wordsField({ counts: 6 }, 24)], arrayFields)),
    {
      ...fixedBlock(
        build,
        'symbol',
        'symbol',
        [
          slot('value', 'symbol-value', constant('unbound')),
          // Minus one stands for a hash that nothing has asked for yet.
          slot('hash', 'symbol-hash', -1),
          slot('plist', 'symbol-plist', EMPTY),
          slot('name', 'symbol-name'),
          slot('package', 'symbol-package', EMPTY),
        ],
        'symbol-header',
      ),
      decode: decodeSymbol,
    },
    ...numberBlocks(build),
    ...instances.blocks(),
    fixedBlock(build, 'weak', 'weak-pointer', [
      { name: 'target', kind: 'weak', broken: { target: NIL, broken: T }, constants: offset('weak-pointer-value') },
      slot('broken', 'weak-pointer-broken', EMPTY, 'descriptor'),
      slot('mark bit', 'weak-pointer-mark-bit', EMPTY, 'descriptor'),
      { ...paddingField('next'), role: 'descriptor', constants: offset('weak-pointer-next') },
    ]),
    closureBlock('closure-header'),
    functionBlock('function-header'),
    {
      type: 'code',
      name: 'code-header',
      tag: build.lowtags.other,
      fields: [
        header(build, 'code-header', [{ name: 'boxed words', shift: 8, width: 24, counts: CODE_HEAD_WORDS }]),
        slot('code words', 'code-code-size', 0, 'length'),
        slot('entry points', 'code-entry-points', EMPTY, 'descriptor'),
        slot('debug info', 'code-debug-info', EMPTY, 'descriptor'),
        slot('trace table', 'code-trace-table-offset', 0, 'descriptor'),
      ],
      elements: { name: 'constant', kind: 'value', constants: offset('code-constants') },
      rest: {
        name: 'instructions',
        size: (object) => (CODE_HEAD_WORDS + object.count) * 4 + object.memory.number(object.slot('code words')),
      },
    },
  ];
}
