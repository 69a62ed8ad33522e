import type { Document, Section } from '../../document/sections.js';
import { folded, GAP, quoted, remark, sentence } from '../../document/sections.js';
import { clean, clip, type Style, widthOf, wrap } from '../../document/terminal/style.js';
import { textLines } from '../../document/text.js';
import { titleOf } from '../../report/common.js';
import type { VerifyReport } from '../../report/verify.js';
import { grouped, plural } from '../../support/english.js';

const SHOWN_DATA = 20;
const SHOWN_DIFFERENCES = 12;
const LEAST_PATH = 16;
/** The margin and the spaces between the columns. */
const GAPS = 7;
const COLUMNS = [
  { title: 'where', least: LEAST_PATH },
  { title: 'in', optional: true },
  { title: 'model', least: 18 },
  { title: 'runtime', least: 18 },
];

const data = (count: number): string => `${grouped(count)} ${count === 1 ? 'datum' : 'data'}`;

/** The end of a path says most, so it is the start that gives way. */
function pathText(style: Style, steps: readonly string[], room: number): string {
  const from = (first: number): string =>
    clean(style, [...(first > 0 ? ['…'] : []), ...steps.slice(first)].join(' → '));
  let first = 0;
  while (first < steps.length - 1 && widthOf(from(first)) > room) first++;
  return from(first) || 'the value';
}

function* differenceLines(
  style: Style,
  { datum, differences }: VerifyReport['differences'][number],
): Generator<string> {
  const others = differences.map(({ type = '', model, runtime }) => [type, model, runtime]);
  const widest = (i: number): number => Math.max(COLUMNS[i + 1].title.length, ...others.map((row) => widthOf(row[i])));
  const room = Math.max(LEAST_PATH, style.width - GAPS - widest(0) - widest(1) - widest(2));
  const rows = differences.map(({ path, kind }, i) => ({
    cells: [pathText(style, kind === 'size' ? [...path, 'size'] : path, room), ...others[i]],
  }));
  for (const line of style.all ? wrap(style, `≠ ${datum}`, '  ') : [clip(style, `≠ ${datum}`)])
    yield style.paint('yellow', line);
  yield* textLines(style, [{ kind: 'table', columns: COLUMNS, rows: folded(rows, SHOWN_DIFFERENCES, style.all) }]);
}

function summary({ checked, differing, objects, words, seed, skipped }: VerifyReport): string {
  if (checked === 0) return 'nothing was compared';
  const extent = [plural(objects, 'object'), plural(words, 'word'), ...(seed === undefined ? [] : [`seed ${seed}`])];
  const verdict = differing === 0 ? 'no difference in' : `differences in ${grouped(differing)} of`;
  const rest = skipped.length === 0 ? '' : `; ${grouped(skipped.length)} not checked`;
  return `${verdict} ${data(checked)} (${extent.join(', ')})${rest}`;
}

export function* verifyDocument(report: VerifyReport, all: boolean): Document {
  const { runtime, differences, skipped } = report;
  const more = (text: string): Section => sentence(` ${text}`, 'dim');
  yield { kind: 'title', text: `${titleOf(report)} against ${runtime.command}: ${runtime.version}` };
  for (const note of report.notes ?? []) yield remark(note);
  for (const each of folded(skipped, SHOWN_DATA, all))
    yield typeof each === 'string'
      ? more(each)
      : remark(['not checked: ', quoted(each.datum, 0.5), `: ${each.reason}`]);
  for (const each of folded(differences, SHOWN_DATA, all)) {
    if (typeof each === 'string') yield more(each);
    else yield* [GAP, { kind: 'drawing', draw: (style) => differenceLines(style, each) }];
  }
  if (differences.length > 0) yield GAP;
  yield remark(summary(report), report.differing > 0 || report.checked === 0 ? 'red' : 'green');
}
