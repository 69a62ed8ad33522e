import { type Baseline, baselineFor, type ChangesReport, changesSince, members } from '../report/baseline.js';
import { headingOf, isRefusal, type Refusal } from '../report/common.js';
import { comparisonOf, type DiffReport, diffReport } from '../report/diff.js';
import type { ObjectsReport } from '../report/objects.js';
import type { OverviewReport } from '../report/overview.js';
import { schemeReport } from '../report/scheme.js';
import { percent, plural } from '../support/english.js';
import { isLayoutError, LayoutError } from '../support/errors.js';
import type { Limits } from '../support/limits.js';
import type { Target } from '../targets/target.js';
import type { ObjectsRequest } from './objects.js';
import { onlyLayout } from './objects.js';
import { sizeOn } from './size.js';
import { datumSubject, onlyValue, orRefusal, type Subject, typeSubject, writtenSubject } from './subjects.js';

export interface ComparedLayout extends ObjectsReport {
  /** The other targets that come out the same. */
  readonly sameAs: readonly string[];
  /** The table's cells, by row. */
  readonly comparison: Readonly<Record<string, string>>;
}

export interface Diff {
  readonly report: DiffReport;
  documents(): (ComparedLayout | Refusal)[];
}

function layoutOrRefusal(subject: Subject, target: Target, request: ObjectsRequest): ObjectsReport | Refusal {
  return orRefusal(target, () => onlyLayout(subject, target, request));
}

function documentsOf(report: DiffReport, results: Parameters<typeof diffReport>[1]): (ComparedLayout | Refusal)[] {
  const sameAs = (label: string): string[] =>
    report.groups.find(({ targets }) => targets.includes(label))?.targets.filter((other) => other !== label) ?? [];
  return results.map(({ label, report: layout }) =>
    isRefusal(layout) ? layout : { ...layout, sameAs: sameAs(label), comparison: comparisonOf(layout) },
  );
}

export function diffTargets(subject: Subject, targets: readonly Target[], request: ObjectsRequest): Diff {
  const results = targets.map((target) => ({ label: target.label, report: layoutOrRefusal(subject, target, request) }));
  const report = diffReport(subject.text, results);
  return { report, documents: () => documentsOf(report, results) };
}

export interface DesignLayout extends ComparedLayout {
  /** Which of the two it is, as it was typed. */
  readonly subject: string;
}

function weighing(label: string, pair: readonly (ObjectsReport | Refusal)[]): string {
  const [a, b] = pair.map((layout) => (isRefusal(layout) ? undefined : layout.totalBytes));
  if (a === undefined || b === undefined) return `${label} cannot hold ${a === undefined ? 'A' : 'B'}`;
  if (a === b) return `on ${label} both take ${plural(a, 'byte')}`;
  const [less, more] = [Math.min(a, b), Math.max(a, b)];
  return `on ${label} ${a < b ? 'A' : 'B'} is smaller by ${plural(more - less, 'byte')} (${percent(more - less, more)})`;
}

/** Two designs side by side on each target. They are called A and B. */
export function diffDesigns(
  subjects: readonly [Subject, Subject],
  targets: readonly Target[],
  request: ObjectsRequest,
): { report: DiffReport; differs: boolean; documents(): (DesignLayout | Refusal)[] } {
  const texts = subjects.map(({ text, flags = [] }) => [text, ...flags].join(' '));
  const pairs = targets.map((target) => subjects.map((subject) => layoutOrRefusal(subject, target, request)));
  const resultsOn = (index: number) =>
    pairs[index].map((report, side) => ({ label: `${'AB'[side]} on ${targets[index].label}`, report }));
  const results = targets.flatMap((_, index) => resultsOn(index));
  const report = diffReport(`A is ${texts[0]}, B is ${texts[1]}`, results);
  return {
    report: { ...report, verdict: pairs.map((pair, index) => weighing(targets[index].label, pair)).join('; ') },
    differs: targets.some((_, index) => diffReport('', resultsOn(index)).groups.length > 1),
    documents: () =>
      documentsOf(report, results).map((document, index) => ({ ...document, subject: texts[index % 2] })),
  };
}

/** A file that does not say how its subject was typed has only the datum that was printed from it. */
function savedSubject(baselines: readonly Baseline[], target: Target, source: string, limits: Limits): Subject {
  const { typed: own, datum } = members(baselineFor(baselines, headingOf(target.model), source));
  const typed = members(own ?? baselines.map((each) => members(each).typed).find(Boolean) ?? { datum });
  const { type, args, flags } = typed;
  if (typeof type === 'string' && Array.isArray(args))
    return typeSubject(type, args.map(String), members(flags), limits);
  const lack = `${source} does not say how to make its subject, so give that too, as in: layout diff vector 3 --against ${source}`;
  if (typeof typed.datum !== 'string') throw new LayoutError(lack);
  const subject = datumSubject(typed.datum, limits);
  try {
    onlyValue(subject, target.model);
  } catch (error) {
    throw isLayoutError(error) && own === undefined ? new LayoutError(lack) : error;
  }
  return subject;
}

/** What has changed on each target since the baselines were saved in `source`. They have the subject too. */
export function diffAgainst(
  subject: Subject | undefined,
  targets: readonly Target[],
  {
    baselines,
    source,
    ...request
  }: ObjectsRequest & { readonly baselines: readonly Baseline[]; readonly source: string },
): ChangesReport[] {
  const isGuessed = subject === undefined && !baselines.some((each) => 'typed' in each);
  return targets.map((target) => {
    const made = subject ?? savedSubject(baselines, target, source, request.limits);
    const report = changesSince(baselines, layoutOrRefusal(made, target, request), source);
    const doubt = `${source} has only a printed datum, which may not make the object that was saved: give the subject to be sure`;
    return isGuessed && report.changed ? { ...report, assumed: [doubt] } : report;
  });
}

const COMMON_SUBJECTS = {
  pair: 'pair',
  float: 'flonum 1.5',
  '3-vector': 'vector 3',
  'string "hello"': 'string hello',
  'symbol hello': 'symbol hello',
  'struct of 2': 'struct point x y',
  'closure of 2': 'closure 2',
};

export function overviewOf(target: Target, limits: Limits): OverviewReport {
  const { tags, fixnums, immediates } = schemeReport(target.model, '', []);
  const sizes = Object.entries(COMMON_SUBJECTS).map(([name, subject]) => {
    const size = orRefusal(target, () => sizeOn(writtenSubject(subject, limits), target, { limits }));
    return {
      name,
      subject,
      ...(isRefusal(size) ? { error: size.error } : { bytes: size.bytes - (size.typeBytes ?? 0) }),
    };
  });
  const hasFixnums = immediates.some(({ type }) => type === 'fixnum');
  return { ...headingOf(target.model), tags, ...(hasFixnums && { fixnums }), sizes };
}
