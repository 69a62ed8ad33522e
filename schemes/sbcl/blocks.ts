import {
  type BitField,
  type Block,
  type Elements,
  EMPTY,
  type Field,
  type HeapObject,
  type Weakness,
} from '../../src/plugin.js';
import { arrayBlock, arraySlot, simpleVector, vectorBlocks } from '../lisp/arrays.js';
import { header, offset } from '../lisp/build.js';
import { slotIndex } from '../lisp/image.js';
import type { Instances } from '../lisp/instances.js';
import { consBlock, fixedBlock, numberBlocks } from '../lisp/numbers.js';
import { arrayHeader, vectorHeader } from './array-headers.js';
import { hasWideHeaders, type SbclBuild } from './build.js';
import { functionBlocks } from './functions.js';
import { instanceBlocks } from './instances.js';
import { symbolBlock } from './symbols.js';

/** By the two bits that a table's flags have for it. */
const WEAKNESSES: readonly Weakness[] = ['key-and-value', 'key', 'value', 'key-or-value'];
const BASE_STRING = { block: 'simple-base-string', below: 128, change: "coerce them to 'simple-base-string" };
const ARRAYS = [
  'simple-array',
  'complex-vector',
  'complex-array',
  'complex-base-string',
  'complex-character-string',
  'complex-bit-vector',
  'complex-vector-nil',
];

/** What is left between objects that did not move. */
export function fillerWords(build: SbclBuild): BitField {
  if (!build.fillerCountsItself) return { name: 'words', shift: 8, width: 24, counts: 0 };
  return hasWideHeaders(build)
    ? { name: 'total words', shift: 32, width: 32, counts: 1 }
    : { name: 'total words', shift: 8, width: 24, counts: 1 };
}

function fillerBlock(build: SbclBuild): Block {
  const words = fillerWords(build);
  return {
    type: 'filler',
    tag: build.lowtags.other,
    fields: [header(build, 'filler', [...(words.shift > 8 ? [{ name: 'unused', shift: 8, width: 24 }] : []), words])],
    elements: { name: 'word', kind: 'raw' },
  };
}

function isWeak({ arrayFlagsShift }: SbclBuild, { memory, address }: HeapObject): boolean {
  return ((memory.low(address) >> arrayFlagsShift) & 1) === 1;
}

/** A weak table's vector ends with the table. Where that cannot be read, no entry is taken to be kept. */
function tableWeakness(build: SbclBuild, vector: HeapObject): Weakness | undefined {
  if (!isWeak(build, vector) || vector.count === 0) return undefined;
  const table = vector.follow(vector.count - 1);
  const index = table?.shape.type === 'struct' ? slotIndex(table, 'FLAGS') : undefined;
  if (table === undefined || index === undefined) return 'key-and-value';
  const isRaw = table.shape.block.elements?.rawAmong?.(table)?.(index);
  return WEAKNESSES[
    (table.memory.low(table.slot(index)) >> (build.weaknessShift + (isRaw ? 0 : build.fixnumBits))) & 3
  ];
}

function hashElementName({ count }: HeapObject, index: number): string {
  if (index < 2) return ['high-water mark', 'rehash flag'][index];
  return index === count - 1 ? 'supplement' : `${index % 2 ? 'value' : 'key'} ${index >> 1}`;
}

function vectors(build: SbclBuild): Block[] {
  const plain = vectorHeader(build);
  const string = (
    name: string,
    elements: Pick<NonNullable<Block['elements']>, 'bits' | 'text' | 'terminator'>,
  ): Block[] =>
    build.typeCodes[name] === undefined
      ? []
      : [simpleVector(build, 'string', name, plain, { name: 'char', kind: 'raw', ...elements })];
  const entries: Elements = {
    name: 'slot',
    kind: 'value',
    firstKey: 2,
    nameOf: hashElementName,
    weakness: (vector) => tableWeakness(build, vector),
  };
  return [
    {
      ...simpleVector(build, 'hash-vector', 'kv-vector', vectorHeader(build, 1), entries, 'simple-vector'),
      isRegular: (vector) => !isWeak(build, vector),
    },
    ...vectorBlocks(build, plain, (vector) => isWeak(build, vector)),
    ...string('simple-character-string', {
      bits: 32,
      terminator: Number(build.terminatedWideStrings),
      text: { encoding: 'utf32' },
    }).map((block) => ({ ...block, narrower: BASE_STRING })),
    ...string('simple-base-string', { bits: 8, terminator: 1, text: { encoding: 'latin1' } }),
  ];
}

function arrays(build: SbclBuild): Block[] {
  const fields = [
    ...(build.arrayRankShift === undefined ? [arraySlot('fill pointer p', EMPTY)] : []),
    arraySlot('elements'),
    arraySlot('data'),
    arraySlot('displacement'),
    arraySlot('displaced p', EMPTY),
    arraySlot('displaced from', EMPTY),
  ];
  const bits = arrayHeader(build);
  return ARRAYS.filter((name) => name in build.typeCodes).map((name) => arrayBlock(build, name, bits, fields));
}

function weakBlocks(build: SbclBuild): Block[] {
  const broken = { target: BigInt(build.typeCodes['unbound-marker']) };
  const fieldOf = (name: string): Field =>
    name === 'value'
      ? { name: 'target', kind: 'weak', broken, constants: offset('weak-pointer-value') }
      : { name, kind: 'raw', role: 'descriptor', constants: offset(`weak-pointer-${name}`) };
  const pointer = fixedBlock(build, 'weak', 'weak-pointer', build.slots['weak-pointer'].map(fieldOf));
  if (!build.weakVectorIsWeakPointer) return [pointer];
  const noWords = [{ name: 'words', shift: 8, width: 8, is: 0 }];
  const elements: Elements = { name: 'slot', kind: 'value', weakness: () => 'all' };
  return [simpleVector(build, 'weak-vector', 'weak-vector', noWords, elements, 'weak-pointer'), pointer];
}

export function blocks(build: SbclBuild, instances: Instances): Block[] {
  return [
    consBlock(build),
    ...vectors(build),
    ...arrays(build),
    symbolBlock(build),
    ...numberBlocks(build),
    ...instanceBlocks(build, instances),
    ...weakBlocks(build),
    ...functionBlocks(build),
    fillerBlock(build),
  ];
}
