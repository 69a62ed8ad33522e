/**
 * A datum as a probe reads it: a table of nodes that holds only our own kind names and decimal integers.
 *
 *     kind                         numbers                       indexes of other nodes
 *     integer, char                the value
 *     ratio                        numerator, denominator
 *     single, double               the IEEE bits
 *     complex                                                    real, imaginary
 *     empty, true, false, …
 *     string                       code points
 *     interned, keyword,           code points                   the package's name, if it has one
 *       uninterned
 *     bit, byte, u8 … f64          integers or IEEE bits
 *     pair, vector                                               the items
 *     array                        fill pointer or -1, lengths   the items
 *     struct, record, struct-type  the count of fields           the name, each field's name, each field's value
 *     type                         a bit for each of VALUE_KINDS, then the least and the greatest integer if it has any
 *     typed-array                  1 if it is adjustable,        the element type, the first items, the fill
 *                                    then as for an array
 *     typed-struct                 as for a struct               as for a struct, then each field's type
 *     standard-object              as for a struct               as for a struct
 *     hash-table                   its place in HASH_TESTS,      each key and then its value
 *                                    the first size or -1
 *     weak                                                       the target
 *     pointer, tagged-pointer      the address                   the tag
 *     closure                                                    the free variables
 *     code                         bytes, free variables
 *     hash-vector                  entries
 *     port
 */
import { HASH_TESTS, type Integer, isInteger, text } from '../datum/datum.js';
import { withTypes } from '../encode/typed.js';
import type { Model } from '../model/model.js';
import { setFloat } from '../model/numbers.js';
import { machineNumberFor, rawBits, textOfChars } from '../model/raw-elements.js';
import { ANYTHING, isSubtype, ofKinds, type TypeSet, VALUE_KINDS } from '../model/type-sets.js';
import { entriesOf, type Fill, type Request, type TypedArrayRequest, type Value } from '../model/value.js';
import { LayoutError } from '../support/errors.js';

interface WireNode {
  readonly kind: string;
  readonly numbers?: readonly Integer[];
  readonly items?: readonly (Value | TypeSet)[];
  /** How many slots hold the one item. */
  readonly repeat?: number;
}

function floatBits(value: number, bytes: number): bigint {
  const view = new DataView(new ArrayBuffer(8));
  setFloat(view, 0, bytes, value);
  return view.getBigUint64(0, true);
}

const codePoints = (name: string): number[] => Array.from(name, (character) => character.codePointAt(0) ?? 0);

function initialised<Item>(fill: Item | 'uninitialised'): Item {
  if (fill === 'uninitialised') throw new LayoutError('slots that are not initialised have no words to compare');
  return fill;
}

function filled(count: number, fill: Fill): Pick<WireNode, 'items' | 'repeat'> {
  return { items: [initialised(fill)], repeat: count };
}

function structNode(kind: string, name: string, fields: readonly string[], items: readonly Fill[]): WireNode {
  return { kind, numbers: [fields.length], items: [...[name, ...fields].map(text), ...items.map(initialised<Value>)] };
}

/** It stands for no bound. */
const HUGE = 2n ** 200n;

function typeNode({ kinds, integers = [] }: { kinds: TypeSet['kinds']; integers?: readonly Integer[] }): WireNode {
  const mask = VALUE_KINDS.reduce((sum, kind, bit) => sum + (kinds.includes(kind) ? 2 ** bit : 0), 0);
  return {
    kind: 'type',
    numbers: [mask, ...integers.map((bound) => (bound > HUGE ? HUGE : bound < -HUGE ? -HUGE : bound))],
  };
}

/** A runtime with no arrays is asked for the string or vector that stands for one. */
function typedArrayNode(array: TypedArrayRequest, model: Model): WireNode {
  const { holds = ANYTHING, dimensions, items, fillPointer = -1, isAdjustable = false } = array;
  const fill = initialised(array.fill);
  if (model.shape('array') !== undefined)
    return {
      kind: array.type,
      numbers: [Number(isAdjustable), fillPointer, ...dimensions],
      items: [holds, ...items, fill],
    };
  const all = Array.from({ length: dimensions[0] }, (_, index) => items[index] ?? fill);
  if (isSubtype(holds, ofKinds('base-char', 'extended-char')))
    return { kind: 'string', numbers: codePoints(textOfChars(all)) };
  const kind = machineNumberFor(holds);
  if (kind === undefined)
    return items.length === 0 ? { kind: 'vector', ...filled(all.length, fill) } : { kind: 'vector', items: all };
  return { kind, numbers: all.map((item) => (isInteger(item) ? item : rawBits(item, 64))) };
}

function requestNode(request: Exclude<Request, { type: 'one-object' }>, model: Model): WireNode {
  const kind = request.type;
  switch (request.type) {
    case 'vector':
      return { kind, ...filled(request.length, request.fill) };
    case 'bytevector':
      return { kind: 'byte', numbers: new Array<number>(request.length).fill(initialised(request.fill)) };
    case 'fixnum':
      return { kind: 'integer', numbers: [request.value] };
    case 'weak':
      return { kind, items: [request.target] };
    case 'struct':
    case 'record':
    case 'standard-object': {
      const node = structNode(kind, request.name, request.fields, request.items);
      const types =
        kind === 'struct' && model.shape('array')
          ? request.definition?.slots.map(({ type = ANYTHING }) => type)
          : undefined;
      return types === undefined ? node : { ...node, kind: 'typed-struct', items: [...(node.items ?? []), ...types] };
    }
    case 'typed-array':
      return typedArrayNode(request, model);
    case 'hash-table':
      return { kind, numbers: [HASH_TESTS.indexOf(request.test), request.size ?? -1], items: entriesOf(request) };
    case 'struct-type':
      return structNode(kind, request.name, request.fields, []);
    case 'code':
      return { kind, numbers: [request.bytes, request.freeVariables] };
    case 'closure':
      return { kind, ...filled(request.freeVariables, request.fill) };
    case 'port':
      return { kind };
    case 'pointer':
      return { kind, numbers: [request.address] };
    case 'tagged-pointer':
      return { kind, numbers: [request.address], items: [request.tag] };
    case 'array': {
      const count = request.dimensions.reduce((a, b) => a * b, 1);
      return { kind, numbers: [request.fillPointer ?? -1, ...request.dimensions], ...filled(count, request.fill) };
    }
    case 'hash-vector':
      return { kind, numbers: [request.entries] };
  }
}

function nodeOf(value: Value | TypeSet, model: Model): WireNode {
  if (isInteger(value)) return { kind: 'integer', numbers: [value] };
  if ('kinds' in value) return typeNode(value);
  const { kind } = value;
  switch (value.kind) {
    case 'ratio':
      return { kind, numbers: [value.numerator, value.denominator] };
    case 'float': {
      const isSingle = value.precision === 'single' && model.scheme.dialect.family === 'lisp';
      return { kind: isSingle ? 'single' : 'double', numbers: [floatBits(value.value, isSingle ? 4 : 8)] };
    }
    case 'complex':
      return { kind, items: [value.real, value.imaginary] };
    case 'char':
      return { kind, numbers: [value.code] };
    case 'constant':
      return { kind: value.name };
    case 'string':
      return { kind, numbers: codePoints(value.text) };
    case 'symbol':
      return { kind: value.home, numbers: codePoints(value.name), items: value.package ? [text(value.package)] : [] };
    case 'numbers': {
      const floatBytes = value.element[0] === 'f' ? Number(value.element.slice(1)) / 8 : 0;
      const numbers = Array.from(value.numbers, (n) => (floatBytes === 0 ? n : floatBits(Number(n), floatBytes)));
      return { kind: value.element, numbers };
    }
    case 'vector':
      return { kind, items: value.items };
    case 'array':
      return { kind, numbers: [-1, ...value.dimensions], items: value.items };
    case 'struct':
      return structNode(kind, value.name, value.fields, value.items);
    case 'request':
      if (value.type !== 'one-object') return requestNode(value, model);
  }
  throw new LayoutError('this object has no form in which a runtime could be asked for it');
}

function resolved(given: Value, model: Model): Value {
  const value = withTypes(model, given, () => undefined);
  const isWrapped = !isInteger(value) && value.kind === 'request' && value.type === 'one-object';
  return isWrapped ? resolved(value.value, model) : value;
}

export function wireText(root: Value, model: Model): string {
  const lines: string[] = [];
  const waiting: [index: number, value: Value | TypeSet][] = [];
  const shared = new Map<Value | TypeSet, number>();
  const indexOf = (value: Value | TypeSet): number => {
    const index = shared.get(value) ?? lines.push('') - 1;
    if (!shared.has(value))
      waiting.push([index, typeof value === 'object' && 'kinds' in value ? value : resolved(value, model)]);
    if (!isInteger(value) && 'shared' in value && value.shared) shared.set(value, index);
    return index;
  };
  const write = (index: number, kind: string, numbers: readonly Integer[], indexes: readonly number[]): void => {
    lines[index] = [kind, numbers.length, ...numbers, indexes.length, ...indexes].join(' ');
  };
  indexOf(root);
  for (const [index, value] of waiting) {
    if (!isInteger(value) && 'tail' in value) {
      let pair = index;
      for (const [i, item] of value.items.entries()) {
        const rest = i + 1 < value.items.length ? lines.push('') - 1 : indexOf(value.tail);
        write(pair, 'pair', [], [indexOf(item), rest]);
        pair = rest;
      }
      continue;
    }
    const { kind, numbers = [], items = [], repeat } = nodeOf(value, model);
    write(index, kind, numbers, repeat === undefined ? items.map(indexOf) : new Array(repeat).fill(indexOf(items[0])));
  }
  return `${lines.length}\n${lines.join('\n')}\n`;
}
