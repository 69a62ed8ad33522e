import { type Datum, isInteger, type Node, opaque, type Real, symbol, text } from '../datum/datum.js';
import { print } from '../datum/printer.js';
import type { Memory } from '../memory/memory.js';
import { hex, type Reference, type Word } from '../memory/word.js';
import type { Model } from './model.js';
import { unpackNumbers } from './numbers.js';
import type { HeapObject } from './object.js';
import type { Decoded, RawWord } from './value.js';

/** A ratio inside a complex number is as deep as honest numbers go; corrupt ones may be circular. */
const NUMBER_DEPTH = 2;
const NAME_LENGTH = 80;

function realIn(object: HeapObject, name: string, depth: number): Real | undefined {
  if (object.place(name).field.kind === 'raw') return object.rawNumber(name);
  const part = object.follow(name);
  const isNumber =
    part !== undefined && depth > 0 && ['bignum', 'flonum', 'single-float', 'ratio'].includes(part.shape.type);
  const datum = isNumber ? decodeBlock(part, depth - 1) : object.model.immediates.read(object.word(name))?.datum;
  return isInteger(datum) || datum?.kind === 'float' || datum?.kind === 'ratio' ? datum : undefined;
}

function standardDecoding(object: HeapObject, depth: number): Decoded | undefined {
  const { elements } = object.shape.block;
  if (elements?.text !== undefined) return text(object.text() ?? '');
  if (elements?.number !== undefined) {
    return {
      kind: 'numbers',
      element: elements.number,
      numbers: unpackNumbers(elements.number, object.elementBytes(), object.count),
    };
  }
  switch (object.shape.type) {
    case 'pair':
      return { kind: 'list', items: [object.child('car')], tail: object.child('cdr') };
    case 'vector':
    case 'hash-vector':
      return { kind: 'vector', items: object.children() };
    case 'flonum':
    case 'single-float':
      return object.rawNumber('value');
    case 'ratio': {
      const [numerator, denominator] = [realIn(object, 'numerator', depth), realIn(object, 'denominator', depth)];
      return isInteger(numerator) && isInteger(denominator) ? { kind: 'ratio', numerator, denominator } : undefined;
    }
    case 'complex': {
      const [real, imaginary] = [realIn(object, 'real', depth), realIn(object, 'imaginary', depth)];
      return real === undefined || imaginary === undefined ? undefined : { kind: 'complex', real, imaginary };
    }
    case 'symbol': {
      const name = object.text();
      return name === undefined ? undefined : symbol(name);
    }
    case 'weak':
      return isBroken(object) ? opaque('weak broken') : opaque('weak', [object.child('target')]);
    case 'pointer':
      return opaque(`pointer ${hex(object.word('address'))}`);
    default:
      return undefined;
  }
}

/** Whether the collector has cleared a weak reference. */
export function isBroken(object: HeapObject): boolean {
  const marks = object.shape.places.flatMap(({ field }) => Object.entries(field.broken ?? {}));
  return marks.length > 0 && marks.every(([name, word]) => object.word(name) === word);
}

function decodeBlock(object: HeapObject, depth = NUMBER_DEPTH): Decoded {
  return object.shape.block.decode?.(object) ?? standardDecoding(object, depth) ?? opaque(object.shape.type);
}

/** An object's name as a runtime object, or its type: `#<layout POINT>`. */
export function nameOf(object: HeapObject): string {
  const decoded = object.shape.block.runtimeObject && object.isWhole() ? decodeBlock(object) : undefined;
  if (typeof decoded !== 'object' || decoded.kind !== 'opaque') return object.shape.type;
  const parts = decoded.items.filter(isWord).slice(0, 1);
  return [decoded.label, ...parts.map(({ word }) => printWord(object.model, object.memory, word, NAME_LENGTH))].join(
    ' ',
  );
}

/**
 * Reads a datum out of memory, with its sharing and cycles. What cannot be read becomes `#<…>`. With `budget`, only
 * about that many objects are opened, in the order that they print, and none that is larger than a short text needs.
 */
export function decode(model: Model, memory: Memory, root: Word, budget = Number.POSITIVE_INFINITY): Datum {
  const seen = new Map<Reference, Decoded>();
  const unfinished: {
    readonly holder: Decoded[] | { tail: Decoded };
    readonly index: number;
    readonly child: RawWord;
  }[] = [];
  const largest = Math.max(budget * 64, 2 ** 16);

  function queueChildren(datum: Decoded): void {
    if (typeof datum !== 'object' || !('items' in datum)) return;
    if (datum.kind === 'list' && isWord(datum.tail)) unfinished.push({ holder: datum, index: 0, child: datum.tail });
    for (let index = datum.items.length - 1; index >= 0; index--) {
      const child = datum.items[index];
      if (isWord(child)) unfinished.push({ holder: datum.items, index, child });
    }
  }

  function open(word: Word): Decoded {
    const reference = model.asReference(word);
    if (reference === undefined) return model.immediates.read(word)?.datum ?? opaque(`word ${hex(word)}`);
    const known = seen.get(reference);
    if (known !== undefined) {
      if (typeof known === 'object') (known as Node).shared = true;
      return known;
    }
    if (seen.size >= budget) return opaque('…');
    const object = model.objectAt(memory, reference);
    if (object === undefined)
      return opaque(`${memory.covers(model.addressOf(reference), 4) ? 'unknown' : 'outside'} ${hex(word)}`);
    if (!object.isWhole()) return opaque(`cut-off ${object.shape.type} ${hex(word)}`);
    if (object.size > largest) return opaque(`${object.shape.type} of ${object.count}`);
    const datum = decodeBlock(object);
    seen.set(reference, datum);
    queueChildren(datum);
    return datum;
  }

  const result = open(root);
  for (let next = unfinished.pop(); next !== undefined; next = unfinished.pop()) {
    if (Array.isArray(next.holder)) next.holder[next.index] = open(next.child.word);
    else next.holder.tail = open(next.child.word);
  }
  return result as Datum;
}

function isWord(datum: Decoded): datum is RawWord {
  return typeof datum === 'object' && datum.kind === 'word';
}

/** The datum behind a word as the runtime would write it, cut to `maxLength` characters. */
export function printWord(model: Model, memory: Memory, word: Word, maxLength?: number): string {
  return print(decode(model, memory, word, maxLength), model.scheme.dialect, { maxLength });
}
