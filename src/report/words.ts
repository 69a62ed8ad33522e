import { type Datum, text } from '../datum/datum.js';
import { print } from '../datum/printer.js';
import type { Memory } from '../memory/memory.js';
import { bitsOf, hex, type Word } from '../memory/word.js';
import { isBroken, nameOf, printWord } from '../model/decoder.js';
import type { Model } from '../model/model.js';
import { unpackNumbers } from '../model/numbers.js';
import type { HeapObject } from '../model/object.js';
import { partAt, type WordPart } from '../model/parts.js';
import type { Role } from '../model/scheme.js';
import type { Place } from '../model/shape.js';
import { decodeText } from '../model/text.js';
import { type BitsReport, bitsReport, valueBits } from './bits.js';

export interface WordReport {
  readonly value: string;
  readonly name: string;
  readonly role: Role;
  /** What it means, in a few words. */
  readonly holds: string;
  /** The address of the block that it leads to, if that is one of the report's objects. */
  readonly target?: string;
  /** Set if it leads to something that is named and not opened: a runtime object, or memory that is not there. */
  readonly outside?: true;
  /** For a header, a length word or a float. Any other tagged word's fields follow from the scheme's tags. */
  readonly fields?: readonly BitsReport[];
  /** The fields of any word. They are worked out when asked for, and are no part of the JSON. */
  readonly allFields?: readonly BitsReport[];
  /** Its object and its index there, which are no part of the JSON either. */
  readonly place?: readonly [object: HeapObject, index: number];
  /** The runtime's names for the word's distance from the block and from a reference, with their values. */
  readonly constants?: Readonly<Record<string, number>>;
}

type Meaning = Pick<WordReport, 'holds' | 'target' | 'outside'>;

const PREVIEW_LENGTH = 32;
const ATOMS = ['string', 'symbol', 'flonum', 'single-float', 'bignum', 'ratio', 'complex'];
const NAMED = ['struct-type', 'record-type'];

/** A type, and for an atom its text: `string "two"`, `pair`. */
export function summaryOf(object: HeapObject): string {
  const { model, memory, shape } = object;
  if (shape.block.runtimeObject) return nameOf(object);
  if (!ATOMS.includes(shape.type) && !NAMED.includes(shape.type)) return shape.type;
  const preview = printWord(model, memory, object.asWord, PREVIEW_LENGTH);
  if (preview.startsWith('#<')) return NAMED.includes(shape.type) ? preview.replace(/^#<|>$/g, '') : shape.type;
  return `${shape.type} ${preview}`;
}

export function valueMeaning(model: Model, memory: Memory, word: Word): Meaning {
  const reference = model.asReference(word);
  if (reference === undefined) {
    const reading = model.immediates.read(word);
    if (reading === undefined) return { holds: 'no value' };
    const printed = print(reading.datum, model.scheme.dialect);
    return {
      holds:
        typeof reading.datum === 'object' && reading.datum.kind === 'constant' ? printed : `${reading.type} ${printed}`,
    };
  }
  const object = model.objectAt(memory, reference);
  if (object === undefined)
    return {
      holds: memory.covers(model.addressOf(reference), 4) ? 'no known object' : 'outside this memory',
      outside: true,
    };
  if (!object.isWhole()) return { holds: `${object.shape.type}, cut off`, outside: true };
  return object.isRuntimeObject
    ? { holds: summaryOf(object), outside: true }
    : { holds: summaryOf(object), target: hex(object.address) };
}

function rawFieldMeaning(
  object: HeapObject,
  { field, offset }: Place,
  fields: readonly BitsReport[] | undefined,
): string {
  const { model, memory } = object;
  if (field.float !== undefined) return print(object.rawNumber(field.name), model.scheme.dialect);
  const word = memory.word(object.address + offset);
  if (field.role === 'length') {
    if (fields === undefined) return String(word);
    if (model.immediates.read(word)?.type === 'fixnum') return valueMeaning(model, memory, word).holds;
    return fields
      .filter(({ name }) => field.bits?.some((bits) => bits.name === name))
      .map(({ label }) => label)
      .join(', ');
  }
  if (field.role !== 'header' || fields === undefined) return 'raw bits';
  const size = field.bits?.find(({ counts, name }) => counts !== undefined || name === 'size' || name === 'words');
  const unit = object.shape.counter?.offset === offset ? object.shape.block.elements?.name : undefined;
  const count =
    unit === undefined
      ? size && `${bitsOf(word, size.shift, size.width)}`
      : `${object.count} ${unit}${object.count === 1 ? '' : 's'}`;
  return unit === undefined && count !== undefined
    ? `${object.shape.name}, size ${count}`
    : [object.shape.name, count].filter(Boolean).join(', ');
}

function fieldMeaning(
  object: HeapObject,
  places: readonly Place[],
  fields: readonly BitsReport[] | undefined,
): Meaning {
  const [place] = places;
  const { field, packed } = place;
  if (object.pointsWithin(place)) return { holds: `its own byte ${field.within}` };
  if (field.kind === 'address' && object.memory.word(object.address + place.offset) === 0n) return { holds: 'null' };
  if (field.kind === 'raw' && packed === undefined)
    return { holds: places.map((each) => rawFieldMeaning(object, each, fields)).join(', ') };
  if (field.kind === 'weak' && isBroken(object)) return { holds: 'broken' };
  const meaning = valueMeaning(object.model, object.memory, object.valueAt(place));
  if (field.kind === 'raw') return { ...meaning, holds: `${rawFieldMeaning(object, place, fields)}; ${meaning.holds}` };
  return {
    ...meaning,
    holds: `${field.kind === 'weak' ? 'weakly ' : ''}${field.into === undefined ? '' : 'inside '}${meaning.holds}`,
  };
}

function rawMeaning(object: HeapObject, first: number, count: number): string {
  const items = Array.from({ length: count }, (_, i) => object.shape.block.elements?.rawAt?.(object, first + i));
  if (items.includes(undefined)) return 'raw bits';
  const printed = items.map((item) => print(item as Datum, object.model.scheme.dialect)).join(' ');
  return object.shape.elementsAreValues ? `raw ${printed}` : printed;
}

function elementMeaning(
  object: HeapObject,
  offset: number,
  { first, count, areValues }: NonNullable<WordPart['elements']>,
): Meaning {
  const { model, memory, shape } = object;
  const { dialect } = model.scheme;
  if (areValues) return valueMeaning(model, memory, object.value(first));
  const { text: format, number } = shape.block.elements ?? {};
  const elementStart = offset - ((offset - shape.headBytes) % Math.max(model.wordBytes, shape.elementBits / 8));
  const bytes = (): Uint8Array => memory.bytes(object.address + elementStart, shape.elementBytes(count));
  if (format !== undefined) return { holds: print(text(decodeText(bytes(), format)), dialect) };
  if (number === undefined) return { holds: rawMeaning(object, first, count) };
  const numbers = Array.from(unpackNumbers(number, bytes(), count));
  return { holds: numbers.join(number === 'bit' ? '' : ' ') };
}

/** Whether a part of an object is an ordinary tagged word. */
export function holdsValue({ role, places, elements }: WordPart): boolean {
  const field = places.at(0)?.field;
  const isTagged =
    field === undefined ? elements?.areValues && !elements.areAddresses : field.kind !== 'raw' && !field.into;
  return isTagged === true && role !== 'padding';
}

/** Splits whatever word a part of an object may hold. */
export function fieldsOf(model: Model, part: WordPart, word: Word): BitsReport[] {
  const { role, places, elements, floatBits } = part;
  const field = places.at(0)?.field;
  const bits = field?.bits ?? floatBits;
  if (bits !== undefined) return bitsReport(model, word, bits);
  if (holdsValue(part)) return valueBits(model, word);
  const isAddress = elements?.areAddresses || (field?.into ?? field?.within) !== undefined;
  const label = role === 'padding' ? 'unused' : isAddress ? 'untagged address' : 'raw bits';
  return bitsReport(model, word, [{ name: 'bits', shift: 0, width: model.bits, label }]);
}

/** A getter on a prototype costs a million words nothing, and JSON passes it by. */
class SplitOnDemand {
  readonly #object: HeapObject;
  readonly #index: number;
  readonly #part: WordPart;
  declare readonly value: string;

  constructor(object: HeapObject, index: number, part: WordPart) {
    this.#object = object;
    this.#index = index;
    this.#part = part;
  }

  get allFields(): BitsReport[] {
    return fieldsOf(this.#object.model, this.#part, BigInt(this.value));
  }

  get place(): [HeapObject, number] {
    return [this.#object, this.#index];
  }
}

export function wordReport(object: HeapObject, index: number): WordReport {
  const { model, memory } = object;
  const offset = index * model.wordBytes;
  const word = memory.word(object.address + offset);
  const part = partAt(object, offset);
  const { name, role, places, elements, constants: names } = part;
  const bits = places[0]?.field.bits;
  const fields = bits && bitsReport(model, word, bits);
  const floatFields = places.length > 0 && part.floatBits ? bitsReport(model, word, part.floatBits) : undefined;
  let meaning: Meaning = { holds: role === 'padding' ? 'unused' : 'raw bits' };
  if (elements !== undefined) meaning = elementMeaning(object, offset, elements);
  else if (places.length > 0 && role !== 'padding') meaning = fieldMeaning(object, places, fields);
  const named = [
    [names?.disp, offset],
    [names?.off, offset - model.distances[object.shape.tag]],
  ].filter(([constant]) => constant !== undefined);
  return Object.assign(new SplitOnDemand(object, index, part), {
    value: hex(word),
    name,
    role,
    ...meaning,
    fields: fields ?? floatFields,
    constants: named.length === 0 ? undefined : Object.fromEntries(named),
  });
}
