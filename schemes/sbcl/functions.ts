/** Closures, functions and the code objects that they lie in. */
import { type BitField, type Block, type Field, type HeapObject, type Memory, opaque } from '../../src/plugin.js';
import { header, offset, slot, wordsField } from '../lisp/build.js';
import { closureTitle } from '../lisp/hints.js';
import { hasWideHeaders, type SbclBuild } from './build.js';
import { codeAsides, decodeFunction } from './function-names.js';
import { layoutBits } from './instances.js';

/** For a memory whose code calls functions through a linkage table: the names that a code object is linked to. */
export const linkedNames = new WeakMap<Memory, (code: HeapObject) => number[]>();

/** A code object's boxed words before its constants, the header included. */
export function codeHeadWords({ slots }: SbclBuild): number {
  return 1 + slots.code.length;
}

/** A function's header counts words in 15 bits, and may hold a layout too. */
export function functionHeader(build: SbclBuild, type: string, counts: number): Field {
  return header(build, type, [
    wordsField({ counts }, 15),
    { name: 'flags', shift: 23, width: 9 },
    ...layoutBits(build),
  ]);
}

/** The collector traces a closure's padding, and `set-closure-name` keeps a name there if there is any. */
function nameInPadding({ model, memory, address, size, count, shape }: HeapObject): number[] {
  const end = shape.headBytes + count * model.wordBytes;
  const name = end < size ? model.referenceIn(memory, address + end) : undefined;
  return name === undefined ? [] : [name];
}

function closureBlock(build: SbclBuild): Block {
  const tag = build.lowtags.function;
  const plain = slot('entry point', 'closure-fun', undefined, 'descriptor');
  const entry: Field = build.closureHoldsEntryPoint
    ? { ...plain, kind: 'address', into: { tag, offset: build.bits / 4 } }
    : plain;
  return {
    type: 'closure',
    tag,
    fields: [functionHeader(build, 'closure', 1), entry],
    elements: { name: 'free variable', kind: 'value', constants: offset('closure-info') },
    implied: [{ name: 'name', targets: nameInPadding }],
    decode: (object) => opaque('closure', object.children()),
    title: closureTitle,
  };
}

function codeBlock(build: SbclBuild): Block {
  const wordBytes = build.bits / 8;
  const totalWords: BitField[] = hasWideHeaders(build)
    ? [
        { name: 'flags', shift: 8, width: 24 },
        { name: 'total words', shift: 32, width: 32 },
      ]
    : [
        { name: 'total words', shift: 8, width: 22 },
        { name: 'flags', shift: 30, width: 2 },
      ];
  const fieldOf = (name: string): Field =>
    name === 'boxed-size'
      ? { name: 'boxed bytes', kind: 'raw', role: 'length', constants: offset('code-boxed-size') }
      : slot(name.replace('-', ' '), `code-${name}`, 0, 'descriptor');
  return {
    type: 'code',
    name: 'code-header',
    tag: build.lowtags.other,
    fields: [header(build, 'code-header', totalWords), ...build.slots.code.map(fieldOf)],
    elements: {
      name: 'constant',
      kind: 'value',
      count: ({ memory, address }) =>
        Math.floor((memory.low(address + wordBytes) >>> 0) / wordBytes) - codeHeadWords(build),
      constants: offset('code-constants'),
    },
    rest: { name: 'instructions', size: (object) => object.bits('total words') * wordBytes, wordsIn: 'total words' },
    implied: [{ name: 'a call', targets: (code) => linkedNames.get(code.memory)?.(code) ?? [] }],
    asides: codeAsides,
  };
}

export function functionBlocks(build: SbclBuild): Block[] {
  const distance: BitField = {
    name: 'distance',
    shift: 8,
    width: 24,
    label: (n) => `${n} words back to its code object`,
  };
  return [
    closureBlock(build),
    {
      type: 'function',
      name: 'simple-fun',
      tag: build.lowtags.function,
      runtimeObject: true,
      fields: [
        header(build, 'simple-fun', [distance, ...layoutBits(build)]),
        { name: 'self', kind: 'raw', constants: offset('simple-fun-self') },
      ],
      enclosing: (object) => object.address - (object.bits('distance') * build.bits) / 8 + build.lowtags.other,
      decode: decodeFunction,
    },
    codeBlock(build),
  ];
}
