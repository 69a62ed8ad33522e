/** The document of `decode WORD…`: everything that a word could be. */
import { isInteger } from '../datum/datum.js';
import { print } from '../datum/printer.js';
import type { CollectorDefinition } from '../gc/collector.js';
import { bitsOf, hex, type Word, withBits } from '../memory/word.js';
import { floatBits } from '../model/doubles.js';
import { readForwarding } from '../model/forwarding.js';
import type { Model } from '../model/model.js';
import type { Shape } from '../model/shape.js';
import { withArticle } from '../support/english.js';
import { LayoutError } from '../support/errors.js';
import { type BitsReport, bitsReport, immediateBits, referenceBits } from './bits.js';
import { type Heading, headingOf } from './common.js';

export interface Reading {
  /** An immediate's type, or `reference`, `header`, `forwarding` or `raw`. */
  readonly type: string;
  readonly text: string;
  /** For a header: the type of the block that it starts. */
  readonly block?: string;
  readonly fields: readonly BitsReport[];
}

export interface DecodedWord {
  /** The register or the debugger's variable that held it. */
  readonly name?: string;
  readonly value: string;
  /** The likeliest first. */
  readonly readings: readonly Reading[];
}

export interface DecodeReport extends Heading {
  readonly words: readonly DecodedWord[];
  /** Why this scheme answers, if the input chose it. */
  readonly notes?: readonly string[];
}

/** A reading as a phrase: `fixnum 42`, `header of a pair`. */
export function phraseOf({ type, text }: Reading): string {
  return ['header', 'reference', 'forwarding', 'raw', 'hole'].includes(type) ? text : `${type} ${text}`;
}

type Scored = Reading & { readonly likelihood: number };

/** Nothing is mapped below this, and no count that is met every day is above it. */
const SMALL = 2 ** 16;
const USER_SPACE_END = 2 ** 47;

function isPlausibleAddress(model: Model, address: number): boolean {
  return address >= SMALL && address < USER_SPACE_END && address % model.scheme.alignment === 0;
}

function asValue(model: Model, word: Word): Scored[] {
  const reading = model.immediates.read(word);
  if (reading !== undefined) {
    const { datum, type } = reading;
    const isSubnormal =
      !isInteger(datum) && datum.kind === 'float' && datum.value !== 0 && Math.abs(datum.value) < 2 ** -1022;
    const isLarge = isSubnormal || (isInteger(datum) && Math.abs(Number(datum)) >= 2 ** (model.bits === 64 ? 32 : 22));
    return [
      {
        type,
        text: print(datum, model.scheme.dialect),
        fields: immediateBits(model, word, reading),
        likelihood: isLarge ? 30 : 90,
      },
    ];
  }
  const reference = model.asReference(word);
  if (reference === undefined || model.addressOf(reference) < 0) return [];
  const address = model.addressOf(reference);
  const tag = model.scheme.references.find((candidate) => candidate.tag === model.tagOf(reference));
  if (tag?.internal) return [];
  const likelihood = isPlausibleAddress(model, address) ? 70 : 5;
  return [
    {
      type: 'reference',
      text: `${tag?.name} reference to ${hex(address)}`,
      fields: referenceBits(model, reference),
      likelihood,
    },
  ];
}

function asFirstWord(model: Model, word: Word, shape: Shape): Scored {
  const { counter, block, pattern } = shape;
  const [first] = block.fields;
  const counted = counter?.offset === 0 ? counter.bits : undefined;
  const stored = counted && Number(bitsOf(word, counted.shift, counted.width));
  const count =
    counted && stored !== undefined
      ? (stored - (counted.counts ?? 0) + 2 ** Math.min(counted.width, 52)) % 2 ** Math.min(counted.width, 52)
      : undefined;
  const name = shape.name === shape.type ? shape.type : `${shape.type} (${shape.name})`;
  const what = `${first.role === 'header' ? 'header' : `${first.name} word`} of ${withArticle(name)}`;
  const unit = block.elements?.name ?? 'element';
  const text = count === undefined ? what : `${what} of ${count} ${unit}${count === 1 ? '' : 's'}`;
  // The more bits a pattern fixes to something other than zero, the less it is matched by chance.
  // A boxed reference keeps its address in the low bits, where it may pass for any header.
  const hasStrayBits =
    (first.bits ?? []).reduce((rest, bits) => withBits(rest, bits.shift, bits.width, 0), word) !== 0n;
  const likelihood =
    hasStrayBits && model.scheme.box
      ? 1
      : (count ?? 0) >= SMALL * 16
        ? 10
        : first.role !== 'header'
          ? 20
          : pattern.value === 0n
            ? 60
            : 80;
  return { type: 'header', block: shape.type, text, fields: bitsReport(model, word, first.bits ?? []), likelihood };
}

function asForwarding(model: Model, word: Word, collectors: readonly CollectorDefinition[]): Scored[] {
  return collectors.flatMap(({ name, forwarding = model.scheme.forwarding }): Scored[] => {
    const mark = readForwarding(model, forwarding, word);
    if (mark === undefined || forwarding === undefined) return [];
    const where =
      mark.to === undefined ? 'the next word holds the new reference' : `the object is now at ${hex(mark.to)}`;
    const text = `${collectors.length > 1 ? `${name}'s ` : ''}forwarding mark: ${where}`;
    const likelihood =
      mark.to === undefined ? 85 : !isPlausibleAddress(model, mark.to) ? 1 : forwarding.style === 'reference' ? 15 : 65;
    return [
      {
        type: 'forwarding',
        text,
        fields: bitsReport(model, word, [{ name: 'mark', shift: 0, width: model.bits, label: where }]),
        likelihood,
      },
    ];
  });
}

/** Where values hide in NaNs, a NaN from outside may pass for one. */
function asNan(model: Model, word: Word): Scored[] {
  const { immediates } = model;
  const isNan = BigInt.asUintN(63, word) > 0x7ffn << 52n;
  const usual = immediates.doubleWord(Number.NaN);
  if (!isNan || immediates.form('double')?.mask !== 0n || usual === undefined || word === usual) return [];
  const [value] = asValue(model, word);
  const taken =
    value === undefined ? 'no value at all' : value.type === 'flonum' ? 'a number' : `the ${phraseOf(value)}`;
  const text = `a NaN, which would be taken for ${taken}; the runtime's own NaN is ${hex(usual)}`;
  return [{ type: 'raw', text, fields: bitsReport(model, word, floatBits('double')), likelihood: 2 }];
}

/** The blocks that could start with a word. */
function shapesStartedBy(model: Model, word: Word): Shape[] {
  const matching = model.shapes.filter(
    ({ pattern, block }) =>
      pattern.mask !== 0n && block.variant === undefined && (word & pattern.mask) === pattern.value,
  );
  // Behind one tag the first match wins, as it does in the runtime.
  return matching.filter((shape) => shape === matching.find(({ tag }) => tag === shape.tag));
}

function asNothing(model: Model, word: Word, text: string): Reading {
  const fields = bitsReport(model, word, [{ name: 'bits', shift: 0, width: model.bits, label: 'raw bits' }]);
  return { type: 'raw', text, fields };
}

/** What a word is in a place that holds values, and then what is to be said of it as a NaN. */
export function valueReadings(model: Model, word: Word): Reading[] {
  const [value = asNothing(model, word, 'no value has these bits')] = asValue(model, word);
  return [value, ...asNan(model, word)];
}

/** What a word is at the start of a block that a reference with this tag leads to. */
export function firstWordReading(model: Model, word: Word, tag: Shape['tag']): Reading {
  const shape = shapesStartedBy(model, word).find((each) => each.tag === tag);
  return shape === undefined
    ? asNothing(model, word, 'no header that goes with the tag of its reference')
    : asFirstWord(model, word, shape);
}

export function readingsOf(model: Model, collectors: readonly CollectorDefinition[], word: Word): Reading[] {
  const readings = [
    ...asValue(model, word),
    ...shapesStartedBy(model, word).map((shape) => asFirstWord(model, word, shape)),
    ...asForwarding(model, word, collectors),
    ...asNan(model, word),
  ];
  if (model.scheme.hole === word)
    readings.push({ type: 'hole', text: 'an alignment hole', fields: bitsReport(model, word, []), likelihood: 95 });
  if (readings.length === 0) return [asNothing(model, word, 'no value, header or forwarding mark has these bits')];
  return readings.sort((a, b) => b.likelihood - a.likelihood).map(({ likelihood: _, ...reading }) => reading);
}

/** A negative number stands for its two's complement. */
export function decodeReport(
  model: Model,
  collectors: readonly CollectorDefinition[],
  numbers: readonly { readonly number: bigint; readonly name?: string }[],
): DecodeReport {
  const words = numbers.map(({ number, name }) => {
    const word = BigInt.asUintN(model.bits, number);
    if (word !== number && BigInt.asIntN(model.bits, number) !== number) {
      throw new LayoutError(
        `${number < 0n ? number : hex(number)} does not fit the ${model.bits} bits of a word on ${model.label}`,
      );
    }
    return { ...(name === undefined ? {} : { name }), value: hex(word), readings: readingsOf(model, collectors, word) };
  });
  return { ...headingOf(model), words };
}
