import type { Bits, Field, Value } from '../../src/plugin.js';
import { offsets, secondaryTags } from './tags.js';

/** A value field whose constants are `disp_STEM` and `off_STEM`. */
export function slot(name: string, stem: string, initial?: Value, role?: Field['role']): Field {
  return { name, kind: 'value', initial, role, constants: offsets(stem) };
}

/** A first word that holds a secondary tag and nothing else. */
export function secondaryTag(bits: Bits, constant: keyof typeof secondaryTags, stem: string = constant): Field {
  return {
    name: 'tag',
    kind: 'raw',
    role: 'header',
    constants: offsets(stem),
    bits: [
      { name: 'secondary tag', shift: 0, width: 12, is: secondaryTags[constant], label: constant },
      { name: 'zero', shift: 12, width: bits - 12, is: 0, label: 'all zero' },
    ],
  };
}
