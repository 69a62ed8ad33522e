/** The views of `gc` and `run`. */

import { heading, moreText } from '../../document/sections.js';
import { type Refusal, spellingOf, titleOf } from '../../report/common.js';
import type { GcReport } from '../../report/gc.js';
import { asValue } from '../../report/rereading.js';
import type { RunReport } from '../../report/run.js';
import { grouped, listed, plural } from '../../support/english.js';
import { costsHeadline, isCosted } from '../documents/costs.js';
import { collectionsTable, collectorNotes, comparedCollections, gcDocument, gcHeadline } from '../documents/gc.js';
import { problemFacts } from '../documents/run.js';
import { render as renderSvg } from '../svg/index.js';
import type { PagePart, View } from './data.js';
import { objectSections, objectsHeading } from './objects.js';
import { pageMaps } from './page-maps.js';
import { passOf } from './passes.js';
import { notice, pageParts } from './sections.js';
import type { PageContext } from './word-table.js';

const SHOWN_OUTPUTS = 40;

function passesLeftOut({ collections, trace = [] }: GcReport | RunReport): number {
  return Math.max(0, collections.reduce((sum, { passes }) => sum + passes.length, 0) - trace.length);
}

function player(context: PageContext, report: GcReport | RunReport): PagePart[] {
  const { trace = [], bits } = report;
  const { problem, earlierPasses: earlier = 0 }: Partial<RunReport> = 'script' in report ? report : {};
  const missing = Math.max(earlier, passesLeftOut(report));
  const first = Math.max(0, (problem?.pass ?? 0) - earlier - 1);
  const passes = trace.map((pass, i) => passOf(context, bits, pass, i === first ? problem?.slot?.address : undefined));
  const which = earlier > 0 ? (missing > earlier ? 'other ' : 'earlier ') : passes.length > 0 ? 'later ' : '';
  const count = `${grouped(missing)} ${which}${missing === 1 ? 'pass is' : 'passes are'}`;
  return [
    ...(missing > 0 ? [notice(`${count} left out of the steps; the table of collections counts them.`)] : []),
    ...(passes.length > 0 ? [{ kind: 'player' as const, scheme: spellingOf(report), passes, first, earlier }] : []),
  ];
}

function finalPages(report: GcReport): PagePart[] {
  const { before, after } = report.pages;
  if (report.exhausted !== undefined) return [pageMaps({ 'When it ran out': after })];
  const isInThePlayer = report.workload === undefined && (report.trace?.length ?? 0) > 0 && passesLeftOut(report) === 0;
  return isInThePlayer ? [] : [pageMaps({ 'Before the collection that was asked for': before, 'At the end': after })];
}

export function comparison(reports: readonly GcReport[]): PagePart[] {
  return reports.length < 2 ? [] : pageParts([heading('All targets'), comparedCollections(reports)]);
}

export function gcView(context: PageContext, report: GcReport, compared: readonly PagePart[]): View {
  const { exhausted } = report;
  const [steps, pages] = [player(context, report), finalPages(report)];
  return {
    tab: `${titleOf(report)}, ${report.collector}`,
    failed: exhausted !== undefined,
    heading: gcHeadline(report),
    sections: [
      ...(exhausted === undefined ? [] : [notice(exhausted.message, 'bad')]),
      // A workload is run for what it does to the pages, and a subject for its steps.
      ...(report.workload === undefined ? [...steps, ...pages] : [...pages, ...steps]),
      ...pageParts(collectionsTable(report.collections, context.all)),
      ...collectorNotes([report]).map((note) => notice(note, 'prose')),
      ...compared,
    ],
  };
}

/** All the runs of a sweep of budgets, as one plot and one table. */
export function costsView(reports: readonly (GcReport | Refusal)[]): View {
  const title = costsHeadline(reports.filter(isCosted));
  const svg = [...renderSvg({ kind: 'gc', reports: reports.filter(isCosted) }, { all: false })].join('');
  return {
    tab: title,
    heading: '',
    sections: [{ kind: 'picture', title, svg }, ...pageParts(gcDocument(reports, false))],
  };
}

/** What tells one run of a script from the others: its target, and if need be its collector. */
export function runName(run: RunReport, runs: readonly RunReport[]): string {
  const isShared = runs.some((other) => spellingOf(other) === spellingOf(run) && other.collector !== run.collector);
  return isShared ? `${spellingOf(run)} (${run.collector})` : spellingOf(run);
}

/** `runs` are those of the same script, which have one verdict between them. */
function verdict(context: PageContext, report: RunReport, runs: readonly RunReport[]): PagePart[] {
  const { problem, error, bits } = report;
  const failures = runs.filter(({ passed }) => !passed);
  const on = (some: readonly RunReport[]): string =>
    runs.length > 1 ? ` on ${listed(some.map((run) => runName(run, runs)))}` : '';
  const counts = `${plural(report.assertions, 'assertion')}, ${plural(report.collections.length, 'collection')}`;
  if (error !== undefined) return [notice(error, 'bad')];
  if (failures.length === 0) return [notice(`ok${on(runs)}: ${counts}`, 'good')];
  if (problem === undefined) return [notice(`the script fails${on(failures)}, though not${on([report])}`, 'bad')];
  const { rule, message, remedy, word: value, fields } = problem;
  const facts = problemFacts(problem);
  if (remedy !== undefined) facts.push(['remedy', remedy]);
  const finding = { ...notice(`${rule.replaceAll('-', ' ')}${on([report])}: ${message}`, 'bad'), facts };
  if (value === undefined) return [finding];
  const word = context.words.add(bits, { value, holds: rule.replaceAll('-', ' ') }, fields, asValue);
  const cells = [{ name: problem.slot?.name ?? 'word', role: 'root', address: problem.slot?.address, word }];
  return [finding, { kind: 'listing', scheme: spellingOf(report), blocks: [{ title: 'the bad word', cells }] }];
}

function output(context: PageContext, report: RunReport): PagePart[] {
  const outputs = context.all ? report.output : report.output.slice(0, SHOWN_OUTPUTS);
  const hidden = report.output.length - outputs.length;
  const sections = outputs.flatMap(({ line, text, shown }) => [
    notice(`line ${line}: ${shown === undefined ? text : objectsHeading(shown)}`, 'output'),
    ...(shown === undefined ? [] : objectSections(context, shown.drawable ?? shown)),
  ]);
  if (hidden > 0) sections.push(notice(moreText(hidden)));
  return sections.length === 0 ? [] : [{ kind: 'columns', columns: [{ title: 'Output', sections }] }];
}

export function runView(context: PageContext, report: RunReport, reports: readonly RunReport[]): View {
  const runs = reports.filter(({ script }) => script === report.script);
  const target = `${titleOf(report)}, ${report.collector}`;
  return {
    tab: runs.length < reports.length ? `${report.script} on ${target}` : target,
    failed: !report.passed,
    hasFinding: !report.passed,
    heading: `${report.script} on ${target} collector`,
    sections: [
      ...verdict(context, report, runs),
      ...collectorNotes([report]).map((note) => notice(note, 'prose')),
      ...player(context, report),
      ...output(context, report),
      ...pageParts(collectionsTable(report.collections, context.all)),
    ],
  };
}
