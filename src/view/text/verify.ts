import { isRefusal, type Refusal, titleOf } from '../report/common.js';
import type { VerifyReport } from '../report/verify.js';
import { columns } from './columns.js';
import { clip, grouped, oneAfterAnother, plural, type Style, wrap } from './style.js';

const SHOWN_DATA = 20;
const SHOWN_DIFFERENCES = 12;
const COLUMNS = [
  { title: 'where', least: 16 },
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

function* differenceLines(
  style: Style,
  { datum, differences }: VerifyReport['differences'][number],
): Generator<string> {
  const rows = differences.map(({ path, type = '', kind, model, runtime }) => ({
    cells: [(kind === 'size' ? [...path, 'size'] : path).join(' → ') || 'the value', type, model, runtime],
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
