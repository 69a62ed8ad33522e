/**
 * Reads a faulting address backwards. Unchecked code finds a part of an object at the reference, less its tag, plus the
 * part's offset. So each part of each type gives one word that the code may have taken for a reference.
 */
import { isInteger } from '../datum/datum.js';
import { print } from '../datum/printer.js';
import { hex } from '../memory/word.js';
import type { ImmediateReading } from '../model/immediates.js';
import type { Model } from '../model/model.js';
import type { Shape } from '../model/shape.js';
import type { FaultReading } from './format.js';

/** The types that unchecked code opens, with what a programmer calls them. */
const USES = { pair: 'list', struct: 'structure', vector: 'vector', closure: 'function', symbol: 'symbol' };
const NOUNS: Readonly<Record<string, string>> = {
  fixnum: 'the fixnum ',
  char: 'the character ',
  'single-float': 'the float ',
};
/** How many elements are tried. Every second word is a fixnum, so those would never end. */
const REACH = { fixnum: 8, other: 32 };
/** A value as common as 0 or NIL is believed at any index below this. */
const FARTHEST_INDEX = 2n ** 20n;
const PLANE = 0x1_0000;

interface Access {
  readonly slot: string;
  readonly offset: number;
  readonly index?: number;
}

/** The index at which `word`, taken for a reference, reaches the address. */
function indexFrom(model: Model, shape: Shape, address: bigint, word: bigint): number[] {
  const distance = BigInt.asIntN(model.bits, address - word) + BigInt(shape.displacement - shape.headBytes);
  const step = BigInt(model.wordBytes);
  return distance >= 0n && distance % step === 0n && distance / step < FARTHEST_INDEX ? [Number(distance / step)] : [];
}

function accessesOf(model: Model, shape: Shape, address: bigint): Access[] {
  const fields = shape.places
    .filter(({ role, field }) => (shape.type === 'symbol' ? field.name === 'value' : role !== 'header'))
    .map(({ field, offset }) => ({ slot: `its ${field.name}`, offset }));
  if (!shape.elementsAreValues || shape.type === 'closure') return fields;
  const common = [model.immediates.fixnumWord(0), ...model.scheme.singletons.map(({ word }) => word)];
  const indices = new Set([
    ...Array(REACH.other).keys(),
    ...common.flatMap((word) => indexFrom(model, shape, address, word)),
  ]);
  const elements = [...indices].map((index) => ({
    slot: `${shape.type === 'vector' ? 'element' : 'slot'} ${index}`,
    offset: shape.headBytes + index * model.wordBytes,
    index,
  }));
  return [...fields, ...elements];
}

/** How far-fetched it is that a program held this value and reached for that element. Infinite if it is too much so. */
function doubtOf(model: Model, word: bigint, { datum, type }: ImmediateReading, index = 0): number {
  if (isInteger(datum)) {
    const size = Math.abs(Number(datum));
    if (size === 0) return Math.log2(1 + index);
    if (size >= 2 ** (model.bits / 2) || index >= REACH.fixnum) return Infinity;
    return index + Math.log2(size) / 2 + (Number(datum) < 0 ? 8 : 0);
  }
  if (datum.kind === 'char') {
    const isPrintable = datum.code >= 0x20 && datum.code < 0x7f;
    return datum.code >= PLANE || index >= REACH.other ? Infinity : index / 4 + (isPrintable ? 0 : 12);
  }
  if (type === 'single-float') return word >> 32n === 0n || index >= REACH.fixnum ? Infinity : 8;
  // An unbound marker is seldom let out of the place that it marks.
  const isMarker = !model.hasReferenceTag(Number(word & 0xffn));
  return isMarker ? (index < REACH.fixnum ? 6 : Infinity) : 0;
}

function readBackwards(model: Model, address: bigint): FaultReading[] {
  const empty = model.immediates.singleton('empty')?.word;
  const readings = Object.entries(USES).flatMap(([type, usedAs], rank) => {
    const shape = model.shape(type);
    if (shape === undefined) return [];
    return accessesOf(model, shape, address).flatMap(({ slot, offset, index }) => {
      const word = BigInt.asUintN(model.bits, address - BigInt(offset - shape.displacement));
      // An empty list with a list's tag has a car and a cdr.
      const isProper = word === empty && Number(word & BigInt(model.tagMask)) === shape.tag;
      const held = isProper ? undefined : model.immediates.read(word);
      const doubt = held === undefined ? Infinity : doubtOf(model, word, held, index);
      if (held === undefined || doubt === Infinity) return [];
      const value = print(held.datum, model.scheme.dialect);
      const text = `${NOUNS[held.type] ?? ''}${value} is used as a ${usedAs}, to reach ${slot}`;
      const reading = { text, word: hex(word), value, usedAs, slot: slot.replace(/^its /, '') };
      return [{ reading, doubt: doubt + 2 * rank + (type === 'pair' && offset > 0 ? 1 : 0) }];
    });
  });
  return readings.sort((a, b) => a.doubt - b.doubt).map(({ reading }) => reading);
}

/** A program that goes on after a fault may repeat it thousands of times. */
const lastRead = new WeakMap<Model, { address: bigint; readings: readonly FaultReading[] }>();

/** Every immediate that faults at this address when it is used as an object, the likeliest first. */
export function misusedImmediates(model: Model, address: bigint): readonly FaultReading[] {
  const known = lastRead.get(model);
  const readings = known?.address === address ? known.readings : readBackwards(model, address);
  lastRead.set(model, { address, readings });
  return readings;
}
