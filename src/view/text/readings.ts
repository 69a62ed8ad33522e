import { ruler } from '../../document/terminal/ruler.js';
import { fullWord, oneAfterAnother, type Style, wrap } from '../../document/terminal/style.js';
import { titleOf } from '../../report/common.js';
import { type DecodedWord, type DecodeReport, phraseOf } from '../../report/readings.js';

/** A word in full, after its register's name if it has one. */
export function labelOf({ name, value }: DecodedWord, bits: number): string {
  return `${name === undefined ? '' : `${name} = `}${fullWord(value, bits)}`;
}

function* drawWord(style: Style, report: DecodeReport, word: DecodedWord): Generator<string> {
  const [likeliest, ...others] = word.readings;
  for (const line of wrap(style, `${titleOf(report)}: ${labelOf(word, report.bits)} is ${phraseOf(likeliest)}`, '  '))
    yield style.paint('bold', line);
  yield* ruler(style, likeliest.fields);
  for (const other of others) {
    yield* wrap(style, `or: ${phraseOf(other)}`, '    ');
    if (style.all) yield* ruler(style, other.fields);
  }
}

export function readingsText(style: Style, reports: readonly DecodeReport[]): Iterable<string> {
  return oneAfterAnother(reports, function* (report) {
    for (const note of report.notes ?? []) yield* wrap(style, note);
    yield* oneAfterAnother(report.words, (word) => drawWord(style, report, word));
  });
}
