import { type BitField, fixnumImmediate, type Immediate, type Scheme, type Singleton } from '../../src/plugin.js';
import { type Build, references, typeByte } from '../lisp/build.js';
import { blocks } from './blocks.js';
import { cName, type SbclBuild } from './build.js';
import { dialect } from './dialect.js';
import { SbclEncoding } from './encode.js';
import { instancesOf } from './instances.js';
import { runtimeBlocks } from './runtime-blocks.js';

function immediates(build: Build): Immediate[] {
  const { bits } = build;
  const zero = (shift: number, width: number): BitField => ({ name: 'zero', shift, width, is: 0, label: 'zero' });
  const char: Immediate = {
    type: 'char',
    name: 'character',
    bits: [
      typeByte(build, 'character'),
      { name: 'code point', shift: 8, width: 21, payload: true },
      zero(29, bits - 29),
    ],
  };
  const single: Immediate = {
    type: 'single-float',
    bits: [typeByte(build, 'single-float'), zero(8, 24), { name: 'IEEE single', shift: 32, width: 32, payload: true }],
  };
  return [fixnumImmediate(bits, build.fixnumBits), char, ...(build.immediateSingleFloat ? [single] : [])];
}

/** Where the simulator keeps layouts. They must be below 4 GiB, and clear of NIL and T. */
function simulatedStatic({ architecture, nil }: SbclBuild): number {
  if (architecture === 'x86') return 0x0110_1000;
  return nil >> 20n === 0x501n ? 0x5020_0000 : 0x5010_0000;
}

export function describe(build: SbclBuild): Scheme {
  const { bits } = build;
  const instances = instancesOf(build);
  const marker = BigInt(build.typeCodes['unbound-marker']);
  const unboundWords = build.unboundMarkerFromNil ? [(build.nil & ~0xffn) | marker, marker] : [marker];
  const unbound = (word: bigint): Singleton => ({
    name: 'unbound',
    word,
    bits: [typeByte(build, 'unbound-marker'), { name: 'ignored', shift: 8, width: bits - 8, label: 'ignored' }],
  });
  const encoding = new SbclEncoding(build, instances, unboundWords[0]);
  const tagBits = Math.log2(bits / 4);
  return {
    bits,
    architecture: build.architecture,
    alignment: bits / 4,
    dialect,
    tagBits,
    references: references(build),
    immediates: immediates(build),
    singletons: [
      { name: 'empty', word: build.nil, constant: 'NIL' },
      { name: 'true', word: build.t, constant: 'LISP_T' },
      ...unboundWords.map(unbound),
    ],
    blocks: [...blocks(build, instances), ...runtimeBlocks(build)],
    walkable: true,
    forwarding: { style: 'mark', mark: 1n, constant: 'FORWARDING_HEADER' },
    addresses: { heap: build.dynamicSpace, static: simulatedStatic(build) },
    constants: {
      N_WORD_BYTES: bits / 8,
      N_LOWTAG_BITS: tagBits,
      LOWTAG_MASK: 2 ** tagBits - 1,
      N_FIXNUM_TAG_BITS: build.fixnumBits,
      N_WIDETAG_BITS: 8,
      WIDETAG_MASK: 255,
      INSTANCE_LENGTH_SHIFT: build.instanceLengthShift,
      ...Object.fromEntries(Object.entries(build.typeCodes).map(([name, code]) => [cName(`${name}-widetag`), code])),
    },
    encode: (value) => encoding.encode(value),
  };
}
