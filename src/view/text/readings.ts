import { titleOf } from '../../report/common.js';
import type { DecodeReport, Reading } from '../../report/readings.js';
import { ruler } from './ruler.js';
import { fullWord, oneAfterAnother, type Style, wrap } from './style.js';

/** A reading as a phrase: `fixnum 42`, `header of a pair`. */
export function phraseOf({ type, text }: Reading): string {
  return ['header', 'reference', 'forwarding', 'raw', 'hole'].includes(type) ? text : `${type} ${text}`;
}

function* drawWord(
  style: Style,
  report: DecodeReport,
  { value, readings }: DecodeReport['words'][number],
): Generator<string> {
  const [likeliest, ...others] = readings;
  for (const line of wrap(style, `${titleOf(report)}: ${fullWord(value, report.bits)} is ${phraseOf(likeliest)}`, '  '))
    yield style.paint('bold', line);
  yield* ruler(style, likeliest.fields);
  for (const other of others) {
    yield* wrap(style, `or: ${phraseOf(other)}`, '    ');
    if (style.all) yield* ruler(style, other.fields);
  }
}

export function readingsText(style: Style, reports: readonly DecodeReport[]): Iterable<string> {
  return oneAfterAnother(reports, (report) => oneAfterAnother(report.words, (word) => drawWord(style, report, word)));
}
