/** Blocks that only a running SBCL makes. They are met in its cores. */
import { type Block, type Field, type HeapObject, opaque } from '../../src/plugin.js';
import { simpleVector } from '../lisp/arrays.js';
import { header, offset, slot } from '../lisp/build.js';
import { fdefnHints } from '../lisp/hints.js';
import { fixedBlock } from '../lisp/numbers.js';
import { decodeFdefn } from '../lisp/symbols.js';
import { vectorHeader } from './array-headers.js';
import type { SbclBuild } from './build.js';
import { codeHeadWords, functionHeader } from './functions.js';

const raw = (name: string, stem: string): Field => ({ name, kind: 'raw', constants: offset(stem) });

/** A generic function is one. On x86-64 it holds the machine code that jumps to its function. */
function funcallableInstance(build: SbclBuild): Block {
  const fields = build.slots['funcallable-instance'].map((name): Field => {
    const stem = `funcallable-instance-${name}`;
    if (name === 'trampoline' || name.startsWith('instword'))
      return raw(name.replace('instword', 'instructions '), stem);
    return slot(name, stem, undefined, name === 'layout' ? 'descriptor' : undefined);
  });
  return {
    type: 'funcallable-instance',
    tag: build.lowtags.function,
    fields: [functionHeader(build, 'funcallable-instance', fields.length), ...fields],
    elements: { name: 'slot', kind: 'value', constants: offset('funcallable-instance-info') },
  };
}

/** A call jumps to the entry point. For a closure or a generic function, that may be in a trampoline of its own. */
function calledThrough(build: SbclBuild, fdefn: HeapObject): number[] {
  const { model, memory } = fdefn;
  const entry = memory.number(fdefn.slot('entry point'));
  const called = entry - 2 * model.wordBytes + build.lowtags.function;
  if (entry % model.scheme.alignment !== 0 || called === Number(fdefn.word('function'))) return [];
  // A trampoline is a function, or bare instructions in a code object with no constants.
  const code = entry - codeHeadWords(build) * model.wordBytes;
  const isBare = memory.covers(code, 4) && (memory.low(code) & 0xff) === build.typeCodes['code-header'];
  return [isBare ? code + build.lowtags.other : called];
}

function fdefnBlock(build: SbclBuild): Block {
  const fields = build.slots.fdefn.map((name) => {
    if (name === 'name' || name === 'fun') return slot(name === 'fun' ? 'function' : name, `fdefn-${name}`);
    return raw(name === 'raw-addr' ? 'entry point' : name, `fdefn-${name}`);
  });
  return {
    type: 'fdefn',
    tag: build.lowtags.other,
    // Its size is fixed, which frees the header for other uses, such as a jump instruction.
    fields: [header(build, 'fdefn', [{ name: 'data', shift: 8, width: build.bits - 8 }]), ...fields],
    implied: build.slots.fdefn.includes('raw-addr')
      ? [{ name: 'entry point', targets: (fdefn) => calledThrough(build, fdefn) }]
      : undefined,
    decode: decodeFdefn,
    ...fdefnHints,
  };
}

function simdPack(build: SbclBuild, name: string): Block {
  const fieldOf = (word: string): Field =>
    word === 'tag' ? slot('tag', `${name}-tag`, 0, 'descriptor') : raw(word.replace('-', ' '), `${name}-${word}`);
  return fixedBlock(build, 'simd-pack', name, build.slots[name].map(fieldOf));
}

export function runtimeBlocks(build: SbclBuild): Block[] {
  const packs = Object.keys(build.slots).filter((name) => name.startsWith('simd') && name in build.typeCodes);
  return [
    fixedBlock(build, 'value-cell', 'value-cell', [slot('value', 'value-cell-value')]),
    fdefnBlock(build),
    funcallableInstance(build),
    {
      ...simpleVector(build, 'empty-array', 'simple-array-nil', vectorHeader(build), {
        name: 'element',
        kind: 'raw',
        bits: 0,
      }),
      decode: ({ count }) => opaque(`array of ${count} of type nil`),
    },
    ...packs.map((name) => simdPack(build, name)),
  ];
}
