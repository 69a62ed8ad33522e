import { print } from '../datum/printer.js';
import { bitsOf, halvesOf, hex, type Reference, type Word } from '../memory/word.js';
import type { ImmediateReading } from '../model/immediates.js';
import type { Model } from '../model/model.js';
import type { BitField } from '../model/scheme.js';
import { referenceFields } from '../model/tagging.js';

/** Some bits of a word. A word's fields cover all of it, the highest first. */
export interface BitsReport {
  readonly name: string;
  readonly high: number;
  readonly low: number;
  /** The binary digits. */
  readonly digits: string;
  /** What they mean here. */
  readonly label: string;
}

export function bitsReport(model: Model, word: Word, fields: readonly BitField[], payloadLabel?: string): BitsReport[] {
  const reports: BitsReport[] = [];
  const add = ({ name, shift, width, label, payload, reference }: BitField): void => {
    const value = bitsOf(word, shift, width);
    const standard =
      payload && payloadLabel ? payloadLabel : width === 1 ? name : `${name} ${reference ? hex(value) : value}`;
    const digits = value.toString(2).padStart(width, '0');
    reports.push({
      name,
      high: shift + width - 1,
      low: shift,
      digits,
      label: typeof label === 'function' ? label(value) : (label ?? standard),
    });
  };
  let next: number = model.bits;
  for (const field of [...fields, { name: '', shift: 0, width: 0 }].sort(
    (a, b) => b.shift + b.width - a.shift - a.width,
  )) {
    const end = field.shift + field.width;
    if (end < next) add({ name: 'unused', shift: end, width: next - end, label: 'unused' });
    if (field.width > 0) add(field);
    next = field.shift;
  }
  return reports;
}

export function referenceBits(model: Model, reference: Reference): BitsReport[] {
  const { scheme } = model;
  const tag = scheme.references.find((candidate) => candidate.tag === model.tagOf(reference));
  const label = `block address ${hex(model.addressOf(reference))}`;
  return bitsReport(model, model.wordOf(reference), referenceFields(scheme, { label: tag?.name }, { label }));
}

export function immediateBits(model: Model, word: Word, reading: ImmediateReading): BitsReport[] {
  const text = print(reading.datum, model.scheme.dialect);
  // A singleton that lives at a fixed address, as NIL does, is drawn as the reference that it is.
  if (reading.bits.length === 1 && model.wordIsReference && model.hasReferenceTag(...halvesOf(word))) {
    const [address, tag] = referenceBits(model, Number(word));
    return [{ ...address, label: `${text}, at a fixed address` }, tag];
  }
  return bitsReport(model, word, reading.bits, text);
}

/** The fields of a word in a slot. */
export function valueBits(model: Model, word: Word): BitsReport[] {
  const reference = model.asReference(word);
  if (reference !== undefined) return referenceBits(model, reference);
  const reading = model.immediates.read(word);
  return reading === undefined
    ? bitsReport(model, word, [{ name: 'bits', shift: 0, width: model.bits, label: 'no value' }])
    : immediateBits(model, word, reading);
}
