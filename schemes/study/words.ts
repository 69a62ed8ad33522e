/** The four ways in which the editions of `study` divide a word. They differ in nothing else. */
import {
  type BitField,
  type ConstantName,
  type Description,
  fixnumImmediate,
  floatBits,
  type Immediate,
} from '../../src/plugin.js';

export type Words = Pick<Description, 'tagBits' | 'tagShift' | 'box' | 'references' | 'immediates' | 'singletons'>;

const CONSTANTS: readonly ConstantName[] = ['false', 'true', 'empty', 'eof', 'void', 'unbound', 'broken'];

const character = (...tag: BitField[]): Immediate => ({
  type: 'char',
  bits: [...tag, { name: 'code', shift: tag[0].shift === 0 ? 8 : 0, width: 32, payload: true }],
});

const boxed: Words = {
  tagBits: 3,
  references: [{ name: 'block', tag: 0 }],
  immediates: [character({ name: 'tag', shift: 0, width: 8, is: 0x0c, label: 'char' })],
  singletons: CONSTANTS.map((name, index) => ({ name, word: BigInt((index << 8) | 0x04) })),
};

const lowTags: Words = { ...boxed, immediates: [fixnumImmediate(64, 1, 1), ...boxed.immediates] };

/** Ruby's flonum: the double turned three bits to the left, with the tag in place of its exponent's top two. */
const flonum: Immediate = {
  type: 'double',
  name: 'flonum',
  bits: [
    { name: 'tag', shift: 0, width: 2, is: 2, label: 'float' },
    { name: 'sign', shift: 2, width: 1 },
    { name: 'fraction', shift: 3, width: 52 },
    { name: 'exponent', shift: 55, width: 9 },
  ],
  zero: 0x8000_0000_0000_0002n,
};

const BOX: BitField = { name: 'NaN', shift: 51, width: 13, is: 0x1fff, label: 'NaN box' };
const inBox = (is: number, label: string): BitField[] => [BOX, { name: 'tag', shift: 48, width: 3, is, label }];

/** Tag 0 is left for the NaN that x86 computes, and every NaN is stored as that one. */
const nanBoxing: Words = {
  tagBits: 3,
  tagShift: 48,
  box: [BOX],
  references: [{ name: 'block', tag: 1 }],
  immediates: [
    { type: 'fixnum', bits: [...inBox(2, 'fixnum'), { name: 'value', shift: 0, width: 48, payload: true }] },
    character(...inBox(3, 'char')),
    { type: 'double', bits: floatBits('double'), nan: 0xfff8_0000_0000_0000n },
  ],
  singletons: CONSTANTS.map((name, index) => ({
    name,
    word: (0xfffcn << 48n) | BigInt(index),
    bits: [...inBox(4, 'constant'), { name: 'number', shift: 0, width: 48, label: name }],
  })),
};

export const WORDS: Readonly<Record<string, Words>> = {
  boxed,
  'low-tags': lowTags,
  'nan-boxing': nanBoxing,
  'self-tagging': { ...lowTags, immediates: [...lowTags.immediates, flonum] },
};
