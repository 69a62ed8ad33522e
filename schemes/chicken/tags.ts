import {
  type BitField,
  type Bits,
  type Field,
  fixnumImmediate,
  type Immediate,
  type Singleton,
} from '../../src/plugin.js';

const C_BOOLEAN_BITS = 0x6;
const C_CHARACTER_BITS = 0xa;
const C_SPECIAL_BITS = 0xe;

/** A header's top byte: four flags above a four-bit type code. */
const flags = { C_8ALIGN_BIT: 0x10, C_SPECIALBLOCK_BIT: 0x20, C_BYTEBLOCK_BIT: 0x40, C_GC_FORWARDING_BIT: 0x80 };
export const { C_8ALIGN_BIT, C_SPECIALBLOCK_BIT, C_BYTEBLOCK_BIT } = flags;

export const types = {
  C_VECTOR_TYPE: 0x0,
  C_BYTEVECTOR_TYPE: 0x0 | C_BYTEBLOCK_BIT | C_8ALIGN_BIT,
  C_SYMBOL_TYPE: 0x1,
  C_STRING_TYPE: 0x2 | C_BYTEBLOCK_BIT,
  C_PAIR_TYPE: 0x3,
  C_CLOSURE_TYPE: 0x4 | C_SPECIALBLOCK_BIT,
  C_FLONUM_TYPE: 0x5 | C_BYTEBLOCK_BIT | C_8ALIGN_BIT,
  C_BIGNUM_TYPE: 0x6,
  C_PORT_TYPE: 0x7 | C_SPECIALBLOCK_BIT,
  C_STRUCTURE_TYPE: 0x8,
  C_POINTER_TYPE: 0x9 | C_SPECIALBLOCK_BIT,
  C_LOCATIVE_TYPE: 0xa | C_SPECIALBLOCK_BIT,
  C_TAGGED_POINTER_TYPE: 0xb | C_SPECIALBLOCK_BIT,
  C_RATNUM_TYPE: 0xc,
  C_LAMBDA_INFO_TYPE: 0xd | C_BYTEBLOCK_BIT,
  C_CPLXNUM_TYPE: 0xe,
};

/** These came with version 5. */
export const NUMERIC_TOWER = ['C_BIGNUM_TYPE', 'C_RATNUM_TYPE', 'C_CPLXNUM_TYPE'];

/** `size` is the block's fixed size, or how many slots come before its counted elements. */
export function header(
  bits: Bits,
  type: keyof typeof types,
  size: Pick<BitField, 'is' | 'counts'>,
  extraFlags = 0,
): Field {
  const byte = types[type] | extraFlags;
  const flag = (name: string, bit: number): BitField => ({
    name,
    shift: bits - 4 + bit,
    width: 1,
    is: (byte >> (4 + bit)) & 1,
  });
  const unit = byte & C_BYTEBLOCK_BIT ? 'byte' : 'slot';
  return {
    name: 'header',
    kind: 'raw',
    role: 'header',
    bits: [
      { name: 'size', shift: 0, width: bits - 8, ...size, label: (n) => `${n} ${unit}${n === 1n ? '' : 's'}` },
      { name: 'type', shift: bits - 8, width: 4, is: byte & 0xf, label: type },
      flag('C_8ALIGN_BIT', 0),
      flag('C_SPECIALBLOCK_BIT', 1),
      flag('C_BYTEBLOCK_BIT', 2),
      flag('C_GC_FORWARDING_BIT', 3),
    ],
  };
}

export function immediates(bits: Bits): Immediate[] {
  const char: BitField[] = [
    { name: 'tag', shift: 0, width: 8, is: C_CHARACTER_BITS, label: 'char' },
    { name: 'code point', shift: 8, width: 21, payload: true },
    { name: 'zero', shift: 29, width: bits - 29, is: 0, label: 'zero' },
  ];
  return [fixnumImmediate(bits, 1, 1), { type: 'char', bits: char }];
}

export function singletons(bits: Bits): Singleton[] {
  const singleton = (name: Singleton['name'], tag: number, which: number, constant: string): Singleton => ({
    name,
    constant,
    word: BigInt((which << 4) | tag),
    bits: [
      { name: 'tag', shift: 0, width: 4, label: tag === C_BOOLEAN_BITS ? 'boolean' : 'special' },
      { name: 'which', shift: 4, width: bits - 4, label: constant },
    ],
  });
  return [
    singleton('false', C_BOOLEAN_BITS, 0, 'C_SCHEME_FALSE'),
    singleton('true', C_BOOLEAN_BITS, 1, 'C_SCHEME_TRUE'),
    singleton('empty', C_SPECIAL_BITS, 0, 'C_SCHEME_END_OF_LIST'),
    singleton('void', C_SPECIAL_BITS, 1, 'C_SCHEME_UNDEFINED'),
    singleton('unbound', C_SPECIAL_BITS, 2, 'C_SCHEME_UNBOUND'),
    singleton('eof', C_SPECIAL_BITS, 3, 'C_SCHEME_END_OF_FILE'),
  ];
}

export function constants(bits: Bits, hasTower: boolean): Record<string, number | bigint> {
  const topByte = (byte: number): bigint => BigInt(byte) << BigInt(bits - 8);
  const inHeader = Object.entries({ ...flags, ...types, C_HEADER_BITS_MASK: 0xff, C_HEADER_TYPE_BITS: 0x0f });
  return {
    C_IMMEDIATE_MARK_BITS: 0x3,
    C_IMMEDIATE_TYPE_BITS: 0xf,
    C_FIXNUM_BIT: 1,
    C_FIXNUM_SHIFT: 1,
    C_BOOLEAN_BITS,
    C_CHARACTER_BITS,
    C_SPECIAL_BITS,
    C_CHAR_SHIFT: 8,
    C_CHAR_BIT_MASK: 0x1fffff,
    C_HEADER_SIZE_MASK: topByte(1) - 1n,
    ...Object.fromEntries(
      inHeader
        .filter(([name]) => hasTower || !NUMERIC_TOWER.includes(name))
        .map(([name, byte]) => [name, topByte(byte)]),
    ),
  };
}
