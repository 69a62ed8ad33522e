/**
 * Reads a faulting address backwards. Unchecked code finds a part of an object at the reference, less its tag, plus the
 * part's offset. So each part of each type gives one word that the code may have taken for a reference.
 */
import { isInteger } from '../../datum/datum.js';
import { print } from '../../datum/printer.js';
import { hex } from '../../memory/word.js';
import type { Model } from '../../model/model.js';
import type { Shape } from '../../model/shape.js';
import type { FaultReading } from './format.js';

/** The types that unchecked code opens, with what a programmer calls them. */
const USES = { pair: 'list', struct: 'structure', vector: 'vector', closure: 'function', symbol: 'symbol' };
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

/** How far-fetched it is that a program held this word and reached for that element. Undefined if it is too much so. */
function misuse(model: Model, word: bigint, index = 0): { value: string; noun: string; doubt: number } | undefined {
  const reading = model.immediates.read(word);
  if (reading === undefined) return undefined;
  const { datum, type } = reading;
  const value = print(datum, model.scheme.dialect);
  if (isInteger(datum)) {
    const size = Math.abs(Number(datum));
    if (size >= 2 ** (model.bits / 2) || (size > 0 && index >= REACH.fixnum)) return undefined;
    const doubt = size === 0 ? Math.log2(1 + index) : index + Math.log2(size) / 2 + (Number(datum) < 0 ? 8 : 0);
    return { value, noun: `the fixnum ${value}`, doubt };
  }
  if (datum.kind === 'char') {
    const isPrintable = datum.code >= 0x20 && datum.code < 0x7f;
    if (datum.code >= PLANE || index >= REACH.other) return undefined;
    return { value, noun: `the character ${value}`, doubt: index / 4 + (isPrintable ? 0 : 12) };
  }
  if (type === 'single-float') return word >> 32n === 0n ? undefined : { value, noun: `the float ${value}`, doubt: 8 };
  // An unbound marker is seldom let out of the place that it marks.
  const isMarker = !model.hasReferenceTag(Number(word & 0xffn));
  return isMarker && index >= REACH.fixnum ? undefined : { value, noun: value, doubt: isMarker ? 6 : 0 };
}

/** Every immediate that faults at this address when it is used as an object, the likeliest first. */
export function misusedImmediates(model: Model, address: bigint): FaultReading[] {
  const empty = model.immediates.singleton('empty')?.word;
  const readings = Object.entries(USES).flatMap(([type, usedAs], rank) => {
    const shape = model.shape(type);
    if (shape === undefined) return [];
    return accessesOf(model, shape, address).flatMap(({ slot, offset, index }) => {
      const word = BigInt.asUintN(model.bits, address - BigInt(offset - shape.displacement));
      // An empty list with a list's tag has a car and a cdr.
      const isProper = word === empty && Number(word & BigInt(model.tagMask)) === shape.tag;
      const found = isProper ? undefined : misuse(model, word, index);
      if (found === undefined) return [];
      const text = `${found.noun} is used as a ${usedAs}, to reach ${slot}`;
      const reading = { text, word: hex(word), value: found.value, usedAs, slot: slot.replace(/^its /, '') };
      return [{ reading, doubt: found.doubt + 2 * rank + (type === 'pair' && offset > 0 ? 1 : 0) }];
    });
  });
  return readings.sort((a, b) => a.doubt - b.doubt).map(({ reading }) => reading);
}
