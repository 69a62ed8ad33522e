import type { CollectorTraits, Remedies } from '../../src/plugin.js';

export const lispTraits: CollectorTraits = {
  conservativeStack: true,
  scansStatic: true,
  zeroesMemory: true,
  checksRange: true,
  dispatchesOnSlots: true,
};

export const lispRemedies: Partial<Remedies> = {
  rawBits: 'store a fixnum, box the bits in a SAP, or use an unboxed vector such as (unsigned-byte 32)',
};
