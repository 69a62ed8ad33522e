import type { Column, Document, Phrase, Row, Section } from '../../document/sections.js';
import {
  figure,
  figures,
  GAP,
  heading,
  moreText,
  quoted,
  refusal,
  remark,
  sentence,
  spelt,
} from '../../document/sections.js';
import type { Collection } from '../../gc/events.js';
import { isRefusal, type Refusal, spellingOf, titleOf } from '../../report/common.js';
import type { GcReport } from '../../report/gc.js';
import { grouped, listed, plural } from '../../support/english.js';
import { costsDocument, costsHeadline, isCosted } from './costs.js';
import { pagesDocument, wasteIn } from './pages.js';
import { traceDocument } from './trace.js';

/** A longer run of collections shows this many from each end. */
const SHOWN_AT_EACH_END = 6;
const COLUMNS: readonly Column[] = [
  figure('#'),
  { title: 'kind' },
  ...['copied', 'bytes', 'in place', 'freed'].map(figure),
  { title: 'what', least: 12, optional: true },
];

export function collectionsTable(collections: readonly Collection[], all: boolean): Section[] {
  const rows: (Row | string)[] = collections.map((each, i) => ({
    cells: [
      `${i + 1}`,
      `${each.kind}${each.cause === 'request' ? '' : ' (auto)'}`,
      ...[each.copiedObjects, each.copiedBytes, each.keptBytes, each.freedBytes].map(grouped),
      each.passes[each.passes.length - 1].title,
    ],
  }));
  const hidden = all ? 0 : rows.length - 2 * SHOWN_AT_EACH_END;
  if (hidden > 1) rows.splice(SHOWN_AT_EACH_END, hidden, moreText(hidden));
  const title = heading(plural(collections.length, 'collection'));
  return rows.length === 0 ? [] : [GAP, title, { kind: 'table', columns: COLUMNS, rows }];
}

function gcPhrase({ collector, workload, datum = 'the subject' }: GcReport): { of: string; text: Phrase } {
  const text = workload === undefined ? [quoted(datum), ' kept alive among garbage'] : `the workload ${workload}`;
  return { of: `${collector} collector`, text };
}

/** What a report says of its collector, below all else. */
export function collectorNotes(
  reports: readonly Pick<GcReport, 'scheme' | 'collector' | 'textbook' | 'notes'>[],
): string[] {
  const borrowed = reports.filter(({ textbook }) => textbook);
  const names = [...new Set(borrowed.map(({ collector }) => collector))];
  const is = names.length === 1 ? 'is a textbook collector' : 'are textbook collectors';
  const own = names.length === 0 ? [] : [`${listed(names)} ${is}, not the runtime's own.`];
  const isAlone = new Set(reports.map(({ scheme, collector }) => scheme + collector)).size === 1;
  const notes = reports.flatMap(({ scheme, collector, notes = [] }) =>
    notes.map((note) => (isAlone ? note : `${scheme}, ${collector}: ${note}`)),
  );
  return [...new Set(notes), ...own];
}

export function gcHeadline(report: GcReport): string {
  const { of, text } = gcPhrase(report);
  return `${titleOf(report)}, ${of}: ${spelt(text)}`;
}

function outcome({ collections, pages }: GcReport): string {
  const kept = `The heap now keeps ${plural(pages.after.usedBytes, 'byte')}.`;
  const last = collections.at(-1);
  if (last === undefined) return `Nothing was collected. ${kept}`;
  const { copiedObjects, copiedBytes, keptBytes, freedBytes } = last;
  const deeds = [
    copiedObjects === 0 ? 'moved nothing' : `moved ${plural(copiedObjects, 'object')} (${plural(copiedBytes, 'byte')})`,
    ...(keptBytes === 0 ? [] : [`left ${plural(keptBytes, 'byte')} in place`]),
    `freed ${freedBytes === 0 ? 'nothing' : plural(freedBytes, 'byte')}`,
  ];
  return `The ${collections.length > 1 ? 'last ' : ''}collection ${listed(deeds)}. ${kept}`;
}

function* oneRun(report: GcReport, all: boolean): Document {
  const { workload, exhausted, pages } = report;
  const { of, text } = gcPhrase(report);
  yield { kind: 'title', of: `${titleOf(report)}, ${of}`, text };
  yield* traceDocument(report.trace ?? [], report.bits, all);
  if (workload !== undefined && exhausted === undefined) yield* pagesDocument('page map before', pages.before);
  yield* pagesDocument(exhausted ? 'page map when it ran out' : 'page map after', pages.after);
  yield* collectionsTable(report.collections, all);
  yield* [GAP, exhausted === undefined ? sentence(outcome(report)) : remark(exhausted.message, 'red')];
}

/** Several targets' collections side by side. */
export function comparedCollections(reports: readonly GcReport[]): Section {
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
  return figures([
    ['', ...reports.map((report) => `${spellingOf(report)}\n${report.collector}`)],
    row('minor collections', count('minor')),
    row('full collections', count('full')),
    row('objects copied', total('copiedObjects')),
    row('bytes copied', total('copiedBytes')),
    row('bytes kept in place', total('keptBytes')),
    row('bytes freed', total('freedBytes')),
    row('bytes used after', ({ pages }) => pages.after.usedBytes),
    row('bytes wasted after', ({ pages }) => wasteIn(pages.after)),
  ]);
}

export function* gcDocument(results: readonly (GcReport | Refusal)[], all: boolean): Document {
  const reports = results.filter((result): result is GcReport => !isRefusal(result));
  const costed = reports.filter(isCosted);
  if (results.length === 1 && reports.length === 1 && costed.length === 0) yield* oneRun(reports[0], all);
  else {
    for (const report of all ? reports : []) yield* [...oneRun(report, all), GAP];
    if (costed.length > 0) yield* [heading(costsHeadline(costed)), ...costsDocument(costed)];
    else if (reports.length > 0) yield comparedCollections(reports);
    for (const result of results) {
      const error = isRefusal(result) ? result.error : result.cost ? undefined : result.exhausted?.message;
      if (error !== undefined) yield refusal({ ...result, error });
    }
  }
  for (const note of collectorNotes(reports)) yield remark(note);
}
