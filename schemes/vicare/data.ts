/** Pairs, vectors, strings, symbols and numbers. */
import {
  type Bits,
  type Block,
  constant,
  EMPTY,
  FALSE,
  type Field,
  floatField,
  fromMagnitude,
  lengthField,
  paddingField,
  symbol,
} from '../../src/plugin.js';
import { secondaryTag, slot } from './fields.js';
import {
  bytevector_tag,
  char_shift,
  char_tag,
  fixnumShift,
  IK_BWP_OBJECT,
  offsets,
  pair_tag,
  secondaryTags,
  string_tag,
  vector_tag,
} from './tags.js';

/** The page type that makes a pair weak. */
export const WEAK_PAGES = 'weak';

export function dataBlocks(bits: Bits): Block[] {
  const wordBytes = bits / 8;
  const length = (stem: string, label?: (count: bigint) => string): Field => ({
    ...lengthField(bits, fixnumShift(bits), label),
    constants: offsets(stem),
  });
  // A double and a bytevector's data start 8 bytes in on either word size.
  const padsToByte8 = wordBytes < 8;
  const toByte8 = padsToByte8 ? [paddingField()] : [];
  const twoParts = (type: string, name: 'ratnum' | 'compnum' | 'cflonum', parts: Record<string, string>): Block => ({
    type,
    name,
    tag: vector_tag,
    fields: [
      secondaryTag(bits, `${name}_tag`),
      ...Object.entries(parts).map(([field, stem]) => slot(field, `${name}_${stem}`)),
      { ...paddingField('unused'), constants: offsets(`${name}_unused`) },
    ],
  });
  return [
    { type: 'pair', tag: pair_tag, fields: [slot('car', 'car'), slot('cdr', 'cdr')] },
    {
      type: 'weak',
      name: 'weak-pair',
      tag: pair_tag,
      pageType: WEAK_PAGES,
      variant: { of: 'pair', when: ({ memory, address }) => memory.pageType(address) === WEAK_PAGES },
      fields: [
        { name: 'target', kind: 'weak', broken: { target: IK_BWP_OBJECT }, constants: offsets('car') },
        slot('cdr', 'cdr', EMPTY),
      ],
    },
    {
      type: 'vector',
      tag: vector_tag,
      fields: [
        length(
          'vector_length',
          (n) => `${n} slot${n === 1n ? '' : 's'}; read raw, ${n * BigInt(wordBytes)}, the bytes in the data area`,
        ),
      ],
      elements: { name: 'slot', kind: 'value', constants: offsets('vector_data') },
    },
    {
      type: 'string',
      tag: string_tag,
      fields: [length('string_length')],
      elements: {
        name: 'char',
        kind: 'raw',
        bits: 32,
        text: { encoding: 'utf32', shift: char_shift, tag: char_tag },
        constants: offsets('string_data'),
      },
    },
    {
      type: 'bytevector',
      tag: bytevector_tag,
      fields: [length('bytevector_length'), ...toByte8],
      elements: {
        name: 'byte',
        kind: 'raw',
        bits: 8,
        number: 'u8',
        terminator: 1,
        constants: offsets('bytevector_data'),
      },
    },
    {
      type: 'symbol',
      tag: vector_tag,
      fields: [
        secondaryTag(bits, 'symbol_tag', 'symbol_record_tag'),
        slot('name', 'symbol_record_string'),
        slot('unique name', 'symbol_record_ustring', FALSE),
        slot('value', 'symbol_record_value', constant('unbound')),
        slot('procedure', 'symbol_record_proc', constant('unbound')),
        slot('plist', 'symbol_record_plist', EMPTY),
      ],
      decode(object) {
        const name = object.text();
        const isInterned = object.word('unique name') === object.model.immediates.singleton('false')?.word;
        return name === undefined ? undefined : symbol(name, isInterned ? 'interned' : 'uninterned');
      },
    },
    {
      type: 'flonum',
      tag: vector_tag,
      fields: [
        secondaryTag(bits, 'flonum_tag'),
        ...toByte8,
        { ...floatField('value', 'double'), constants: offsets('flonum_data') },
      ],
    },
    {
      type: 'bignum',
      tag: vector_tag,
      fields: [
        {
          name: 'tag',
          kind: 'raw',
          role: 'header',
          constants: offsets('bignum_tag'),
          bits: [
            { name: 'secondary tag', shift: 0, width: 3, is: secondaryTags.bignum_tag, label: 'bignum' },
            { name: 'sign', shift: 3, width: 1, label: (sign) => (sign ? '-' : '+') },
            { name: 'limbs', shift: 4, width: bits - 4, counts: 0 },
          ],
        },
      ],
      elements: { name: 'limb', kind: 'raw', constants: offsets('bignum_data') },
      decode: (object) => fromMagnitude(object.elementBytes(), object.bits('sign') === 1),
    },
    twoParts('ratio', 'ratnum', { numerator: 'num', denominator: 'den' }),
    twoParts('complex', 'compnum', { real: 'real', imaginary: 'imag' }),
    twoParts('complex', 'cflonum', { real: 'real', imaginary: 'imag' }),
    {
      type: 'pointer',
      tag: vector_tag,
      fields: [secondaryTag(bits, 'pointer_tag'), { name: 'address', kind: 'raw', constants: offsets('pointer_data') }],
    },
  ];
}
