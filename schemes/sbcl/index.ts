import {
  type BitField,
  type Bits,
  fixnumImmediate,
  type Immediate,
  type Scheme,
  type SchemeDefinition,
  type Singleton,
} from '../../src/plugin.js';
import { type Build, references, typeByte } from '../lisp/build.js';
import { blocks } from './blocks.js';
import { gencgc } from './collector.js';
import { dialect } from './dialect.js';
import { SbclEncoding } from './encode.js';
import { instancesOf } from './instances.js';
import { buildOf, cName, releaseOf, releases } from './releases.js';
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
  return [fixnumImmediate(bits, build.fixnumBits), char, ...(bits === 64 ? [single] : [])];
}

function describe(bits: Bits, edition?: string): Scheme {
  const release = releaseOf(edition);
  const build = buildOf(release, bits);
  const instances = instancesOf(build);
  const marker = BigInt(build.typeCodes['unbound-marker']);
  // On 64 bits compiled code makes the marker from NIL's address, so it has two spellings with one low byte.
  const unboundWords = bits === 64 ? [(release.nil[bits] & ~0xffn) | marker, marker] : [marker];
  const unbound = (word: bigint): Singleton => ({
    name: 'unbound',
    word,
    bits: [typeByte(build, 'unbound-marker'), { name: 'ignored', shift: 8, width: bits - 8, label: 'ignored' }],
  });
  const encoding = new SbclEncoding(build, instances, unboundWords[0]);
  const tagBits = bits === 64 ? 4 : 3;
  return {
    bits,
    alignment: bits / 4,
    dialect,
    tagBits,
    references: references(build),
    immediates: immediates(build),
    singletons: [
      { name: 'empty', word: release.nil[bits], constant: 'NIL' },
      { name: 'true', word: release.t[bits], constant: 'LISP_T' },
      ...unboundWords.map(unbound),
    ],
    blocks: [...blocks(build, instances), ...runtimeBlocks(build)],
    walkable: true,
    forwarding: { style: 'mark', mark: 1n, constant: 'FORWARDING_HEADER' },
    addresses: bits === 64 ? { heap: 0x10_0000_0000, static: 0x5010_0000 } : { heap: 0x0900_0000, static: 0x0110_1000 },
    constants: {
      N_WORD_BYTES: bits / 8,
      N_LOWTAG_BITS: tagBits,
      LOWTAG_MASK: 2 ** tagBits - 1,
      N_FIXNUM_TAG_BITS: build.fixnumBits,
      N_WIDETAG_BITS: 8,
      WIDETAG_MASK: 255,
      INSTANCE_LENGTH_SHIFT: 10,
      ...Object.fromEntries(Object.entries(build.typeCodes).map(([name, code]) => [cName(`${name}-widetag`), code])),
    },
    encode: (value) => encoding.encode(value),
  };
}

export const sbcl: SchemeDefinition = {
  name: 'sbcl',
  summary: `SBCL ${releases[0].version} on x86-64 and x86`,
  bits: [64, 32],
  editions: Object.fromEntries(releases.slice(1).map(({ version }) => [version, `SBCL ${version}`])),
  describe,
  collectors: (bits, edition) => [gencgc(buildOf(releaseOf(edition), bits))],
  probe: async () => (await import('./probe.js')).probe,
  coreFormat: async () => (await import('./core.js')).coreFormat,
};
