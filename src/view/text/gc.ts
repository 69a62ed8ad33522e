import { columns } from '../../document/terminal/columns.js';
import { table } from '../../document/terminal/grid.js';
import { clip, grouped, type Style, wrap } from '../../document/terminal/style.js';
import type { Collection } from '../../gc/events.js';
import { isRefusal, type Refusal, titleOf } from '../../report/common.js';
import type { GcReport } from '../../report/gc.js';
import { plural } from '../../support/english.js';
import { drawRefusal } from './objects.js';
import { drawPages } from './pages.js';
import { drawTrace } from './trace.js';

/** A longer run of collections shows this many from each end. */
export const SHOWN_AT_EACH_END = 6;

/** A row for each collection: number, kind, objects and bytes copied, bytes kept, bytes freed, and what it did. */
export function collectionRows(collections: readonly Collection[]): { cells: string[] }[] {
  return collections.map(({ kind, cause, copiedObjects, copiedBytes, keptBytes, freedBytes, passes }, i) => ({
    cells: [
      `${i + 1}`,
      `${kind}${cause === 'request' ? '' : ' (auto)'}`,
      ...[copiedObjects, copiedBytes, keptBytes, freedBytes].map(grouped),
      passes[passes.length - 1].title,
    ],
  }));
}

function* drawCollections(style: Style, collections: readonly Collection[]): Generator<string> {
  const rows = collectionRows(collections);
  const hidden = style.all ? 0 : rows.length - 2 * SHOWN_AT_EACH_END;
  if (hidden > 1) rows.splice(SHOWN_AT_EACH_END, hidden);
  const numbers = ['copied', 'bytes', 'in place', 'freed'].map((title) => ({ title, right: true }));
  const lines = columns(
    style,
    [{ title: '#', right: true }, { title: 'kind' }, ...numbers, { title: 'what', least: 12, optional: true }],
    rows,
  );
  if (hidden > 1)
    lines.splice(
      1 + SHOWN_AT_EACH_END,
      0,
      style.paint('dim', clip(style, ` … ${grouped(hidden)} more (--all shows them)`)),
    );
  yield '';
  yield style.paint('bold', plural(collections.length, 'collection'));
  yield* lines;
}

export function gcHeadline(style: Style, report: GcReport): string {
  const what =
    report.workload === undefined
      ? `${clip(style, report.datum ?? 'the subject')} kept alive among garbage`
      : `the workload ${report.workload}`;
  return `${titleOf(report)}, ${report.collector} collector: ${what}`;
}

function* drawOne(style: Style, report: GcReport): Generator<string> {
  for (const line of wrap(style, gcHeadline(style, report), '  ')) yield style.paint('bold', line);
  yield* drawTrace(style, report.trace ?? [], report.bits);
  if (report.workload !== undefined && report.exhausted === undefined)
    yield* ['', ...drawPages(style, 'page map before', report.pages.before)];
  if (report.collections.length > 0) yield* drawCollections(style, report.collections);
  yield* [
    '',
    ...drawPages(style, report.exhausted ? 'page map when it ran out' : 'page map after', report.pages.after),
  ];
  if (report.exhausted !== undefined)
    yield* ['', ...wrap(style, report.exhausted.message, '  ').map((line) => style.paint('red', line))];
}

/** The rows that set several targets' collections side by side. */
export function comparedCollections(reports: readonly GcReport[]): string[][] {
  const row = (name: string, figure: (report: GcReport) => number): string[] => [
    name,
    ...reports.map((report) => grouped(figure(report))),
  ];
  const total =
    (key: 'copiedObjects' | 'copiedBytes' | 'keptBytes' | 'freedBytes') =>
    (report: GcReport): number =>
      report.collections.reduce((sum, each) => sum + each[key], 0);
  const count =
    (kind: Collection['kind']) =>
    (report: GcReport): number =>
      report.collections.filter((each) => each.kind === kind).length;
  return [
    ['', ...reports.map((report) => `${report.scheme}:${report.bits}\n${report.collector}`)],
    row('minor collections', count('minor')),
    row('full collections', count('full')),
    row('objects copied', total('copiedObjects')),
    row('bytes copied', total('copiedBytes')),
    row('bytes kept in place', total('keptBytes')),
    row('bytes freed', total('freedBytes')),
    row('bytes used after', ({ pages }) => pages.after.usedBytes),
    row('bytes wasted after', ({ pages }) => pages.after.wastedBytes),
  ];
}

export function* gcText(style: Style, results: readonly (GcReport | Refusal)[]): Generator<string> {
  const reports = results.filter((result): result is GcReport => !isRefusal(result));
  if (results.length === 1 && reports.length === 1) return yield* drawOne(style, reports[0]);
  for (const report of style.all ? reports : []) yield* [...drawOne(style, report), ''];
  if (reports.length > 0)
    yield* table(
      style,
      comparedCollections(reports).map((cells) => ({ cells })),
      'right',
    );
  for (const result of results) {
    const error = isRefusal(result) ? result.error : result.exhausted?.message;
    if (error !== undefined) yield* drawRefusal(style, { ...result, error });
  }
}
