import type { HeapSizes } from '../gc/collector.js';
import type { Machine } from '../gc/machine.js';
import { keptAsRead } from '../memory/kept.js';
import type { Word } from '../memory/word.js';
import { retained } from '../questions/retained.js';
import { askMachine } from '../questions/simulated.js';
import { valueBits } from '../report/bits.js';
import { assumedBy, headingOf, plain, titleOf } from '../report/common.js';
import { collectorOf } from '../report/gc.js';
import { objectsReport } from '../report/objects.js';
import { type RunReport, type Shown, unreadReport } from '../report/run.js';
import type { TraceLimits } from '../report/trace.js';
import { TraceRecorder } from '../report/trace.js';
import { runScript } from '../script/interpreter.js';
import { parseScript, type Script } from '../script/syntax.js';
import { isLayoutError, type LayoutError } from '../support/errors.js';
import type { Limits } from '../support/limits.js';
import type { Target } from '../targets/target.js';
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

export interface RunSettings {
  /** What `when-scheme` knows this target by, and the other targets. */
  readonly names: readonly string[];
  readonly otherNames: readonly string[];
  readonly stress?: boolean;
  /** Records the collections' steps. */
  readonly trace?: TraceLimits;
}

/** Memory will have changed by the time that this is drawn. */
function shownNow({ model, memory }: Machine, word: Word, isForPage: boolean): Shown {
  const report = objectsReport(model, isForPage ? keptAsRead(memory) : memory, word);
  return isForPage ? Object.defineProperty(plain(report), 'drawable', { value: report }) : plain(report);
}

function runOnce(
  script: Script,
  newMachine: () => Machine,
  settings: RunSettings,
  testsRawStores = false,
  earlierPasses?: number,
): RunReport {
  const { names, otherNames, trace } = settings;
  const machine = newMachine();
  const { model } = machine;
  const recorder = trace && new TraceRecorder(machine, trace, earlierPasses);
  const { problem, ...outcome } = runScript(script, machine, {
    names,
    otherNames,
    testsRawStores,
    listener: recorder && ((event) => recorder.listen(event)),
    show: (word) => shownNow(machine, word, trace !== undefined),
  });
  // Only now is it known which passes lead up to the problem. It lies in the last, unless it names another.
  const pass = problem === undefined ? 0 : (problem.pass ?? recorder?.count ?? 0);
  if (trace !== undefined && pass > trace.passes && earlierPasses === undefined)
    return runOnce(script, newMachine, settings, testsRawStores, pass - trace.passes);
  const fields = problem?.word === undefined ? undefined : valueBits(model, BigInt(problem.word));
  return {
    ...headingOf(model),
    ...collectorOf(machine, outcome.passed),
    script: script.source,
    ...outcome,
    ...assumedBy(machine.encoder),
    problem: problem && { ...problem, pass: trace && pass, fields },
    trace: recorder?.passes,
    ...(earlierPasses && { earlierPasses }),
  };
}

export function runReport(
  script: Script,
  newMachine: (collects: Machine['collects']) => Machine,
  settings: RunSettings,
): RunReport {
  const report = runOnce(script, () => newMachine(settings.stress ? 'stress' : 'scheduled'), settings);
  if (!settings.stress || !report.passed || !script.lines.some((line) => /raw-store!/i.test(line))) return report;
  // Stress leaves hardly any object young, and only a young one needs the barrier.
  const young = runOnce(script, () => newMachine('scheduled'), settings, true);
  return young.problem?.rule === 'missed-barrier' ? young : report;
}

function runParsed(script: Script, target: Target, request: RunRequest): RunReport {
  const { limits, sizes, stress, trace } = request;
  const settings = { names: target.names, otherNames: builtInNames(), stress, trace };
  const machines: Machine[] = [];
  const report = runReport(
    script,
    (collects) => machines[machines.push(target.machine({ sizes, limits, collects })) - 1],
    settings,
  );
  // After a hazard the heap cannot be trusted.
  const isSound = report.passed || report.problem?.rule === 'assertion-failed';
  const title = `${report.script} on ${titleOf(report)}`;
  return request.retained && isSound ? { ...report, ...askMachine(machines[0], retained, title) } : report;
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
