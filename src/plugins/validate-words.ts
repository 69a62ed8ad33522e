/** Mistakes in how a description divides a word: bit fields, tags, immediates and singletons. */
import { hex } from '../memory/word.js';
import type { BitField, Immediate, Scheme } from '../model/scheme.js';
import { type Pattern, patternOf } from '../model/shape.js';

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

/** Whether some word matches both. */
export function overlap(a: Pattern, b: Pattern): boolean {
  return ((a.value ^ b.value) & a.mask & b.mask) === 0n;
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

function* immediateMistakes({ type, bits }: Immediate, wordBits: number): Mistakes {
  const place = `the immediate ${type}`;
  yield* bitFieldMistakes(place, bits, wordBits);
  const payloads = bits.filter(({ payload }) => payload);
  if (payloads.length !== 1) yield `${place} needs one bit field with payload: true, and has ${payloads.length}`;
  else if (type === 'single-float' && payloads[0].width !== 32) yield `${place} needs a payload of 32 bits`;
  else if (type === 'fixnum' && payloads[0].shift + payloads[0].width < wordBits)
    yield `${place}: its payload must reach the top of the word, where its sign is`;
}

/** What can be told from each part alone. */
export function* partMistakes(scheme: Scheme): Mistakes {
  const { bits, tagBits, alignment, immediates, singletons } = scheme;
  const tags = 2 ** tagBits;
  if (alignment < bits / 8 || alignment > 4096 || !Number.isInteger(Math.log2(alignment)))
    yield `the alignment must be a power of two from a word (${bits / 8} bytes) to 4096, not ${alignment}`;
  else if (alignment < tags)
    yield `an alignment of ${alignment} bytes leaves ${Math.log2(alignment)} low bits of an address free, too few for ${tagBits} tag bits`;
  for (const { name, tag, displacement = tag } of scheme.references) {
    if (tag >= tags) yield `the reference tag '${name}' is ${tag}, which is too wide for ${tagBits} tag bits`;
    else if (displacement % tags !== tag)
      yield `the reference tag '${name}' is ${tag}, but its displacement of ${displacement} would give references the tag ${displacement % tags}`;
  }
  if (!immediates.some(({ type }) => type === 'fixnum')) yield "no immediate has the type 'fixnum'";
  for (const immediate of immediates) yield* immediateMistakes(immediate, bits);
  for (const { name, word, bits: fields = [] } of singletons) {
    if (!fits(word, bits)) yield `the singleton '${name}' is ${word}, which is no unsigned ${bits}-bit word`;
    yield* bitFieldMistakes(`the singleton '${name}'`, fields, bits);
  }
  if (scheme.hole !== undefined && !fits(scheme.hole, bits)) yield `the hole is no unsigned ${bits}-bit word`;
}

/** Words that would have two meanings. A singleton may look like a reference, as NIL does. */
export function* overlapMistakes({ references, immediates, singletons, tagBits }: Scheme): Mistakes {
  const digits = (tag: number): string => `0b${tag.toString(2).padStart(tagBits, '0')}`;
  for (const [a, b] of pairsOf(references))
    if (a.tag === b.tag) yield `the reference tags '${a.name}' and '${b.name}' overlap: both are ${digits(a.tag)}`;
  const forms = immediates.map(({ type, bits }) => ({ type, ...patternOf(bits) }));
  for (const form of forms) {
    for (const { name, tag } of references)
      if (overlap(form, { mask: BigInt(2 ** tagBits - 1), value: BigInt(tag) }))
        yield `the immediate ${form.type} overlaps the reference tag '${name}': a word that ends in ${digits(tag)} could be either`;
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
