import type { Build } from '../lisp/build.js';

/** Codes start at 10 and step by 4, so a header's low tag alternates between 010 and 110. This is the Unicode, SSE2 build. */
const TYPES = `bignum ratio single-float double-float double-double-float complex complex-single-float
  complex-double-float complex-double-double-float simple-array simple-string simple-bit-vector simple-vector
  simple-array-unsigned-byte-2 simple-array-unsigned-byte-4 simple-array-unsigned-byte-8 simple-array-unsigned-byte-16
  simple-array-unsigned-byte-32 simple-array-signed-byte-8 simple-array-signed-byte-16 simple-array-signed-byte-30
  simple-array-signed-byte-32 simple-array-single-float simple-array-double-float simple-array-double-double-float
  simple-array-complex-single-float simple-array-complex-double-float simple-array-complex-double-double-float
  complex-string complex-bit-vector complex-vector complex-array code-header function-header closure-header
  funcallable-instance-header byte-code-function byte-code-closure closure-function-header return-pc-header
  value-cell-header symbol-header base-char sap unbound-marker weak-pointer instance-header fdefn scavenger-hook`.split(
  /\s+/,
);

/** `simple-vector` is `type_SimpleVector` in internals.h. */
export function typeConstant(name: string): string {
  return `type_${name.replace(/(?:^|-)(.)/g, (_, first: string) => first.toUpperCase())}`;
}

export const build: Build = {
  bits: 32,
  fixnumBits: 2,
  immediateSingleFloat: false,
  lowtags: { function: 1, list: 3, instance: 5, other: 7 },
  typeCodes: Object.fromEntries(TYPES.map((name, index) => [name, 10 + 4 * index])),
  lowtagConstant: (kind) => typeConstant(`${kind}-pointer`),
};

export const NIL = 0x2800_000bn;
export const T = 0x2800_0027n;
