/** Blocks that only a running CMUCL makes. They are met in its cores. */
import { type Block, type Field, floatField, opaque, paddingField } from '../../src/plugin.js';
import { offset, slot } from '../lisp/build.js';
import { fdefnHints } from '../lisp/hints.js';
import { fixedBlock } from '../lisp/numbers.js';
import { decodeFdefn } from '../lisp/symbols.js';
import { closureBlock, functionBlock } from './blocks.js';
import { build } from './build.js';

const raw = (name: string, stem: string): Field => ({ name, kind: 'raw', constants: offset(stem) });

/** A number whose parts are each the sum of two doubles. */
function doubleDouble(name: string, parts: readonly string[]): Block {
  const fields = parts.map((part) => ({ ...floatField(part, 'double'), constants: offset(`${name}-${part}`) }));
  return {
    ...fixedBlock(build, name, name, [paddingField('filler'), ...fields]),
    decode: (object) =>
      opaque(
        name,
        parts.map((part) => object.rawNumber(part)),
      ),
  };
}

export function runtimeBlocks(): Block[] {
  return [
    functionBlock('closure-function-header'),
    closureBlock('funcallable-instance-header', 'funcallable-instance'),
    closureBlock('byte-code-function', 'funcallable-instance'),
    closureBlock('byte-code-closure', 'funcallable-instance'),
    fixedBlock(build, 'value-cell', 'value-cell-header', [slot('value', 'value-cell-value')]),
    {
      ...fixedBlock(build, 'fdefn', 'fdefn', [
        slot('name', 'fdefn-name'),
        slot('function', 'fdefn-function'),
        raw('entry point', 'fdefn-raw-addr'),
      ]),
      decode: decodeFdefn,
      ...fdefnHints,
    },
    fixedBlock(build, 'scavenger-hook', 'scavenger-hook', [
      slot('value', 'scavenger-hook-value'),
      slot('function', 'scavenger-hook-function'),
      raw('next', 'scavenger-hook-next'),
    ]),
    doubleDouble('double-double-float', ['hi', 'lo']),
    doubleDouble('complex-double-double-float', ['real-hi', 'real-lo', 'imag-hi', 'imag-lo']),
  ];
}
