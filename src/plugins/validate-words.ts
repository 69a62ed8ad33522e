/** Mistakes in how a description divides a word: bit fields, tags, immediates and singletons. */
import { hex } from '../memory/word.js';
import { doubleParts } from '../model/doubles.js';
import type { Model } from '../model/model.js';
import { overlap, type Pattern, patternOf } from '../model/pattern.js';
import type { BitField, Immediate, Scheme } from '../model/scheme.js';
import { addressBitsOf, MOST_RANKS, referencePattern } from '../model/tagging.js';

/** Each is one sentence that names its place. */
export type Mistakes = Generator<string>;

/** Every item with each that comes before it. */
export function* pairsOf<Item>(items: readonly Item[]): Generator<[earlier: Item, later: Item]> {
  for (const [index, later] of items.entries()) for (const earlier of items.slice(0, index)) yield [earlier, later];
}

export function repeated(names: readonly string[]): Set<string> {
  return new Set(names.filter((name, index) => names.indexOf(name) < index));
}

export function fits(value: number | bigint, width: number): boolean {
  return value >= 0 && BigInt(value) >> BigInt(width) === 0n;
}

/** Whether every word that matches `narrow` matches `wide`. */
export function covers(wide: Pattern, narrow: Pattern): boolean {
  return (wide.mask & ~narrow.mask) === 0n && overlap(wide, narrow);
}

function spanOf({ name, shift, width }: BitField): string {
  return `'${name}' (${width === 1 ? `bit ${shift}` : `bits ${shift + width - 1}-${shift}`})`;
}

export function* bitFieldMistakes(place: string, fields: readonly BitField[], wordBits: number): Mistakes {
  for (const field of fields) {
    const { name, shift, width, is, initial, counts } = field;
    if (width === 0) yield `${place}: the bit field '${name}' has a width of 0`;
    else if (shift + width > wordBits)
      yield `${place}: the bit field ${spanOf(field)} runs past the ${wordBits}-bit word`;
    else {
      for (const value of [is, initial])
        if (value !== undefined && !fits(value, width))
          yield `${place}: the value ${value} is too wide for the bit field ${spanOf(field)}`;
    }
    if ([is !== undefined, counts !== undefined, field.payload, field.reference].filter(Boolean).length > 1)
      yield `${place}: the bit field '${name}' may have only one of is, counts, payload and reference`;
  }
  for (const [a, b] of pairsOf(fields))
    if (a.shift < b.shift + b.width && b.shift < a.shift + a.width)
      yield `${place}: the bit fields ${spanOf(a)} and ${spanOf(b)} overlap`;
}

function* immediateMistakes(immediate: Immediate, wordBits: number): Mistakes {
  const { type, bits } = immediate;
  const place = `the immediate ${type}`;
  yield* bitFieldMistakes(place, bits, wordBits);
  if (type === 'double') {
    const [fraction = 0, exponent = 0, sign = 0] = doubleParts(immediate).map((part) => part?.width);
    if (sign !== 1 || exponent < 1 || exponent > 11 || fraction < 1 || fraction > 52)
      yield `${place} needs bit fields named 'sign', 'exponent' and 'fraction', of 1 bit, up to 11 and up to 52`;
    return;
  }
  const payloads = bits.filter(({ payload }) => payload);
  if (payloads.length !== 1) yield `${place} needs one bit field with payload: true, and has ${payloads.length}`;
  else if (type === 'single-float' && payloads[0].width !== 32) yield `${place} needs a payload of 32 bits`;
}

/** Where a reference has its tag, its address and its box. */
function* referenceMistakes(scheme: Scheme): Mistakes {
  const { bits, tagBits, tagShift = 0, alignment, references, box = [] } = scheme;
  const tags = 2 ** tagBits;
  const address = { name: 'address', shift: 0, width: addressBitsOf(scheme) };
  const tag = { name: 'tag', shift: tagShift, width: tagBits };
  yield* bitFieldMistakes('a reference', [address, ...(tagShift === 0 ? [] : [tag]), ...box], bits);
  for (const { name } of box.filter(({ is }) => is === undefined)) yield `the box's bit field '${name}' needs an 'is'`;
  if (tagShift === 0 && alignment < tags)
    yield `an alignment of ${alignment} bytes leaves ${Math.log2(alignment)} low bits of an address free, too few for ${tagBits} tag bits`;
  if (tagShift < 32 && tagShift + tagBits > 32) yield 'the tag must lie in one half of the word';
  if (tagShift !== 0 && references.length >= MOST_RANKS)
    yield `with a tagShift there can be ${MOST_RANKS - 1} reference tags at most`;
  for (const { name, tag, displacement = tag } of references) {
    const lowBits = displacement & (tags - 1);
    if (tag >= tags) yield `the reference tag '${name}' is ${tag}, which is too wide for ${tagBits} tag bits`;
    else if (tagShift === 0 && lowBits !== tag)
      yield `the reference tag '${name}' is ${tag}, but its displacement of ${displacement} would give references the tag ${lowBits}`;
  }
}

/** What can be told from each part alone. */
export function* partMistakes(scheme: Scheme): Mistakes {
  const { bits, alignment, immediates, singletons } = scheme;
  if (alignment < bits / 8 || alignment > 4096 || !Number.isInteger(Math.log2(alignment)))
    yield `the alignment must be a power of two from a word (${bits / 8} bytes) to 4096, not ${alignment}`;
  else yield* referenceMistakes(scheme);
  for (const immediate of immediates) yield* immediateMistakes(immediate, bits);
  for (const { name, word, bits: fields = [] } of singletons) {
    if (!fits(word, bits)) yield `the singleton '${name}' is ${word}, which is no unsigned ${bits}-bit word`;
    yield* bitFieldMistakes(`the singleton '${name}'`, fields, bits);
  }
  if (scheme.sizeClasses?.sizes.some((size) => size % alignment !== 0))
    yield `each size class must be a multiple of the alignment, ${alignment}`;
  for (const [head, body] of Object.entries(scheme.cMacros ?? {}))
    if (!/^[a-z_]\w*\([\w, ]*\)$/i.test(head) || /[^ -~]|[\\"'#;]|\/[*/]|\?\?/.test(body))
      yield `the C macro '${head}' must be NAME(ARGUMENTS), with one expression and no comment or quotes`;
  if (scheme.hole !== undefined && !fits(scheme.hole, bits)) yield `the hole is no unsigned ${bits}-bit word`;
}

/** Words that would have two meanings. A singleton may look like a reference, as NIL does. */
export function* overlapMistakes(scheme: Scheme): Mistakes {
  const { references, immediates, singletons, tagBits, tagShift } = scheme;
  const digits = (tag: number): string => `0b${tag.toString(2).padStart(tagBits, '0')}`;
  for (const [a, b] of pairsOf(references))
    if (a.tag === b.tag) yield `the reference tags '${a.name}' and '${b.name}' overlap: both are ${digits(a.tag)}`;
  // A double with no tag is whatever is nothing else.
  const forms = immediates
    .map(({ type, bits }) => ({ type, ...patternOf(bits) }))
    .filter(({ type, mask }) => type !== 'double' || mask !== 0n);
  for (const form of forms) {
    for (const { name, tag } of references)
      if (overlap(form, referencePattern(scheme, tag)))
        yield `the immediate ${form.type} overlaps the reference tag '${name}': a word that ${tagShift ? 'has the tag' : 'ends in'} ${digits(tag)} could be either`;
    for (const { name, word } of singletons)
      if (form.type !== 'opaque' && (word & form.mask) === form.value)
        yield `the singleton '${name}' overlaps the immediate ${form.type}: ${hex(word)} could be either. If they are one and the same, have encode return the ${form.type}`;
  }
  for (const [a, b] of pairsOf(forms))
    if (overlap(a, b))
      yield `the immediates ${a.type} and ${b.type} overlap: ${hex(a.value | b.value)} could be either`;
  for (const [a, b] of pairsOf(singletons))
    if (a.word === b.word) yield `the singletons '${a.name}' and '${b.name}' overlap: both are ${hex(a.word)}`;
}

/** Where doubles are themselves, all else must hide in their NaNs, and leave one NaN that is still a number. */
export function* nanMistakes(model: Model): Mistakes {
  const { scheme, immediates } = model;
  const form = immediates.form('double');
  if (form === undefined) return;
  const { nan, zero } = form.immediate;
  for (const [name, word] of Object.entries({ nan, zero }))
    if (word !== undefined && immediates.read(word)?.type !== 'flonum')
      yield `the immediate double's ${name}, ${hex(word)}, would be taken for something else`;
  if (form.mask !== 0n || model.shape('flonum') !== undefined) return;
  if (immediates.doubleWord(Number.NaN) === undefined)
    yield "a computed NaN, 0xfff8000000000000, would be taken for something else: give the immediate double a 'nan'";
  const exponent = 0x7ffn << 52n;
  const isNan = ({ mask, value }: Pattern): boolean =>
    (mask & value & exponent) === exponent && (value & 0xf_ffff_ffff_ffffn) !== 0n;
  const others: [string, Pattern][] = [
    ...scheme.references.map(({ name, tag }): [string, Pattern] => [
      `the reference tag '${name}'`,
      referencePattern(scheme, tag),
    ]),
    ...scheme.immediates
      .filter(({ type }) => type !== 'double')
      .map(({ type, bits }): [string, Pattern] => [`the immediate ${type}`, patternOf(bits)]),
    ...scheme.singletons.map(({ name, word }): [string, Pattern] => [
      `the singleton '${name}'`,
      { mask: -1n, value: word },
    ]),
  ];
  for (const [name, pattern] of others)
    if (!isNan(pattern)) yield `${name} could be a double that is no NaN, and there is no flonum block to hold that`;
}
