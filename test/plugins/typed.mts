// An invented runtime, written as a user of the published package would write it: with its types and its helpers.
import {
  type Bits,
  type Description,
  fixnumImmediate,
  isInteger,
  lengthField,
  recipe,
  type SchemeDefinition,
  semispaceCollector,
  Unrepresentable,
  valueField,
} from 'object-layout';

function describe(bits: Bits): Description {
  return {
    bits,
    alignment: bits / 4,
    tagBits: 2,
    references: [
      { name: 'pair', tag: 1 },
      { name: 'vector', tag: 2 },
    ],
    immediates: [fixnumImmediate(bits, 2)],
    singletons: [{ name: 'empty', word: 3n }],
    blocks: [
      { type: 'pair', tag: 1, fields: [valueField('car'), valueField('cdr')] },
      { type: 'vector', tag: 2, fields: [lengthField(bits, 2)], elements: { name: 'slot', kind: 'value' } },
    ],
    walkable: false,
    forwarding: { style: 'mark', mark: 7n },
    addresses: { heap: 0x2000_0000, static: 0x0800_0000 },
    encode(value) {
      if (isInteger(value)) return undefined;
      if (value.kind === 'char') throw new Unrepresentable('typed has no characters');
      if (value.kind !== 'string') return undefined;
      return recipe('vector', { elements: Array.from(value.text, (character) => character.codePointAt(0) ?? 0) });
    },
  };
}

export default {
  name: 'typed',
  summary: 'strings are vectors of code points',
  bits: [64, 32],
  describe,
  collectors: () => [{ ...semispaceCollector, name: 'own' }],
} satisfies SchemeDefinition;
