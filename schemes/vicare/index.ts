import {
  type Bits,
  type Encodable,
  isInteger,
  magnitudeDigits,
  recipe,
  type Scheme,
  type SchemeDefinition,
  text,
  type Value,
} from '../../src/plugin.js';
import { closure, code, codeBlocks, port } from './code.js';
import { vicareCollector } from './collector.js';
import { dataBlocks } from './data.js';
import { dialect } from './dialect.js';
import { hashTable } from './hash-table.js';
import { cMacros } from './macros.js';
import { runtimeBlocks } from './runtime-blocks.js';
import { descriptorEditions, Structs } from './structs.js';
import { immediates, references, singletons, tagConstants } from './tags.js';

function encode(value: Encodable, bits: Bits, structs: Structs): Value | undefined {
  if (isInteger(value))
    return recipe('bignum', { bits: { sign: Number(value < 0) }, elements: magnitudeDigits(value, bits / 8) });
  if (value.kind === 'struct') return structs.struct(value.name, value.fields, value.items);
  // A gensym's unique name is fixnum 0 until something asks for it.
  if (value.kind === 'symbol' && value.home === 'uninterned')
    return recipe('symbol', { fields: { name: text(value.name), 'unique name': 0 } });
  if (value.kind === 'complex' && !isInteger(value.real) && value.real.kind === 'float') {
    return recipe('cflonum', { fields: { real: value.real, imaginary: value.imaginary } });
  }
  if (value.kind !== 'request') return undefined;
  switch (value.type) {
    case 'struct':
      return structs.struct(value.name, value.fields, value.items);
    case 'record':
    case 'standard-object':
      return structs.record(value);
    case 'hash-table':
      return hashTable(structs, value);
    case 'struct-type':
      return structs.structType(value.name, value.fields);
    case 'code':
      return code(value.bytes, value.freeVariables);
    case 'closure':
      return closure(value.freeVariables, value.fill);
    case 'port':
      return port(structs);
    default:
      return undefined;
  }
}

function describe(bits: Bits, edition = 'default'): Scheme {
  const structs = new Structs(bits, descriptorEditions[edition]);
  return {
    bits,
    alignment: bits / 4,
    dialect,
    tagBits: 3,
    references,
    immediates: immediates(bits),
    singletons: singletons(bits),
    blocks: [...dataBlocks(bits), ...structs.blocks(), ...codeBlocks(bits), ...runtimeBlocks(bits)],
    walkable: false,
    forwarding: { style: 'mark', mark: -1n, constant: 'IK_FORWARD_PTR' },
    addresses: { heap: 0x1000_0000, static: 0x0800_0000 },
    constants: { ...tagConstants(bits), pair_size: bits / 4, rtd_size: structs.descriptorBytes },
    cMacros: cMacros(bits),
    encode: (value) => encode(value, bits, structs),
  };
}

export const vicare: SchemeDefinition = {
  name: 'vicare',
  summary: "Vicare with the manual's six-word struct type descriptor in its real order, as Ikarus",
  bits: [64, 32],
  editions: {
    '0.4': 'the last release: a seventh descriptor word for the destructor',
    manual: 'the descriptor as the manual lists it: length, then a symbol as name',
  },
  describe,
  collectors: () => [vicareCollector],
  crashes: {
    signs:
      /[Mm]apping\s\(0x|bytes\) failed:|vicare: error:|with fst=0x|frames did not match up|enough room for \d|argument with maximum length/,
    format: async () => (await import('./crash.js')).crashFormat,
  },
  sourceEndings: ['.scm', '.ss', '.sls', '.sps', '.sld'],
  sourceSigns: /^[^;\n]{0,200}?(?:#!(?:vicare|ikarus|r6rs)|\((?:vicare|ikarus|rnrs)(?:\)| \(6\)))/m,
  definitionReader: async () => (await import('./source.js')).readDefinitions,
  processFormat: async () => (await import('./process.js')).processFormat,
  probe: async () => (await import('./probe.js')).probe,
};
