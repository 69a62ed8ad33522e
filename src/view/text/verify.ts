import { columns } from '../../document/terminal/columns.js';
import { clean, clip, grouped, oneAfterAnother, type Style, widthOf, wrap } from '../../document/terminal/style.js';
import { isRefusal, type Refusal, titleOf } from '../../report/common.js';
import type { VerifyReport } from '../../report/verify.js';
import { plural } from '../../support/english.js';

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

function* folded<Item>(
  style: Style,
  items: readonly Item[],
  most: number,
  draw: (shown: readonly Item[]) => Iterable<string>,
): Generator<string> {
  const shown = style.all ? items : items.slice(0, most);
  yield* draw(shown);
  if (shown.length < items.length)
    yield style.paint('dim', clip(style, ` … ${grouped(items.length - shown.length)} more (--all shows them)`));
}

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
  yield '';
  for (const line of style.all ? wrap(style, `≠ ${datum}`, '  ') : [clip(style, `≠ ${datum}`)])
    yield style.paint('yellow', line);
  yield* folded(style, rows, SHOWN_DIFFERENCES, (shown) => columns(style, COLUMNS, shown));
}

function summary({ checked, differing, objects, words, seed, skipped }: VerifyReport): string {
  if (checked === 0) return 'nothing was compared';
  const extent = [plural(objects, 'object'), plural(words, 'word'), ...(seed === undefined ? [] : [`seed ${seed}`])];
  const verdict = differing === 0 ? 'no difference in' : `differences in ${grouped(differing)} of`;
  const rest = skipped.length === 0 ? '' : `; ${grouped(skipped.length)} not checked`;
  return `${verdict} ${data(checked)} (${extent.join(', ')})${rest}`;
}

function* reportLines(style: Style, report: VerifyReport): Generator<string> {
  const { runtime, differences, skipped } = report;
  for (const line of wrap(style, `${titleOf(report)} against ${runtime.command}: ${runtime.version}`, '  '))
    yield style.paint('bold', line);
  for (const note of report.notes ?? []) yield* wrap(style, note, '  ');
  yield* folded(style, skipped, SHOWN_DATA, (shown) =>
    shown.flatMap(({ datum, reason }) => wrap(style, `not checked: ${clip(style, datum, 40)}: ${reason}`, '  ')),
  );
  yield* folded(style, differences, SHOWN_DATA, (shown) => shown.flatMap((each) => [...differenceLines(style, each)]));
  if (differences.length > 0) yield '';
  const colour = report.differing > 0 || report.checked === 0 ? 'red' : 'green';
  for (const line of wrap(style, summary(report), '  ')) yield style.paint(colour, line);
}

/** A target that could not be checked is left out: its error goes to standard error. */
export function verifyText(style: Style, reports: readonly (VerifyReport | Refusal)[]): Iterable<string> {
  const checked = reports.filter((report): report is VerifyReport => !isRefusal(report));
  return oneAfterAnother(checked, (report) => reportLines(style, report));
}
