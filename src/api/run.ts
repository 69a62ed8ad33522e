import type { HeapSizes } from '../gc/collector.js';
import type { Machine } from '../gc/machine.js';
import { type RunReport, runReport, unreadReport } from '../report/run.js';
import type { TraceLimits } from '../report/trace.js';
import { parseScript, type Script } from '../script/syntax.js';
import { isLayoutError, type LayoutError } from '../support/errors.js';
import type { Limits } from '../support/limits.js';
import type { Target } from '../targets/target.js';
import { holdersIn } from './machine-holders.js';
import { builtInNames } from './targets.js';

export interface RunRequest {
  readonly limits: Limits;
  readonly sizes?: HeapSizes;
  readonly stress?: boolean;
  /** Adds who holds the heap at the end. */
  readonly retained?: boolean;
  /** Records the collections' steps. */
  readonly trace?: TraceLimits;
}

export interface ScriptSource {
  /** What messages call it. */
  readonly name: string;
  /** Gives the text, or throws a `LayoutError`. It is called once. */
  read(): string;
}

function attempt<Result>(work: () => Result): Result | LayoutError {
  try {
    return work();
  } catch (error) {
    if (isLayoutError(error)) return error;
    throw error;
  }
}

function runParsed(script: Script, target: Target, { limits, sizes, stress, trace, retained }: RunRequest): RunReport {
  const settings = { names: target.names, otherNames: builtInNames(), stress, trace };
  const machines: Machine[] = [];
  const report = runReport(
    script,
    (collects) => machines[machines.push(target.machine({ sizes, limits, collects })) - 1],
    settings,
  );
  // After a hazard the heap cannot be trusted.
  const isSound = report.passed || report.problem?.rule === 'assertion-failed';
  return retained && isSound ? { ...report, ...holdersIn(machines[0]) } : report;
}

/** Throws if the text is no script. A mistake that shows only as it runs is the report's `error`. */
export function runText(text: string, name: string, target: Target, request: RunRequest): RunReport {
  return runParsed(parseScript(text, name, target.model.scheme.dialect, request.limits), target, request);
}

/** A report for each script on each target. One that cannot be read gets an `error`, and the others still run. */
export function runScripts(
  sources: readonly ScriptSource[],
  targets: readonly Target[],
  request: RunRequest,
): RunReport[] {
  return sources.flatMap(({ name, read }) => {
    const text = attempt(read);
    return targets.map((target) => {
      const { model, collector } = target;
      const script =
        typeof text === 'string' ? attempt(() => parseScript(text, name, model.scheme.dialect, request.limits)) : text;
      return isLayoutError(script)
        ? unreadReport(model, collector.name, name, script.message)
        : runParsed(script, target, request);
    });
  });
}
