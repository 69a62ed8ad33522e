/** Mistakes in a description's blocks: each alone, and in how they are told apart. */

import type { Model } from '../model/model.js';
import { elementBits } from '../model/numbers.js';
import { overlap } from '../model/pattern.js';
import type { Block, Elements, Field, Scheme } from '../model/scheme.js';
import { fieldBytes } from '../model/shape.js';
import { unknownNameMessage } from '../support/suggest.js';
import { bitFieldMistakes, covers, type Mistakes, pairsOf, repeated } from './validate-words.js';

/** What the standard encoding and decoding of each neutral type use. */
const STANDARD_FIELDS: Readonly<Record<string, readonly string[]>> = {
  pair: ['car', 'cdr'],
  flonum: ['value'],
  'single-float': ['value'],
  ratio: ['numerator', 'denominator'],
  complex: ['real', 'imaginary'],
  symbol: ['name'],
  weak: ['target'],
  pointer: ['address'],
};
const TEXT_BITS = { utf8: 8, latin1: 8, utf16: 16, utf32: 32 };

const nameOf = ({ name, type }: Block): string => name ?? type;

function* tagMistakes(place: string, tag: number, { references }: Scheme): Mistakes {
  if (!references.some((reference) => reference.tag === tag))
    yield `${place} has the unknown tag ${tag}; the reference tags are ${references.map((known) => known.tag).join(', ')}`;
}

function* fieldMistakes(field: Field, offset: number, block: Block, scheme: Scheme): Mistakes {
  const place = `the field '${field.name}' of the block '${nameOf(block)}'`;
  const wordBytes = scheme.bits / 8;
  const bytes = fieldBytes(field, wordBytes);
  yield* bitFieldMistakes(place, field.bits ?? [], scheme.bits);
  if (bytes === 0 || bytes % 4 !== 0) yield `${place} has ${bytes} bytes, which is not a positive multiple of 4`;
  else if ((field.kind !== 'raw' || field.bits !== undefined) && (bytes !== wordBytes || offset % wordBytes !== 0))
    yield `${place} must be one whole word, but it is ${bytes} bytes at offset ${offset}`;
  if (field.float !== undefined && field.kind !== 'raw') yield `${place} holds a float, so its kind must be 'raw'`;
  if (field.kind === 'address' && field.into === undefined) yield `${place} is an address, so it needs 'into'`;
  if (field.kind === 'weak' && block.type === 'weak' && field.broken === undefined)
    yield `${place} is weak, so it needs what to hold once its target dies, as in broken: { ${field.name}: 0n }`;
  if (field.into !== undefined) yield* tagMistakes(place, field.into.tag, scheme);
  const names = block.fields.map(({ name }) => name);
  for (const other of [field.into?.offset, ...Object.keys(field.broken ?? {})])
    if (typeof other === 'string' && !names.includes(other))
      yield `${place} names an ${unknownNameMessage('field', other, names)}`;
}

function* elementMistakes(place: string, elements: Elements, counters: number, wordBits: number): Mistakes {
  const { kind, text, number, terminator, bits = wordBits } = elements;
  if (counters === 0 && elements.count === undefined)
    yield `${place} has elements with no count: give a bit field 'counts', or the elements a 'count'`;
  if (kind === 'value' && (bits !== wordBits || text || number || terminator))
    yield `${place}: elements of the kind 'value' are whole words, with no text, number or terminator`;
  const wanted = text ? TEXT_BITS[text.encoding] : number ? elementBits(number) : bits;
  if (kind === 'raw' && bits !== wanted)
    yield `${place}: elements of ${text?.encoding ?? number} need bits: ${wanted}, and these have ${bits}`;
}

function* standardMistakes(place: string, block: Block): Mistakes {
  const { type, fields, elements } = block;
  // Lists are always made the standard way.
  if (block.decode !== undefined && type !== 'pair') return;
  for (const name of Object.hasOwn(STANDARD_FIELDS, type) ? STANDARD_FIELDS[type] : []) {
    const field = fields.find((candidate) => candidate.name === name);
    if (field === undefined) yield `${place} lacks the field '${name}', which every ${type} has`;
    else if (name === 'value' && field.float === undefined)
      yield `${place}: its field 'value' needs float: 'double' or 'single'`;
  }
  if (type === 'vector' && elements?.kind !== 'value') yield `${place} needs elements of the kind 'value'`;
  if (type === 'string' && elements?.text === undefined) yield `${place} needs elements with 'text'`;
  if (type === 'bytevector' && elements?.number === undefined) yield `${place} needs elements with number: 'u8'`;
}

function* oneBlockMistakes(block: Block, scheme: Scheme): Mistakes {
  const place = `the block '${nameOf(block)}'`;
  const { fields, elements, variant, dataAlignment } = block;
  yield* tagMistakes(place, block.tag, scheme);
  if (fields.length === 0 && elements?.count !== 'owner')
    yield `${place} needs a field, unless it is only elements whose count is their 'owner'`;
  if (elements?.count === 'owner' && scheme.walkable)
    yield `${place} has its count in its owner, so the scheme cannot be walkable`;
  if (elements?.untagged !== undefined) yield* tagMistakes(`the elements of ${place}`, elements.untagged, scheme);
  const bitNames = fields.flatMap(({ bits = [] }) => bits.map(({ name }) => name));
  for (const { name, into, within, kind } of fields) {
    if (into?.count !== undefined && !bitNames.includes(into.count))
      yield `the field '${name}' of ${place} takes a count from an ${unknownNameMessage('bit field', into.count, bitNames)}`;
    if (within !== undefined && kind !== (into === undefined ? 'raw' : 'address'))
      yield `the field '${name}' of ${place} has 'within', so it must be raw, or else an address with 'into'`;
  }
  let offset = 0;
  for (const field of fields) {
    yield* fieldMistakes(field, offset, block, scheme);
    offset += fieldBytes(field, scheme.bits / 8);
  }
  for (const name of repeated(fields.filter(({ role }) => role !== 'padding').map(({ name }) => name)))
    yield `${place} has two fields named '${name}'`;
  const counters = fields.flatMap(({ bits = [] }) => bits).filter(({ counts }) => counts !== undefined).length;
  if (counters > 1) yield `${place} has ${counters} bit fields with 'counts'; one is the most`;
  if (elements !== undefined) yield* elementMistakes(place, elements, counters, scheme.bits);
  if (elements?.kind === 'value' && offset % (scheme.bits / 8) !== 0)
    yield `${place}: its elements must start on a word, not at offset ${offset}`;
  yield* standardMistakes(place, block);
  if (dataAlignment !== undefined && (scheme.bits !== 32 || scheme.alignment !== 4 || dataAlignment !== 8))
    yield `${place}: dataAlignment can only be 8, in a 32-bit scheme whose alignment is 4`;
  else if (dataAlignment !== undefined && scheme.walkable && scheme.hole === undefined)
    yield `${place} has a dataAlignment, so the scheme needs a 'hole' word to fill the gap before it`;
  const originals = scheme.blocks.filter((other) => other.variant === undefined).map(nameOf);
  if (variant !== undefined && !originals.includes(variant.of))
    yield `${place} is a variant of an ${unknownNameMessage('block', variant.of, originals)}`;
}

export function* blockMistakes(scheme: Scheme): Mistakes {
  for (const block of scheme.blocks) yield* oneBlockMistakes(block, scheme);
  for (const name of repeated(scheme.blocks.map(nameOf)))
    yield `two blocks are named '${name}'; give one a 'name' of its own`;
}

/** Blocks that would be taken for others. One with no fixed bits is tried last, wherever it is listed. */
export function* matchMistakes({ shapes, scheme }: Model): Mistakes {
  for (const [a, b] of pairsOf(shapes.filter(({ block }) => block.variant === undefined))) {
    if ((a.pattern.mask === 0n) !== (b.pattern.mask === 0n)) continue;
    if (a.tag === b.tag && covers(a.pattern, b.pattern))
      yield `the block '${b.name}' can never match: '${a.name}' comes first, with the same tag, and takes every first word that it could have`;
    else if (a.tag !== b.tag && scheme.walkable && overlap(a.pattern, b.pattern))
      yield `the scheme is walkable, but a first word alone cannot tell the block '${a.name}' from '${b.name}'`;
  }
}
