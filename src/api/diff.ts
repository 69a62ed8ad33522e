import { type Baseline, type ChangesReport, changesSince } from '../report/baseline.js';
import { isRefusal, type Refusal } from '../report/common.js';
import { comparisonOf, type DiffReport, diffReport } from '../report/diff.js';
import type { ObjectsReport } from '../report/objects.js';
import { percent, plural } from '../support/english.js';
import type { Target } from '../targets/target.js';
import { layoutOf, type ObjectsRequest } from './objects.js';
import { onlyValue, orRefusal, type Subject } from './subjects.js';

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
  return orRefusal(target, () => layoutOf(target, onlyValue(subject, target.model), request));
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

/** What has changed on each target since the baselines were saved in `source`. */
export function diffAgainst(
  subject: Subject,
  targets: readonly Target[],
  {
    baselines,
    source,
    ...request
  }: ObjectsRequest & { readonly baselines: readonly Baseline[]; readonly source: string },
): ChangesReport[] {
  return targets.map((target) => changesSince(baselines, layoutOrRefusal(subject, target, request), source));
}
