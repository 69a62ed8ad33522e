import {
  type Bits,
  type Block,
  constant,
  type Decoded,
  type ElementType,
  EMPTY,
  elementBits,
  FALSE,
  type Field,
  floatField,
  fromMagnitude,
  type HeapObject,
  hex,
  opaque,
  type Saving,
  symbol,
  unpackNumbers,
  valueField,
} from '../../src/plugin.js';
import { builds } from './build.js';
import { C_8ALIGN_BIT, C_BYTEBLOCK_BIT, C_SPECIALBLOCK_BIT, header, NUMERIC_TOWER, types } from './tags.js';

const SRFI_4_TAG = /^([us](?:8|16|32|64)|f32|f64)vector$/;

/** A SRFI 4 vector is a structure around a blob. */
export function numberVectorIn(structure: HeapObject): { element: ElementType; blob: HeapObject } | undefined {
  const element = SRFI_4_TAG.exec(structure.follow('tag')?.text() ?? '')?.[1] as ElementType | undefined;
  const blob = element !== undefined && structure.count === 1 ? structure.follow(0) : undefined;
  return element !== undefined && blob?.shape.type === 'bytevector' ? { element, blob } : undefined;
}

/** Memory holds no field names, so a record's are numbers. */
function decodeStructure(object: HeapObject): Decoded {
  const vector = numberVectorIn(object);
  if (vector !== undefined) {
    const { element, blob } = vector;
    return {
      kind: 'numbers',
      element,
      numbers: unpackNumbers(element, blob.elementBytes(), Math.floor((blob.count * 8) / elementBits(element))),
    };
  }
  const name = object.follow('tag')?.text();
  const items = object.children();
  return name === undefined
    ? opaque('struct', [object.child('tag'), ...items])
    : { kind: 'struct', name, fields: items.map((_, i) => String(i)), items };
}

/** A keyword has no property list; before there were any, its name began with a zero byte. */
function decodeSymbol(object: HeapObject): Decoded | undefined {
  const name = object.text();
  if (name === undefined) return undefined;
  const isKeyword = object.value('value') === BigInt(object.reference);
  if (object.shape.place('plist') === undefined)
    return isKeyword && name[0] === '\0' ? symbol(name.slice(1), 'keyword') : symbol(name);
  return symbol(
    name,
    object.word('plist') === object.model.immediates.singleton('false')?.word ? 'keyword' : 'interned',
  );
}

/** The digits are in a string block: a word for the sign, then the magnitude. */
function decodeBignum(object: HeapObject): Decoded | undefined {
  const digits = object.follow('digits');
  const bytes = digits?.shape.type === 'string' ? digits.elementBytes() : undefined;
  return bytes && fromMagnitude(bytes.subarray(object.model.wordBytes), bytes[0] === 1);
}

/** What the lambda-info of a procedure with no name says. */
export const NO_NAME = '(?)';

/** The compiler puts it after the free variables, and a decoration such as a setter may follow. */
function lambdaInfoAt(closure: HeapObject, index: number): HeapObject | undefined {
  const object = closure.follow(index);
  return object?.shape.type === 'lambda-info' ? object : undefined;
}

function lambdaInfoIndex(closure: HeapObject): number {
  return [...Array(closure.count).keys()].findLastIndex((index) => lambdaInfoAt(closure, index) !== undefined);
}

function closureName(closure: HeapObject): string | undefined {
  const at = lambdaInfoIndex(closure);
  const name = at < 0 ? NO_NAME : lambdaInfoAt(closure, at)?.text();
  return name === NO_NAME ? undefined : name;
}

function decodeClosure(closure: HeapObject): Decoded {
  const [name, at] = [closureName(closure), lambdaInfoIndex(closure)];
  return opaque(
    name === undefined ? 'closure' : `closure ${name}`,
    closure.children().filter((_, index) => index !== at),
  );
}

/** An f64vector is a structure of one field around a blob. */
function asF64vector({ model, size }: HeapObject, floats: number): Saving {
  const sizeOf = (name: string, count: number): number => model.shape(name)?.sizeFor(count) ?? 0;
  return { bytes: size - sizeOf('structure', 1) - sizeOf('blob', 8 * floats), change: 'use an f64vector' };
}

/** A module's variables are called `module#name`, and the runtime's own `##sys#name`. */
function moduleOf(symbol: HeapObject): string | undefined {
  return /^(?:##)?([^#]+)#./.exec(symbol.text() ?? '')?.[1];
}

export function blocks(bits: Bits, isManual: boolean): Block[] {
  const wordBytes = bits / 8;
  type Type = keyof typeof types;
  const block = (type: Type, parts: Omit<Block, 'tag' | 'fields'>, fields: Field[] = [], extraFlags = 0): Block[] => {
    if (isManual && NUMERIC_TOWER.includes(type)) return [];
    const size = types[type] & C_BYTEBLOCK_BIT ? fields.length * 8 : fields.length;
    const first = header(bits, type, parts.elements === undefined ? { is: size } : { counts: size }, extraFlags);
    const dataAlignment = builds[bits].needsAlignmentHoles && types[type] & C_8ALIGN_BIT ? 8 : undefined;
    return [{ ...parts, tag: 0, dataAlignment, fields: [first, ...fields] }];
  };
  const raw = (name: string, role?: Field['role']): Field => ({ name, kind: 'raw', role });
  const pairFields = [valueField('car'), valueField('cdr')];
  const locativeFields = (target: Pick<Field, 'kind' | 'broken'>): Field[] => [
    { name: 'target', into: { tag: 0, offset: 'offset' }, ...target },
    { ...valueField('offset', wordBytes), role: 'descriptor' },
    { ...valueField('kind'), role: 'descriptor' },
    { ...valueField('strong target', FALSE), role: 'descriptor' },
  ];
  const portSlots = [
    'direction',
    'class',
    'name',
    'row',
    'column',
    'eof',
    'kind',
    'open',
    'data',
    ...[10, 11, 12, 13, 14].map((n) => `slot ${n}`),
  ];
  return [
    ...block('C_PAIR_TYPE', { type: 'pair' }, pairFields),
    ...block('C_VECTOR_TYPE', { type: 'vector', elements: { name: 'slot', kind: 'value' }, unboxed: asF64vector }),
    ...block('C_STRING_TYPE', {
      type: 'string',
      elements: { name: 'byte', kind: 'raw', bits: 8, text: { encoding: 'utf8' } },
    }),
    ...block('C_BYTEVECTOR_TYPE', {
      type: 'bytevector',
      name: 'blob',
      elements: { name: 'byte', kind: 'raw', bits: 8, number: 'byte' },
    }),
    ...block('C_SYMBOL_TYPE', { type: 'symbol', decode: decodeSymbol, module: moduleOf }, [
      valueField('value', constant('unbound')),
      valueField('name'),
      ...(isManual ? [] : [valueField('plist', EMPTY)]),
    ]),
    ...block('C_FLONUM_TYPE', { type: 'flonum' }, [floatField('value', 'double')]),
    ...block('C_BIGNUM_TYPE', { type: 'bignum', decode: decodeBignum }, [valueField('digits')]),
    ...block('C_RATNUM_TYPE', { type: 'ratio', name: 'ratnum' }, [valueField('numerator'), valueField('denominator')]),
    ...block('C_CPLXNUM_TYPE', { type: 'complex', name: 'cplxnum' }, [valueField('real'), valueField('imaginary')]),
    ...block(
      'C_STRUCTURE_TYPE',
      { type: 'struct', name: 'structure', elements: { name: 'field', kind: 'value' }, decode: decodeStructure },
      [{ ...valueField('tag'), role: 'descriptor' }],
    ),
    ...block(
      'C_CLOSURE_TYPE',
      {
        type: 'closure',
        name: 'procedure',
        elements: {
          name: isManual ? 'free variable' : 'slot',
          kind: 'value',
          nameOf: (object, index) => lambdaInfoAt(object, index)?.shape.type ?? `free variable ${index}`,
        },
        describedBy: 'machine code',
        decode: decodeClosure,
        title: closureName,
      },
      [raw('C function', 'descriptor')],
    ),
    ...block('C_PORT_TYPE', { type: 'port' }, [
      raw('FILE pointer'),
      ...portSlots.map((name) => valueField(name, FALSE)),
    ]),
    ...block('C_POINTER_TYPE', { type: 'pointer' }, [raw('address')]),
    ...block(
      'C_TAGGED_POINTER_TYPE',
      {
        type: 'tagged-pointer',
        decode: (object) => opaque(`tagged-pointer ${hex(object.word('address'))}`, [object.child('tag')]),
      },
      [raw('address'), valueField('tag')],
    ),
    ...block(
      'C_LOCATIVE_TYPE',
      { type: 'weak', name: 'locative' },
      locativeFields({ kind: 'weak', broken: { target: 0n } }),
    ),
    ...block(
      'C_LOCATIVE_TYPE',
      {
        type: 'strong-locative',
        variant: {
          of: 'locative',
          when: (object) => object.model.asReference(object.word('strong target')) !== undefined,
        },
        decode: (object) => opaque('locative', [object.child('strong target')]),
      },
      locativeFields({ kind: 'address' }),
    ),
    ...block('C_LAMBDA_INFO_TYPE', {
      type: 'lambda-info',
      runtimeObject: true,
      elements: { name: 'byte', kind: 'raw', bits: 8, text: { encoding: 'utf8' } },
      decode: (object) => opaque(`lambda-info ${object.text()}`),
      asides: ({ reference }) => [{ reference, is: 'debug' }],
    }),
    // An interrupted thread keeps the address at which it goes on in one.
    {
      type: 'resume-address',
      tag: 0,
      fields: [header(bits, 'C_VECTOR_TYPE', { is: wordBytes }, C_BYTEBLOCK_BIT), raw('C function')],
    },
    ...block(
      'C_PAIR_TYPE',
      { type: 'bucket', name: 'weak-pair' },
      [{ name: 'symbol', kind: 'weak' }, valueField('next')],
      C_SPECIALBLOCK_BIT,
    ),
  ];
}
