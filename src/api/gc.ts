import type { HeapSizes } from '../gc/collector.js';
import type { Refusal } from '../report/common.js';
import { type GcOptions, type GcReport, gcReport } from '../report/gc.js';
import { checkLimit, type Limits } from '../support/limits.js';
import type { Target } from '../targets/target.js';
import { holdersIn } from './machine-holders.js';
import { onEachTarget, onlyValue, type Subject } from './subjects.js';

export interface GcRequest extends GcOptions {
  readonly limits: Limits;
  readonly sizes?: HeapSizes;
}

/** What is alive during the collections. */
export type GcSubject = Subject | { readonly workload: string };

export function collectOn(what: GcSubject, target: Target, request: GcRequest): GcReport {
  const { limits, sizes, times = 1 } = request;
  checkLimit('repeat', times, limits, `--times ${times} is too many`);
  const alive = 'workload' in what ? what : { subject: onlyValue(what, target.model) };
  const machine = target.machine({ sizes, limits });
  const report = gcReport(machine, alive, request);
  // A collection that ran out of room has left objects half moved.
  return request.retained && !report.exhausted ? { ...report, ...holdersIn(machine) } : report;
}

export function collect(what: GcSubject, targets: readonly Target[], request: GcRequest): (GcReport | Refusal)[] {
  return onEachTarget(targets, (target) => collectOn(what, target, request));
}
