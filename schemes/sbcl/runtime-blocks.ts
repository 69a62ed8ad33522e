/** Blocks that only a running SBCL makes. They are met in its cores. */
import { type Block, type Field, opaque } from '../../src/plugin.js';
import { simpleVector } from '../lisp/arrays.js';
import { type Build, header, offset, slot } from '../lisp/build.js';
import { fixedBlock } from '../lisp/numbers.js';
import { decodeFdefn } from '../lisp/symbols.js';
import { functionHeader, vectorHeader } from './blocks.js';

const raw = (name: string, stem: string): Field => ({ name, kind: 'raw', constants: offset(stem) });

/** A generic function is one. On 64 bits it holds the machine code that jumps to its function. */
function funcallableInstance(build: Build): Block {
  const between: Field[] =
    build.bits === 64
      ? [1, 2].map((n) => raw(`instructions ${n}`, `funcallable-instance-instword${n}`))
      : [slot('layout', 'funcallable-instance-layout', undefined, 'descriptor')];
  const fields = [
    raw('trampoline', 'funcallable-instance-trampoline'),
    ...between,
    slot('function', 'funcallable-instance-function'),
  ];
  return {
    type: 'funcallable-instance',
    tag: build.lowtags.function,
    fields: [functionHeader(build, 'funcallable-instance', fields.length), ...fields],
    elements: { name: 'slot', kind: 'value', constants: offset('funcallable-instance-info') },
  };
}

function simdPack(build: Build, name: string, words: readonly string[]): Block {
  const fields = words.map((word) => raw(word.replace('-', ' '), `${name}-${word}`));
  return fixedBlock(build, 'simd-pack', name, [slot('tag', `${name}-tag`, 0, 'descriptor'), ...fields]);
}

export function runtimeBlocks(build: Build): Block[] {
  return [
    fixedBlock(build, 'value-cell', 'value-cell', [slot('value', 'value-cell-value')]),
    {
      type: 'fdefn',
      tag: build.lowtags.other,
      fields: [
        // Its size is fixed, which frees the header for other uses, such as a jump instruction.
        header(build, 'fdefn', [{ name: 'data', shift: 8, width: build.bits - 8 }]),
        slot('name', 'fdefn-name'),
        slot('function', 'fdefn-fun'),
        raw('entry point', 'fdefn-raw-addr'),
      ],
      decode: decodeFdefn,
    },
    funcallableInstance(build),
    {
      ...simpleVector(build, 'empty-array', 'simple-array-nil', vectorHeader(build), {
        name: 'element',
        kind: 'raw',
        bits: 0,
      }),
      decode: ({ count }) => opaque(`array of ${count} of type nil`),
    },
    ...(build.typeCodes['simd-pack'] === undefined
      ? []
      : [
          simdPack(build, 'simd-pack', ['lo-value', 'hi-value']),
          simdPack(build, 'simd-pack-256', ['p0', 'p1', 'p2', 'p3']),
        ]),
  ];
}
