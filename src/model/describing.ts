/** Short ways to write the parts of a description that most schemes have. */
import type { Bits } from '../memory/word.js';
import type { BitField, Field, Immediate } from './scheme.js';

/** A fixnum with `tagBits` low bits that hold `tag`. */
export function fixnumImmediate(bits: Bits, tagBits: number, tag = 0): Immediate {
  return {
    type: 'fixnum',
    bits: [
      { name: 'tag', shift: 0, width: tagBits, is: tag, label: 'fixnum' },
      { name: 'value', shift: tagBits, width: bits - tagBits, payload: true },
    ],
  };
}

/** A word that holds the block's element count as a fixnum with tag 0. */
export function lengthField(bits: Bits, tagBits: number, label?: BitField['label']): Field {
  return {
    name: 'length',
    kind: 'raw',
    role: 'length',
    bits: [
      { name: 'tag', shift: 0, width: tagBits, is: 0, label: 'fixnum' },
      { name: 'length', shift: tagBits, width: bits - tagBits, counts: 0, label },
    ],
  };
}

/** A raw word of the block's type and flags. The bits with `is` recognise the block, if this is its first word. */
export function headerField(...bits: BitField[]): Field {
  return { name: 'header', kind: 'raw', role: 'header', bits };
}

export function valueField(name: string, initial?: Field['initial']): Field {
  return { name, kind: 'value', initial };
}

export function floatField(name: string, float: 'single' | 'double'): Field {
  return { name, kind: 'raw', float };
}

export function paddingField(name = 'padding'): Field {
  return { name, kind: 'raw', role: 'padding' };
}
