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
 *     weak                                                       the target
 *     pointer, tagged-pointer      the address                   the tag
 *     closure                                                    the free variables
 *     code                         bytes, free variables
 *     hash-vector                  entries
 *     port
 */
import { type Integer, isInteger, text } from '../datum/datum.js';
import { setFloat } from '../model/numbers.js';
import type { Fill, Request, Value } from '../model/value.js';
import { LayoutError } from '../support/errors.js';

interface WireNode {
  readonly kind: string;
  readonly numbers?: readonly Integer[];
  readonly items?: readonly Value[];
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

function requestNode(request: Request): WireNode {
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
      return structNode(kind, request.name, request.fields, request.items);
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

function nodeOf(value: Value): WireNode {
  if (isInteger(value)) return { kind: 'integer', numbers: [value] };
  const { kind } = value;
  switch (value.kind) {
    case 'ratio':
      return { kind, numbers: [value.numerator, value.denominator] };
    case 'float':
      return { kind: value.precision, numbers: [floatBits(value.value, value.precision === 'single' ? 4 : 8)] };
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
      return requestNode(value);
    default:
      throw new LayoutError('this object has no form in which a runtime could be asked for it');
  }
}

export function wireText(root: Value): string {
  const lines: string[] = [];
  const waiting: [index: number, value: Value][] = [];
  const shared = new Map<Value, number>();
  const indexOf = (value: Value): number => {
    const index = shared.get(value) ?? lines.push('') - 1;
    if (!shared.has(value)) waiting.push([index, value]);
    if (!isInteger(value) && 'shared' in value && value.shared) shared.set(value, index);
    return index;
  };
  const write = (index: number, kind: string, numbers: readonly Integer[], indexes: readonly number[]): void => {
    lines[index] = [kind, numbers.length, ...numbers, indexes.length, ...indexes].join(' ');
  };
  indexOf(root);
  for (const [index, value] of waiting) {
    if (!isInteger(value) && value.kind === 'list') {
      let pair = index;
      for (const [i, item] of value.items.entries()) {
        const rest = i + 1 < value.items.length ? lines.push('') - 1 : indexOf(value.tail);
        write(pair, 'pair', [], [indexOf(item), rest]);
        pair = rest;
      }
      continue;
    }
    const { kind, numbers = [], items = [], repeat } = nodeOf(value);
    write(index, kind, numbers, repeat === undefined ? items.map(indexOf) : new Array(repeat).fill(indexOf(items[0])));
  }
  return `${lines.length}\n${lines.join('\n')}\n`;
}
