import { type Baseline, type ChangesReport, changesSince } from '../report/baseline.js';
import { isRefusal, type Refusal } from '../report/common.js';
import { comparisonOf, type DiffReport, diffReport } from '../report/diff.js';
import type { ObjectsReport } from '../report/objects.js';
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

export function diffTargets(subject: Subject, targets: readonly Target[], request: ObjectsRequest): Diff {
  const results = targets.map((target) => ({ label: target.label, report: layoutOrRefusal(subject, target, request) }));
  const report = diffReport(subject.text, results);
  const sameAs = (label: string): string[] =>
    report.groups.find(({ targets }) => targets.includes(label))?.targets.filter((other) => other !== label) ?? [];
  return {
    report,
    documents: () =>
      results.map(({ label, report: layout }) =>
        isRefusal(layout) ? layout : { ...layout, sameAs: sameAs(label), comparison: comparisonOf(layout) },
      ),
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
