/** The reports that are mostly numbers: footprints and collections. */

import { clip, grouped, plainStyle } from '../../document/terminal/style.js';
import { type Refusal, titleOf } from '../../report/common.js';
import type { GcReport } from '../../report/gc.js';
import type { PageMap } from '../../report/pages.js';
import type { SizeReport } from '../../report/size.js';
import type { PassTrace } from '../../report/trace.js';
import { plural } from '../../support/english.js';
import { collectionRows, comparedCollections, SHOWN_AT_EACH_END } from '../text/gc.js';
import { areaCells, pagesHeadline, pageTotals, protectionTitle } from '../text/pages.js';
import { footprintRow, heapRows, heapSentences, sideBySide, sizeHeadline } from '../text/size.js';
import { tellingSteps } from '../text/trace.js';
import { answered, code, heading, literal, paragraph, prose, refusal, table, textTable } from './syntax.js';

const SHOWN_STEPS = 48;

export function* sizeMarkdown(results: readonly (SizeReport | Refusal)[]): Generator<string> {
  const [reports, refusals] = answered(results);
  if (reports.length > 1) yield* textTable(sideBySide(reports), 'lr');
  for (const report of reports.length === 1 ? reports : []) {
    yield* paragraph(sizeHeadline(report));
    const rows = [...report.types.map((entry) => footprintRow(entry.type, entry)), footprintRow('total', report)];
    if (report.count > 0) yield* textTable([['type', 'count', 'bytes', 'overhead', 'padding'], ...rows], 'lr');
    for (const sentence of heapSentences(report)) yield* paragraph(sentence);
    const parts = heapRows([report]);
    if (parts.length > 0) yield* textTable([['heap', 'bytes'], ['the objects', grouped(report.bytes)], ...parts], 'lr');
  }
  yield* refusals;
}

function* pages(title: string, map: PageMap): Generator<string> {
  yield* heading(3, pagesHeadline(title, map));
  const rows = pageTotals(map.areas).map(areaCells);
  if (rows.length > 0)
    yield* textTable(
      [['generation', 'space', 'pages', 'bytes', 'used', 'wasted', ...protectionTitle(map)], ...rows],
      'rlr',
    );
}

function* steps(pass: PassTrace, all: boolean): Generator<string> {
  const telling = tellingSteps(pass.steps);
  let number = 0;
  const rows = telling
    .slice(0, all ? undefined : SHOWN_STEPS)
    .map(({ type, text }) => (type === 'phase' ? ['', `**${prose(text)}**`] : [`${++number}`, prose(text)]));
  if (rows.length < telling.length) rows.push(['', `… ${grouped(telling.length - rows.length)} more`]);
  yield* heading(3, `steps: ${prose(pass.title)}`);
  yield* table(['step', 'what happens'], rows, 'rl');
}

function* collected(report: GcReport, all: boolean): Generator<string> {
  const { workload, datum, trace = [], collections, exhausted } = report;
  yield* heading(2, literal(`${titleOf(report)}, ${report.collector} collector`));
  const subject = datum === undefined ? 'The subject' : code(clip(plainStyle, datum));
  yield* [
    workload === undefined ? `${subject} is kept alive among garbage.` : `The workload is ${code(workload)}.`,
    '',
  ];
  for (const pass of trace) if (pass.before.objects !== undefined) yield* steps(pass, all);
  if (workload !== undefined && exhausted === undefined) yield* pages('page map before', report.pages.before);
  const rows = collectionRows(collections).map(({ cells }) => cells);
  const hidden = all ? 0 : rows.length - 2 * SHOWN_AT_EACH_END;
  if (hidden > 1) rows.splice(SHOWN_AT_EACH_END, hidden, ['', `… ${grouped(hidden)} more`, '', '', '', '', '']);
  if (rows.length > 0) {
    yield* heading(3, plural(collections.length, 'collection'));
    const head = ['number', 'kind', 'objects copied', 'bytes copied', 'bytes in place', 'bytes freed', 'what'];
    yield* textTable([head, ...rows], 'rlrrrrl');
  }
  yield* pages(exhausted ? 'page map when it ran out' : 'page map after', report.pages.after);
  if (exhausted !== undefined) yield* [`> ${prose(exhausted.message)}`, ''];
}

export function* gcMarkdown(results: readonly (GcReport | Refusal)[], all: boolean): Generator<string> {
  const [reports, refusals] = answered(results);
  if (reports.length > 1) yield* textTable(comparedCollections(reports), 'lr');
  for (const report of reports) {
    if (all || reports.length === 1) yield* collected(report, all);
    else if (report.exhausted !== undefined) yield* refusal({ ...report, error: report.exhausted.message });
  }
  yield* refusals;
}
