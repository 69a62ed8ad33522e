/** Wraps a plug-in's functions, so that one that throws or returns nonsense is named instead of breaking its caller. */

import { HeapObject } from '../model/object.js';
import type { BitField, Block, Scheme } from '../model/scheme.js';
import type { Encodable, Recipe, Value } from '../model/value.js';
import { isLayoutError, LayoutError, messageOf, Unrepresentable } from '../support/errors.js';
import { unknownNameMessage } from '../support/suggest.js';
import {
  aBoolean,
  aCount,
  aFunction,
  anInteger,
  anObject,
  arrayOf,
  aString,
  expecting,
  objectOf,
  oneOf,
  optional,
  type Rule,
} from './validate-rules.js';
import { valueRule } from './validate-types.js';

export interface Origin {
  /** What messages call the plug-in: its path as typed. */
  readonly name: string;
  /** Its module's URL, by which its lines are found in a stack. */
  readonly url?: string;
}

/** The error to show for something that a plug-in threw while it did `what`. */
export function blame(origin: Origin, what: string, error: unknown): Error {
  // It is known by its name, since a plug-in has a copy of the class or none at all.
  if (error instanceof Error && error.name === 'Unrepresentable') return new Unrepresentable(error.message);
  if (isLayoutError(error)) return error;
  const after = origin.url === undefined ? undefined : String(Object(error).stack).split(`${origin.url}:`)[1];
  const line = after === undefined ? '' : `, line ${Number.parseInt(after, 10)}`;
  return new LayoutError(`${origin.name}${line}: ${what} threw: ${messageOf(error)}`);
}

export function demand(origin: Origin, mistake: string | undefined): void {
  if (mistake !== undefined) throw new LayoutError(`${origin.name}: ${mistake}`);
}

/** A copy of `owner`'s method, or of whatever else is under that key, that checks what it returns. */
export function guard<Owner, Key extends keyof Owner & string>(
  origin: Origin,
  owner: Owner,
  key: Key,
  where: string,
  result?: Rule,
): Owner[Key] {
  const method = owner[key];
  if (typeof method !== 'function') return method;
  const [what, path] = [`${key}()${where}`, `the result of ${key}()${where}`];
  return ((...args: unknown[]): unknown => {
    let returned: unknown;
    try {
      returned = method.apply(owner, args);
    } catch (error) {
      throw blame(origin, what, error);
    }
    demand(origin, result?.(returned, path));
    return returned;
  }) as Owner[Key];
}

function guardBits(origin: Origin, bits: readonly BitField[]): BitField[] {
  return bits.map((field) => ({
    ...field,
    label: guard(origin, field, 'label', ` of the bit field '${field.name}'`, aString),
  }));
}

function guardBlock(origin: Origin, block: Block, aValue: Rule): Block {
  const where = ` of the block '${block.name ?? block.type}'`;
  const { elements, rest, variant, owner } = block;
  const aBlock = expecting('an object of the heap', (value) => value instanceof HeapObject);
  const entries = expecting('an iterable', (value) => Symbol.iterator in Object(value));
  const aSaving = optional(objectOf({ bytes: anInteger, change: aString }));
  const aCell = objectOf({ reference: aCount, name: aFunction, symbol: optional(aCount) });
  const anAside = objectOf({ reference: aCount, is: oneOf('debug', 'documentation') });
  return {
    ...block,
    fields: block.fields.map((field) => ({ ...field, bits: field.bits && guardBits(origin, field.bits) })),
    elements: elements && {
      ...elements,
      count: guard(origin, elements, 'count', where, aMeasure),
      rawAmong: guard(origin, elements, 'rawAmong', where, optional(aFunction)),
      rawAt: guard(origin, elements, 'rawAt', where, optional(aValue)),
      weakness: guard(origin, elements, 'weakness', where, optional(aString)),
      nameOf: guard(origin, elements, 'nameOf', where, optional(aString)),
    },
    rest: rest && { ...rest, size: guard(origin, rest, 'size', where, aMeasure) },
    variant: variant && { ...variant, when: guard(origin, variant, 'when', where) },
    enclosing: guard(origin, block, 'enclosing', where, aCount),
    implied: block.implied?.map((edge) => ({
      ...edge,
      targets: guard(origin, edge, 'targets', where, arrayOf(aCount)),
    })),
    isRegular: guard(origin, block, 'isRegular', where, aBoolean),
    slots: guard(origin, block, 'slots', where, optional(objectOf({ object: anObject, first: aCount }))),
    annex: guard(
      origin,
      block,
      'annex',
      where,
      optional(objectOf({ name: aString, element: aCount, names: arrayOf(optional(aString)) })),
    ),
    decode: guard(origin, block, 'decode', where, optional(aValue)),
    title: guard(origin, block, 'title', where, optional(aString)),
    owner: owner && { ...owner, symbol: guard(origin, owner, 'symbol', where, optional(aBlock)) },
    cells: guard(origin, block, 'cells', where, optional(arrayOf(aCell))),
    properties: guard(origin, block, 'properties', where, optional(aBlock)),
    module: guard(origin, block, 'module', where, optional(aString)),
    slotVector: guard(origin, block, 'slotVector', where, optional(aBlock)),
    storage: guard(origin, block, 'storage', where, optional(objectOf({ vector: aBlock, used: aCount }))),
    table: guard(origin, block, 'table', where, optional(objectOf({ count: aCount, entries }))),
    asides: guard(origin, block, 'asides', where, optional(arrayOf(anAside))),
    spare: guard(origin, block, 'spare', where, aSaving),
    unboxed: guard(origin, block, 'unboxed', where, aSaving),
  };
}

/** A corrupt word may make a size negative or past 2^53, through no fault of the plug-in's. */
function aMeasure(value: unknown, path: string): string | undefined {
  return Number.isInteger(value) ? undefined : anInteger(value, path);
}

function recipeMistake({ blocks }: Scheme, recipe: Recipe): string | undefined {
  const names = blocks.map(({ name, type }) => name ?? type);
  const block = blocks[names.indexOf(recipe.block)] ?? blocks.find(({ type }) => type === recipe.block);
  if (block === undefined) return `a recipe names an ${unknownNameMessage('block', recipe.block, names)}`;
  const stray = (what: string, given: object = {}, known: readonly { name: string }[]): string | undefined => {
    const knownNames = known.map(({ name }) => name);
    const name = Object.keys(given).find((key) => !knownNames.includes(key));
    return name && `a recipe for '${recipe.block}' names an ${unknownNameMessage(what, name, knownNames)}`;
  };
  if (recipe.elements?.length && Array.isArray(recipe.elements) !== (block.elements?.kind === 'value'))
    return `a recipe for '${recipe.block}' gives the wrong sort of elements: values take an array, raw ones a string or a Uint8Array`;
  const bitFields = block.fields.flatMap(({ bits = [] }) => bits);
  return stray('field', recipe.fields, block.fields) ?? stray('bit field', recipe.bits, bitFields);
}

/** Those of built-in schemes, whose recipes name the fields of every release at once. */
export const trustedEncoders = new WeakSet<object>();

/** A value may be held as another, and that as a third, but a chain this long has no end. */
const MOST_ENCODINGS = 16;
const KINDS_WITH_NO_PARTS = ['string', 'char', 'float', 'numbers'];

/** Gives a function that is told of each result of `encode`, and throws once results keep coming back as arguments. */
function circleWatch(origin: Origin): (value: Encodable, result: Value) => void {
  const depths = new WeakMap<object, number>();
  return (value, result) => {
    const kind = typeof value === 'object' ? value.kind : 'bignum';
    const depth = (depths.get(Object(value)) ?? 0) + 1;
    if (result === value || depth > MOST_ENCODINGS)
      demand(origin, `encode() goes round in circles on this ${kind}; return undefined for the standard way`);
    // The parts of any other kind may be the user's, which nest as deep as they like.
    const isOwnWork = KINDS_WITH_NO_PARTS.includes(kind) && typeof result === 'object' && result.kind === 'recipe';
    const elements = isOwnWork && Array.isArray(result.elements) ? result.elements : [];
    for (const part of isOwnWork ? [...Object.values(result.fields ?? {}), ...elements] : [result])
      if (typeof part === 'object') depths.set(part, depth);
  };
}

function guardEncode(origin: Origin, scheme: Scheme, aValue: Rule): Scheme['encode'] {
  if (scheme.encode !== undefined && trustedEncoders.has(scheme.encode)) return scheme.encode;
  const encode = guard(origin, scheme, 'encode', '');
  const isStep = (part: unknown): part is Value => ['recipe', 'interned'].includes(Object(part).kind);
  /** It recurses only into the recipes that the plug-in itself nested, never into the user's data. */
  function checked(value: Value): Value {
    demand(origin, aValue(value, 'the result of encode()'));
    if (typeof value !== 'object') return value;
    if (value.kind === 'interned') {
      const make = guard(origin, value, 'make', ' of an interned value', aValue);
      return { ...value, make: () => checked(make()) as Recipe };
    }
    if (value.kind !== 'recipe') return value;
    demand(origin, recipeMistake(scheme, value));
    const { fields, elements, fill } = value;
    const inner = <Part>(part: Part): Part => (isStep(part) ? (checked(part) as Part) : part);
    return {
      ...value,
      fields: fields && Object.fromEntries(Object.entries(fields).map(([name, part]) => [name, inner(part)])),
      elements: Array.isArray(elements) ? elements.map(inner) : elements,
      fill: inner(fill),
      last: inner(value.last),
      finish: guard(origin, value, 'finish', ` of a recipe for '${value.block}'`),
    };
  }
  const watch = circleWatch(origin);
  return (value) => {
    const result = encode?.(value);
    if (result === undefined) return undefined;
    const safe = checked(result);
    watch(value, safe);
    return safe;
  };
}

/** The description must have been validated. */
export function guardScheme(origin: Origin, scheme: Scheme): Scheme {
  const aValue = valueRule();
  return {
    ...scheme,
    immediates: scheme.immediates.map((immediate) => ({
      ...immediate,
      bits: guardBits(origin, immediate.bits),
      describe: guard(origin, immediate, 'describe', ' of an immediate', optional(aString)),
    })),
    singletons: scheme.singletons.map((one) => ({ ...one, bits: one.bits && guardBits(origin, one.bits) })),
    blocks: scheme.blocks.map((block) => guardBlock(origin, block, aValue)),
    encode: guardEncode(origin, scheme, aValue),
  };
}
