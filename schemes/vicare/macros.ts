import type { Bits } from '../../src/plugin.js';

/** The macros of the manual's C examples. They use the header's own constants, and need no typedef. */
export function cMacros(bits: Bits): Record<string, string> {
  const signed = bits === 64 ? 'long' : 'int';
  const word = `unsigned ${signed}`;
  return {
    'IK_REF(x, n)': `(((${word} *)((unsigned long)(x) + (long)(n)))[0])`,
    'IK_FIX(n)': `((${word})(n) << fx_shift)`,
    'IK_UNFIX(x)': `((${signed})(x) >> fx_shift)`,
    'IK_ALIGN(n)': '(((n) + IK_ALIGN_SIZE - 1) / IK_ALIGN_SIZE * IK_ALIGN_SIZE)',
    'IK_TAGOF(x)': '((int)(x) & 7)',
    'IK_CAR(x)': 'IK_REF(x, off_car)',
    'IK_CDR(x)': 'IK_REF(x, off_cdr)',
    'IK_ITEM(x, i)': 'IK_REF(x, off_vector_data + (i) * wordsize)',
    'IK_FIELD(x, i)': 'IK_REF(x, off_record_data + (i) * wordsize)',
    'IK_VECTOR_LENGTH_FX(x)': 'IK_REF(x, off_vector_length)',
    'IK_VECTOR_LENGTH(x)': 'IK_UNFIX(IK_VECTOR_LENGTH_FX(x))',
  };
}
