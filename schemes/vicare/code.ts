/** Code objects, closures and ports. */
import {
  type Bits,
  type Block,
  FALSE,
  type Fill,
  interned,
  lengthField,
  opaque,
  type Recipe,
  recipe,
  symbol,
  TRUE,
  text,
} from '../../src/plugin.js';
import { secondaryTag, slot } from './fields.js';
import type { Structs } from './structs.js';
import { closure_tag, fixnumShift, offsets, secondaryTags, vector_tag } from './tags.js';

const META_WORDS = 6;
const FREE_VARIABLES_WORD = 3;
/** Textual, input, and read straight from a string. */
const STRING_INPUT_ATTRIBUTES = 0b10101;

export function codeBlocks(bits: Bits): Block[] {
  const wordBytes = bits / 8;
  const portSlots = {
    index: 0,
    size: 0,
    buffer: 0,
    transcoder: TRUE,
    id: 0,
    read: 0,
    write: FALSE,
    get_position: TRUE,
    set_position: TRUE,
    close: FALSE,
    cookie: 0,
  };
  return [
    {
      type: 'code',
      tag: vector_tag,
      fields: [
        secondaryTag(bits, 'code_tag'),
        {
          ...lengthField(bits, fixnumShift(bits), (n) => `${n} bytes used in the data area`),
          name: 'code size',
          constants: offsets('code_code_size'),
        },
        { ...slot('relocations', 'code_reloc_vector', recipe('vector'), 'descriptor'), settable: true },
        slot('free variables', 'code_freevars', 0, 'descriptor'),
        { ...slot('annotation', 'code_annotation', FALSE, 'descriptor'), settable: true },
        // The collector neither reads nor copies it.
        { ...slot('unused', 'code_unused', undefined, 'descriptor'), kind: 'raw' },
      ],
      elements: { name: 'byte', kind: 'raw', bits: 8, constants: offsets('code_data') },
      decode: (object) =>
        opaque(`code of ${object.count} bytes, ${object.fixnum('free variables') === 0 ? 'a thunk' : 'a closure'}`),
    },
    {
      type: 'closure',
      tag: closure_tag,
      fields: [
        {
          name: 'entry point',
          kind: 'address',
          role: 'descriptor',
          into: { tag: vector_tag, offset: META_WORDS * wordBytes },
          constants: offsets('closure_code'),
        },
      ],
      elements: {
        name: 'free variable',
        kind: 'value',
        count: { offset: (FREE_VARIABLES_WORD - META_WORDS) * wordBytes },
        constants: offsets('closure_data'),
      },
      decode: (object) => opaque('closure', object.children()),
    },
    {
      type: 'port',
      tag: vector_tag,
      fields: [
        {
          name: 'attributes',
          kind: 'raw',
          role: 'header',
          constants: offsets('port_attrs'),
          bits: [
            { name: 'secondary tag', shift: 0, width: 6, is: secondaryTags.port_tag, label: 'port' },
            {
              name: 'attributes',
              shift: 6,
              width: bits - 6,
              initial: STRING_INPUT_ATTRIBUTES << fixnumShift(bits),
              label: 'attributes, as a fixnum',
            },
          ],
        },
        ...Object.entries(portSlots).map(([name, initial]) => slot(name.replace('_', ' '), `port_${name}`, initial)),
        slot('unused 1', 'port_unused1', 0, 'padding'),
        slot('unused 2', 'port_unused2', 0, 'padding'),
      ],
    },
  ];
}

export function code(bytes: number, freeVariables: number): Recipe {
  return recipe('code', { count: bytes, fields: { 'free variables': freeVariables } });
}

/** A closure's length is in its code object, so those of one length share one. */
export function closure(freeVariables: number, fill: Fill): Recipe {
  const entry = interned(`code ${freeVariables}`, () => code(0, freeVariables));
  return recipe('closure', { count: freeVariables, fill, fields: { 'entry point': entry } });
}

/** The port of `(open-string-input-port "")`. */
export function port(structs: Structs): Recipe {
  const cookie = structs.struct(
    'cookie',
    ['dest', 'mode', 'pos', 'row-num', 'newline-pos'],
    [FALSE, symbol('ikarus-mode'), 0, 0, 0],
  );
  return recipe('port', {
    fields: { buffer: text(''), id: text('*string-input-port*'), read: symbol('all-data-in-buffer'), cookie },
  });
}
