import { HeapExhausted } from '../gc/findings.js';
import { isRefusal, type Refusal, titleOf } from '../report/common.js';
import { type CopiesReport, copiesReport } from '../report/copies.js';
import { measuredReport, type SizeReport, sizeReport, textSizeReport } from '../report/size.js';
import { LayoutError } from '../support/errors.js';
import type { Limits } from '../support/limits.js';
import type { Target } from '../targets/target.js';
import { onEachTarget, onlyValue, type Subject } from './subjects.js';

export interface SizeRequest {
  readonly limits: Limits;
  /** Size this many copies, and the heap that they need. */
  readonly count?: number;
}

export function sizeOn(subject: Subject, target: Target, { limits, count }: SizeRequest): SizeReport | CopiesReport {
  if (count !== undefined) {
    if (!Number.isInteger(count) || count < 1)
      throw new LayoutError(`the count must be a whole number of 1 or more, not ${count}`);
    return copiesReport(target.model, target.collector, () => subject.values(target.model), { copies: count, limits });
  }
  const { contents } = subject;
  if (contents !== undefined) return textSizeReport(target.model, contents.text, { limits, source: contents.source });
  const value = onlyValue(subject, target.model);
  try {
    return sizeReport(target.machine({ collects: 'never', limits }), value);
  } catch (error) {
    if (!(error instanceof HeapExhausted)) throw error;
    return measuredReport(target.model, limits, (add) => add(value));
  }
}

export function sizesOf(subject: Subject, targets: readonly Target[], request: SizeRequest): (SizeReport | Refusal)[] {
  return onEachTarget(targets, (target) => sizeOn(subject, target, request));
}

/** A sentence for each report that misses a budget of so many bytes. */
export function overBudget(reports: readonly (SizeReport | Refusal)[], budget: number): string[] {
  return reports.flatMap((report) => {
    if (!isRefusal(report) && report.bytes <= budget) return [];
    const verdict = isRefusal(report) ? 'it cannot hold the data, so it cannot meet' : `${report.bytes} bytes is over`;
    return `${titleOf(report)}: ${verdict} the budget of ${budget}`;
  });
}
