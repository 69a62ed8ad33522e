import type { Bits, Scheme, SchemeDefinition } from '../../src/plugin.js';
import { blocks } from './blocks.js';
import { chickenCollector } from './collector.js';
import { dialect } from './dialect.js';
import { encode } from './encode.js';
import { constants, immediates, singletons } from './tags.js';

const ALIGNMENT_HOLE_MARKER = 0xffff_fffen;

function describe(bits: Bits, edition?: string): Scheme {
  const isManual = edition === 'manual';
  return {
    bits,
    alignment: bits / 8,
    dialect,
    tagBits: 2,
    references: [{ name: 'block', tag: 0 }],
    immediates: immediates(bits),
    singletons: singletons(bits),
    blocks: blocks(bits, isManual),
    walkable: true,
    forwarding: { style: 'top-bit', halved: !isManual },
    hole: bits === 32 ? ALIGNMENT_HOLE_MARKER : undefined,
    addresses:
      bits === 64 ? { heap: 0x7f32_0000_0000, static: 0x55d0_c000_0000 } : { heap: 0x4000_0000, static: 0x0900_0000 },
    constants: constants(bits, !isManual),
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
  probe: async () => (await import('./probe.js')).probe,
};
