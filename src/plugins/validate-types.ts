/** The `Scheme` interface restated as rules. They are built on demand, so that a built-in scheme never pays for them. */
import type { Dialect } from '../datum/dialect.js';
import type { BitField, Block, Elements, Field, Immediate, ReferenceTag, Scheme, Singleton } from '../model/scheme.js';
import type { Recipe } from '../model/value.js';
import {
  aBigint,
  aBoolean,
  aCount,
  aFunction,
  aName,
  anInteger,
  anObject,
  anyInteger,
  arrayOf,
  aString,
  byKey,
  expecting,
  isRecord,
  objectOf,
  oneOf,
  optional,
  type Rule,
  recordOf,
  typeOr,
} from './validate-rules.js';

const constantName = (): Rule => oneOf('empty', 'true', 'false', 'eof', 'void', 'unbound', 'broken');
const elementType = (): Rule =>
  oneOf('bit', 'byte', 'f32', 'f64', ...[8, 16, 32, 64].flatMap((bits) => [`u${bits}`, `s${bits}`]));

/** Only the keys that are named: a datum may carry more. */
function having(rules: Readonly<Record<string, Rule>>): Rule {
  return (value, path) =>
    Object.entries(rules)
      .map(([key, rule]) => rule((value as Record<string, unknown>)[key], `${path}.${key}`))
      .find((mistake) => mistake !== undefined);
}

/** One level of a `Value` or a `Decoded`. Of what it holds, only the outside is looked at. */
export function valueRule(): Rule {
  const isValue = (value: unknown): boolean =>
    typeof value === 'bigint' || Number.isSafeInteger(value) || (isRecord(value) && typeof value.kind === 'string');
  const part = expecting('an integer or an object with a kind', isValue);
  const fill: Rule = (value, path) => (value === 'uninitialised' ? undefined : part(value, path));
  const [items, fills] = [arrayOf(part), arrayOf(fill)];
  const byKind = byKey('kind', {
    recipe: objectOf<Recipe>({
      kind: aName,
      block: aName,
      fields: optional(recordOf(optional(part))),
      bits: optional(recordOf(optional(anyInteger))),
      elements: optional(
        typeOr('string', (value, path) => (value instanceof Uint8Array ? undefined : fills(value, path))),
      ),
      count: optional(aCount),
      fill: optional(fill),
      repeated: optional(anObject),
      slots: optional(
        arrayOf(
          objectOf<NonNullable<Recipe['slots']>[number]>({
            index: aCount,
            rawBits: optional(aCount),
            rawType: optional(aString),
          }),
        ),
      ),
      note: optional(aString),
      last: optional(part),
      restBytes: optional(aCount),
      runtimeObject: optional(aBoolean),
      furniture: optional(aBoolean),
      finish: optional(aFunction),
    }),
    interned: having({ key: aName, make: aFunction }),
    word: having({ word: aBigint }),
    held: having({ slot: aCount }),
    request: having({ type: aName }),
    ratio: having({ numerator: anyInteger, denominator: anyInteger }),
    float: having({
      value: expecting('a number', (value) => typeof value === 'number'),
      precision: oneOf('single', 'double'),
    }),
    complex: having({ real: part, imaginary: part }),
    char: having({ code: aCount }),
    string: having({ text: aString }),
    symbol: having({ name: aString, home: oneOf('interned', 'keyword', 'uninterned') }),
    constant: having({ name: constantName() }),
    numbers: having({ element: elementType(), numbers: expecting('an array', (value) => Object(value).length >= 0) }),
    list: having({ items: arrayOf(part, 1), tail: part }),
    vector: having({ items }),
    array: having({ dimensions: arrayOf(aCount), items }),
    struct: having({ name: aString, fields: arrayOf(aString), items }),
    opaque: having({ label: aString, items }),
  });
  return (value, path) => part(value, path) ?? (isRecord(value) ? byKind(value, path) : undefined);
}

function dialectRule(): Rule {
  const powers = arrayOf(anInteger, 1);
  return objectOf<Dialect>({
    family: oneOf('scheme', 'lisp'),
    upcase: aBoolean,
    normalizesSymbols: aBoolean,
    keywords: oneOf('prefix', 'suffix', 'sharp', 'none'),
    brackets: aString,
    delimiters: aString,
    directives: optional(arrayOf(aString)),
    escapes: oneOf('none', 'r6rs', 'c'),
    characterNames: recordOf(aCount),
    byteVectorPrefix: oneOf('u8', 'vu8', 'both'),
    printsAbbreviations: aBoolean,
    commaStructs: optional(objectOf({ package: aName, name: aName })),
    dropsFloatZeroImaginary: aBoolean,
    underflow: oneOf('round', 'truncate', 'truncate-nonzero'),
    plainFloats: powers,
    plainOneDigitFloats: optional(powers),
    paddedExponents: aBoolean,
    bracedReferences: optional(aBoolean),
    memoryPrinter: optional(aString),
  });
}

function bitFieldsRule(): Rule {
  return arrayOf(
    objectOf<BitField>({
      name: aName,
      shift: aCount,
      width: aCount,
      is: optional(anyInteger),
      initial: optional(anyInteger),
      counts: optional(anInteger),
      payload: optional(aBoolean),
      reference: optional(aBoolean),
      label: optional(typeOr('function', aString)),
    }),
  );
}

function blockRule(): Rule {
  const constants = optional(objectOf({ disp: optional(aName), off: optional(aName) }));
  const field = objectOf<Field>({
    name: aName,
    kind: oneOf('value', 'raw', 'weak', 'address'),
    role: optional(oneOf('header', 'length', 'descriptor', 'payload', 'padding')),
    settable: optional(aBoolean),
    bytes: optional(aCount),
    float: optional(oneOf('single', 'double')),
    bits: optional(bitFieldsRule()),
    initial: optional(valueRule()),
    into: optional(objectOf({ tag: aCount, offset: typeOr('string', anInteger), count: optional(aName) })),
    within: optional(aCount),
    broken: optional(recordOf(aBigint)),
    constants,
  });
  const countAtOffset = objectOf({ offset: anInteger });
  const encoding = oneOf('utf8', 'latin1', 'utf16', 'utf32');
  const elements = objectOf<Elements>({
    name: aName,
    kind: oneOf('value', 'raw'),
    bits: optional(oneOf(0, 1, 2, 4, 8, 16, 32, 64, 128, 192, 256)),
    untagged: optional(aCount),
    terminator: optional(aCount),
    text: optional(objectOf({ encoding, shift: optional(aCount), tag: optional(aCount) })),
    number: optional(elementType()),
    count: optional(typeOr('function', (count, path) => (count === 'owner' ? undefined : countAtOffset(count, path)))),
    rawAmong: optional(aFunction),
    rawAt: optional(aFunction),
    firstKey: optional(aCount),
    weakness: optional(aFunction),
    broken: optional(aBigint),
    nameOf: optional(aFunction),
    constants,
  });
  return objectOf<Block>({
    type: aName,
    name: optional(aName),
    tag: aCount,
    fields: arrayOf(field),
    elements: optional(elements),
    rest: optional(objectOf({ name: aName, size: aFunction, wordsIn: optional(aName) })),
    dataAlignment: optional(aCount),
    variant: optional(objectOf({ of: aName, when: aFunction })),
    pageType: optional(aName),
    describedBy: optional((value, path) =>
      (Array.isArray(value) ? arrayOf(aName) : oneOf('machine code'))(value, path),
    ),
    runtimeObject: optional(aBoolean),
    furniture: optional(aBoolean),
    enclosing: optional(aFunction),
    isRegular: optional(aFunction),
    slots: optional(aFunction),
    annex: optional(aFunction),
    implied: optional(arrayOf(objectOf({ name: aName, targets: aFunction }))),
    decode: optional(aFunction),
    title: optional(aFunction),
    owner: optional(objectOf({ noun: aName, symbol: aFunction })),
    cells: optional(aFunction),
    properties: optional(aFunction),
    module: optional(aFunction),
    slotVector: optional(aFunction),
    storage: optional(aFunction),
    table: optional(aFunction),
    asides: optional(aFunction),
    spare: optional(aFunction),
    unboxed: optional(aFunction),
    narrower: optional(objectOf({ block: aName, below: aCount, change: aString })),
  });
}

export function forwardingRule(): Rule {
  return byKey('style', {
    mark: objectOf({ style: aName, mark: aBigint, constant: optional(aName) }),
    reference: objectOf({ style: aName }),
    'top-bit': objectOf({ style: aName, halved: aBoolean }),
  });
}

export function schemeRule(): Rule {
  const [bits, constant] = [bitFieldsRule(), optional(aName)];
  return objectOf<Scheme>({
    bits: oneOf(32, 64),
    architecture: optional(aName),
    alignment: aCount,
    sizeClasses: optional(objectOf({ above: aCount, sizes: arrayOf(aCount) })),
    dialect: dialectRule(),
    tagBits: oneOf(1, 2, 3, 4, 5, 6, 7, 8),
    tagShift: optional(aCount),
    addressBits: optional(aCount),
    box: optional(bits),
    references: arrayOf(
      objectOf<ReferenceTag>({
        name: aName,
        tag: aCount,
        displacement: optional(anInteger),
        constant,
        internal: optional(aBoolean),
      }),
      1,
    ),
    immediates: arrayOf(
      objectOf<Immediate>({
        type: oneOf('fixnum', 'char', 'single-float', 'double', 'opaque'),
        zero: optional(aBigint),
        nan: optional(aBigint),
        name: optional(aName),
        bits,
        describe: optional(aFunction),
      }),
    ),
    singletons: arrayOf(objectOf<Singleton>({ name: constantName(), word: aBigint, constant, bits: optional(bits) })),
    blocks: arrayOf(blockRule(), 1),
    walkable: aBoolean,
    forwarding: optional(forwardingRule()),
    hole: optional(aBigint),
    addresses: objectOf({ heap: aCount, static: aCount }),
    constants: optional(recordOf(anyInteger)),
    macros: optional(
      recordOf(objectOf({ times: optional(aCount), per: optional(oneOf(1, 2, 4, 8, 16)), plus: aCount })),
    ),
    unmodelled: optional(arrayOf(aString)),
    cMacros: optional(recordOf(aString)),
    encode: optional(aFunction),
  });
}
