import {
  type BitField,
  type Block,
  type Decoded,
  EMPTY,
  type Field,
  type HeapObject,
  type Memory,
  opaque,
  symbol,
} from '../../src/plugin.js';
import { arrayBlock, arraySlot, simpleVector, vectorBlocks } from '../lisp/arrays.js';
import { type Build, header, offset, slot, wordsField } from '../lisp/build.js';
import type { Instances } from '../lisp/instances.js';
import { consBlock, fixedBlock, numberBlocks } from '../lisp/numbers.js';
import { symbolIn } from '../lisp/symbols.js';
import { decodeFunction } from './function-names.js';
import { hashedInstance, layoutBits } from './instances.js';

/** A symbol names its package by number. These are fixed; any other package gets the next free one. */
export const packageIds = { none: 0, keyword: 2, user: 3 };
/** For a memory whose packages have been found: the name of the one with a number. */
export const packageNames = new WeakMap<Memory, (id: number | undefined) => string | undefined>();
/** A code object's boxed words before its constants, the header included. */
export const CODE_HEAD_WORDS = 4;

export function vectorHeader(build: Build, hashing?: 1): BitField[] {
  return [
    { name: 'rank', shift: 8, width: 8, label: 'rank - 1' },
    { name: 'weak', shift: 16, width: 1 },
    { name: 'address hashing', shift: 17, width: 1 },
    { name: 'hashing', shift: 18, width: 1, is: hashing },
    {
      name: 'flags',
      shift: 19,
      width: build.bits - 19,
      label: (n) => (n === 0n ? 'no other flags' : `flags 0x${(n << 19n).toString(16)}`),
    },
  ];
}

export function packageIdOf(symbol: HeapObject): number | undefined {
  return symbol.model.bits === 64 ? symbol.bits('package id') : symbol.fixnum('package id');
}

function decodeSymbol(object: HeapObject): Decoded | undefined {
  const [id, name] = [packageIdOf(object), object.text()];
  if (name === undefined) return undefined;
  if (id === packageIds.none) return symbol(name, 'uninterned');
  return symbolIn(id === packageIds.keyword ? 'KEYWORD' : packageNames.get(object.memory)?.(id), name);
}

function symbolBlock(build: Build): Block {
  const isCompact = build.bits === 64;
  const name: Field = {
    ...slot('name', 'symbol-name'),
    bits: isCompact
      ? [
          { name: 'name', shift: 0, width: 48, reference: true },
          { name: 'package id', shift: 48, width: 16 },
        ]
      : undefined,
  };
  const fields = [
    slot('hash', 'symbol-hash'),
    slot('value', 'symbol-value'),
    slot('fdefn', 'symbol-fdefn'),
    slot('info', 'symbol-info', EMPTY),
    name,
  ];
  const narrowFields = isCompact
    ? []
    : [slot('package id', 'symbol-package-id'), slot('tls index', 'symbol-tls-index')];
  const data = [
    wordsField({ initial: fields.length + narrowFields.length }, 8),
    { name: 'flags', shift: 16, width: 16 },
  ];
  const first = header(build, 'symbol', isCompact ? [...data, { name: 'tls index', shift: 32, width: 32 }] : data);
  return {
    type: 'symbol',
    tag: build.lowtags.other,
    fields: [first, ...fields, ...narrowFields],
    decode: decodeSymbol,
  };
}

/** A function's header counts words in 15 bits, and on 64 bits holds a layout too. */
export function functionHeader(build: Build, type: string, counts: number): Field {
  return header(build, type, [
    wordsField({ counts }, 15),
    { name: 'flags', shift: 23, width: 9 },
    ...layoutBits(build),
  ]);
}

function functionBlocks(build: Build): Block[] {
  const wordBytes = build.bits / 8;
  const tag = build.lowtags.function;
  const isWide = build.bits === 64;
  const totalWords: BitField[] = isWide
    ? [
        { name: 'flags', shift: 8, width: 24 },
        { name: 'total words', shift: 32, width: 32 },
      ]
    : [
        { name: 'total words', shift: 8, width: 22 },
        { name: 'flags', shift: 30, width: 2 },
      ];
  return [
    {
      type: 'closure',
      tag,
      fields: [
        functionHeader(build, 'closure', 1),
        {
          name: 'entry point',
          kind: 'address',
          role: 'descriptor',
          into: { tag, offset: 2 * wordBytes },
          constants: offset('closure-fun'),
        },
      ],
      elements: { name: 'free variable', kind: 'value', constants: offset('closure-info') },
      decode: (object) => opaque('closure', object.children()),
    },
    {
      type: 'function',
      name: 'simple-fun',
      tag,
      runtimeObject: true,
      fields: [
        header(build, 'simple-fun', [
          { name: 'distance', shift: 8, width: 24, label: (n) => `${n} words back to its code object` },
          ...layoutBits(build),
        ]),
        { name: 'self', kind: 'raw', constants: offset('simple-fun-self') },
      ],
      enclosing: (object) => object.address - object.bits('distance') * wordBytes + build.lowtags.other,
      decode: decodeFunction,
    },
    {
      type: 'code',
      name: 'code-header',
      tag: build.lowtags.other,
      fields: [
        header(build, 'code-header', totalWords),
        { name: 'boxed bytes', kind: 'raw', role: 'length', constants: offset('code-boxed-size') },
        slot('debug info', 'code-debug-info', 0, 'descriptor'),
        slot('fixups', 'code-fixups', 0, 'descriptor'),
      ],
      elements: {
        name: 'constant',
        kind: 'value',
        count: ({ memory, address }) =>
          Math.floor((memory.low(address + wordBytes) >>> 0) / wordBytes) - CODE_HEAD_WORDS,
        constants: offset('code-constants'),
      },
      rest: { name: 'instructions', size: (object) => object.bits('total words') * wordBytes },
    },
  ];
}

/** What is left between objects that did not move. Its count includes the header. */
export function fillerWords(build: Build): BitField {
  return build.bits === 64
    ? { name: 'total words', shift: 32, width: 32, counts: 1 }
    : { name: 'total words', shift: 8, width: 24, counts: 1 };
}

export function blocks(build: Build, instances: Instances): Block[] {
  const isWide = build.bits === 64;
  const plain = vectorHeader(build);
  const arrayHeader: BitField[] = [
    { name: 'rank', shift: 8, width: 8, counts: -1, label: (n) => `rank ${(n + 1n) & 0xffn}, less 1` },
    { name: 'flags', shift: 16, width: 7 },
    { name: 'has fill pointer', shift: 23, width: 1 },
    { name: 'gc bits', shift: 24, width: build.bits - 24 },
  ];
  const arrayFields = [
    arraySlot('elements'),
    arraySlot('data'),
    arraySlot('displacement'),
    arraySlot('displaced p', EMPTY),
    arraySlot('displaced from', EMPTY),
  ];
  const arrays = [
    'simple-array',
    'complex-vector',
    'complex-array',
    'complex-base-string',
    'complex-character-string',
    'complex-bit-vector',
  ];
  const hashElementName = ({ count }: HeapObject, i: number): string =>
    i < 2
      ? ['high-water mark', 'rehash flag'][i]
      : i === count - 1
        ? 'supplement'
        : `${i % 2 ? 'value' : 'key'} ${i >> 1}`;
  const [instance, ...runtimeObject] = instances.blocks();
  return [
    consBlock(build),
    simpleVector(
      build,
      'hash-vector',
      'kv-vector',
      vectorHeader(build, 1),
      { name: 'slot', kind: 'value', firstKey: 2, nameOf: hashElementName },
      'simple-vector',
    ),
    ...vectorBlocks(build, plain),
    simpleVector(build, 'string', 'simple-character-string', plain, {
      name: 'char',
      kind: 'raw',
      bits: 32,
      text: { encoding: 'utf32' },
    }),
    simpleVector(build, 'string', 'simple-base-string', plain, {
      name: 'char',
      kind: 'raw',
      bits: 8,
      terminator: 1,
      text: { encoding: 'latin1' },
    }),
    ...arrays.map((name) => arrayBlock(build, name, arrayHeader, arrayFields)),
    symbolBlock(build),
    ...numberBlocks(build),
    instance,
    ...runtimeObject,
    hashedInstance(build, instance),
    fixedBlock(build, 'weak', 'weak-pointer', [
      {
        name: 'target',
        kind: 'weak',
        broken: { target: BigInt(build.typeCodes['unbound-marker']) },
        constants: offset('weak-pointer-value'),
      },
      ...(isWide
        ? []
        : [{ name: 'next', kind: 'raw', role: 'descriptor', constants: offset('weak-pointer-next') } as const]),
    ]),
    ...functionBlocks(build),
    {
      type: 'filler',
      tag: build.lowtags.other,
      fields: [
        header(build, 'filler', [...(isWide ? [{ name: 'unused', shift: 8, width: 24 }] : []), fillerWords(build)]),
      ],
      elements: { name: 'word', kind: 'raw' },
    },
  ];
}
