/** The `C_SIZEOF_` macros: how many words C code must reserve for an object. */
import type { Block, Macro } from '../../src/plugin.js';

const FIXED = {
  pair: 'PAIR',
  symbol: 'SYMBOL',
  pointer: 'POINTER',
  'tagged-pointer': 'TAGGED_POINTER',
  locative: 'LOCATIVE',
  port: 'PORT',
  ratnum: 'RATNUM',
  cplxnum: 'CPLXNUM',
  bignum: 'BIGNUM_WRAPPER',
};
/** A header, a double on 32 bits, and room for a hole. Every build reserves that much. */
const FLONUM_WORDS = 4;

export function sizeMacros(
  blocks: readonly Block[],
  wordBytes: number,
): { constants: Record<string, number>; macros: Record<string, Macro> } {
  const constants: Record<string, number> = { C_SIZEOF_FLONUM: FLONUM_WORDS };
  for (const [name, stem] of Object.entries(FIXED)) {
    const block = blocks.find((each) => (each.name ?? each.type) === name);
    if (block !== undefined) constants[`C_SIZEOF_${stem}`] = block.fields.length;
  }
  const { C_SIZEOF_PAIR: pair, C_SIZEOF_SYMBOL: symbol, C_SIZEOF_BIGNUM_WRAPPER: wrapper } = constants;
  const bytes = { per: wordBytes, plus: 2 };
  const macros: Record<string, Macro> = {
    C_SIZEOF_LIST: { times: pair, plus: 1 },
    C_SIZEOF_STRING: bytes,
    C_SIZEOF_BYTEVECTOR: bytes,
    C_SIZEOF_INTERNED_SYMBOL: { ...bytes, plus: bytes.plus + symbol + pair },
    C_SIZEOF_VECTOR: { plus: 1 },
    C_SIZEOF_STRUCTURE: { plus: 1 },
    C_SIZEOF_CLOSURE: { plus: 1 },
  };
  if (wrapper !== undefined) {
    // A header and a word for the sign come before the digits.
    macros.C_SIZEOF_INTERNAL_BIGNUM_VECTOR = { plus: 2 };
    macros.C_SIZEOF_BIGNUM = { plus: 2 + wrapper };
    constants.C_SIZEOF_FIX_BIGNUM = 3 + wrapper;
  }
  return { constants, macros };
}
