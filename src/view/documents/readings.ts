import type { Document } from '../../document/sections.js';
import { headline, oneAfterAnother, sentence } from '../../document/sections.js';
import { fullWord } from '../../document/terminal/style.js';
import { type DecodedWord, type DecodeReport, phraseOf } from '../../report/readings.js';

/** A word in full, after its register's name if it has one. */
export function labelOf({ name, value }: DecodedWord, bits: number): string {
  return `${name === undefined ? '' : `${name} = `}${fullWord(value, bits)}`;
}

function* wordDocument(report: DecodeReport, word: DecodedWord, all: boolean): Document {
  for (const [i, reading] of word.readings.entries()) {
    yield i === 0
      ? headline(report, `${labelOf(word, report.bits)} is ${phraseOf(reading)}`)
      : sentence(`or: ${phraseOf(reading)}`, 'plain', 4);
    if (i === 0 || all) yield { kind: 'bits', fields: reading.fields };
  }
}

export function readingsDocument(reports: readonly DecodeReport[], all: boolean): Document {
  return oneAfterAnother(reports, function* (report) {
    for (const note of report.notes ?? []) yield sentence(note);
    yield* oneAfterAnother(report.words, (word) => wordDocument(report, word, all));
  });
}
