import {
  type BitField,
  type Bits,
  fixnumImmediate,
  type Immediate,
  type OffsetNames,
  type ReferenceTag,
  type Singleton,
} from '../../src/plugin.js';

export const pair_tag = 1;
export const bytevector_tag = 2;
export const closure_tag = 3;
export const vector_tag = 5;
export const string_tag = 6;
export const immediate_tag = 7;
export const char_tag = 0x0f;
export const char_shift = 8;

/** Behind a vector tag, the first word tells these from a vector or a struct. */
export const secondaryTags = {
  bignum_tag: 0x03,
  flonum_tag: 0x17,
  continuation_tag: 0x1f,
  ratnum_tag: 0x27,
  code_tag: 0x2f,
  compnum_tag: 0x37,
  port_tag: 0x3f,
  cflonum_tag: 0x47,
  symbol_tag: 0x5f,
  pointer_tag: 0x107,
  system_continuation_tag: 0x11f,
};

/** `fx_shift`: a fixnum's raw value is its number of words in bytes. */
export function fixnumShift(bits: Bits): number {
  return Math.log2(bits / 8);
}

export const references: readonly ReferenceTag[] = [
  { name: 'pair', tag: pair_tag, constant: 'pair_tag' },
  { name: 'bytevector', tag: bytevector_tag, constant: 'bytevector_tag' },
  { name: 'closure', tag: closure_tag, constant: 'closure_tag' },
  { name: 'vector', tag: vector_tag, constant: 'vector_tag' },
  { name: 'string', tag: string_tag, constant: 'string_tag' },
];

const transcoder_tag = 0x7f;
const transcoder_payload_shift = 10;
const CODECS = [undefined, 'latin-1', 'utf-8', 'utf-16', 'utf-16le', 'utf-16be', 'utf-bom'];
const LINE_ENDINGS = ['none', 'lf', 'cr', 'crlf', 'nel', 'crnel', 'ls'];
const ERROR_MODES = [undefined, 'ignore', 'raise', 'replace'];

function transcoderSettings(payload: number): string | undefined {
  const settings = [CODECS[payload >> 5], LINE_ENDINGS[(payload >> 2) & 7], ERROR_MODES[payload & 3]];
  return settings.includes(undefined) ? undefined : settings.join(' ');
}

export function immediates(bits: Bits): Immediate[] {
  const char: BitField[] = [
    { name: 'tag', shift: 0, width: char_shift, is: char_tag, label: 'char' },
    { name: 'code point', shift: char_shift, width: bits - char_shift, payload: true },
  ];
  const transcoder: BitField[] = [
    { name: 'tag', shift: 0, width: transcoder_payload_shift, is: transcoder_tag, label: 'transcoder' },
    { name: 'settings', shift: transcoder_payload_shift, width: 8, payload: true },
    {
      name: 'zero',
      shift: transcoder_payload_shift + 8,
      width: bits - transcoder_payload_shift - 8,
      is: 0,
      label: 'zero',
    },
  ];
  return [
    fixnumImmediate(bits, fixnumShift(bits)),
    { type: 'char', bits: char },
    { type: 'opaque', name: 'transcoder', bits: transcoder, describe: transcoderSettings },
  ];
}

export const IK_BWP_OBJECT = 0x8fn;

export function singletons(bits: Bits): Singleton[] {
  const singleton = (name: Singleton['name'], word: bigint, constant: string): Singleton => ({
    name,
    word,
    constant,
    bits: [
      { name: 'tag', shift: 0, width: 3, label: 'immediate' },
      { name: 'which', shift: 3, width: bits - 3, label: constant },
    ],
  });
  return [
    singleton('false', 0x2fn, 'IK_FALSE_OBJECT'),
    singleton('true', 0x3fn, 'IK_TRUE_OBJECT'),
    singleton('empty', 0x4fn, 'IK_NULL_OBJECT'),
    singleton('eof', 0x5fn, 'IK_EOF_OBJECT'),
    singleton('unbound', 0x6fn, 'IK_UNBOUND_OBJECT'),
    singleton('void', 0x7fn, 'IK_VOID_OBJECT'),
    singleton('broken', IK_BWP_OBJECT, 'IK_BWP_OBJECT'),
  ];
}

/** Vicare names each field's distance from the block `disp_…`, and from a tagged reference `off_…`. */
export function offsets(stem: string): OffsetNames {
  return { disp: `disp_${stem}`, off: `off_${stem}` };
}

export function tagConstants(bits: Bits): Record<string, number> {
  const wordsize = bits / 8;
  const masks = ['pair', 'bytevector', 'closure', 'vector', 'string', 'record', 'bignum'].map((type) => [
    `${type}_mask`,
    7,
  ]);
  return {
    wordsize,
    wordshift: fixnumShift(bits),
    fx_tag: 0,
    fx_shift: fixnumShift(bits),
    fx_mask: wordsize - 1,
    immediate_tag,
    char_tag,
    char_shift,
    char_mask: 0xff,
    transcoder_tag,
    transcoder_payload_shift,
    record_tag: vector_tag,
    rtd_tag: vector_tag,
    ...Object.fromEntries(masks),
    ...secondaryTags,
    port_mask: 0x3f,
    bignum_sign_shift: 3,
    bignum_nlimbs_shift: 4,
    IK_ALIGN_SIZE: 2 * wordsize,
    IK_STRING_CHAR_SIZE: 4,
    IK_PAGESIZE: 4096,
  };
}
