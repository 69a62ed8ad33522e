import type { Bits, Scheme, SchemeDefinition } from '../../src/plugin.js';
import { blocks } from './blocks.js';
import { builds } from './build.js';
import { chickenCollector } from './collector.js';
import { dialect } from './dialect.js';
import { encode } from './encode.js';
import { sizeMacros } from './sizes.js';
import { constants, immediates, singletons } from './tags.js';

const ALIGNMENT_HOLE_MARKER = 0xffff_fffen;

function describe(bits: Bits, edition?: string): Scheme {
  const isManual = edition === 'manual';
  const build = builds[bits];
  const described = blocks(bits, isManual);
  const sizes = sizeMacros(described, bits / 8);
  return {
    bits,
    alignment: bits / 8,
    dialect,
    tagBits: 2,
    references: [{ name: 'block', tag: 0 }],
    immediates: immediates(bits),
    singletons: singletons(bits),
    blocks: described,
    walkable: true,
    forwarding: { style: 'top-bit', halved: !isManual },
    hole: build.needsAlignmentHoles ? ALIGNMENT_HOLE_MARKER : undefined,
    addresses: build.addresses,
    constants: { ...constants(bits, !isManual), ...sizes.constants },
    macros: sizes.macros,
    encode: (value) => encode(value, bits, isManual),
  };
}

export const chicken: SchemeDefinition = {
  name: 'chicken',
  summary: 'CHICKEN 5.3',
  bits: [64, 32],
  editions: {
    manual: 'the old manual: two-slot symbols, no bignums, ratios or complex numbers, the old forwarding word',
  },
  describe,
  collectors: () => [chickenCollector],
  crashes: {
    signs:
      /\[panic\]|\[GC\]\s|out of memory - |Error: (?:segmentation violation|\(apply\) stack overflow)|Call history:/,
    format: async () => (await import('./crash.js')).crashFormat,
  },
  sourceSigns:
    /^[^;\n]{0,200}?(?:\(chicken [a-z][a-z -]{0,40}\)|\bchicken\.[a-z]+[\s)]|\(import[^;\n()]{0,200}\s(?:chicken|defstruct)[\s)]|\((?:define-record|require-extension|foreign-lambda\*?|foreign-declare)\s|\(declare\s+\((?:unit|uses)\s)|^\(use\s/m,
  definitionReader: async () => (await import('./source.js')).readDefinitions,
  processFormat: async () => (await import('./process.js')).processFormat,
  probe: async () => (await import('./probe.js')).probe,
};
