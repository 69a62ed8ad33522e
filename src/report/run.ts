import type { Machine } from '../gc/machine.js';
import type { Model } from '../model/model.js';
import { runScript } from '../script/interpreter.js';
import type { Outcome, Problem } from '../script/outcome.js';
import type { Script } from '../script/syntax.js';
import { type BitsReport, valueBits } from './bits.js';
import { assumedBy, type Heading, headingOf, type Plain, plain } from './common.js';
import { type ObjectsReport, objectsReport } from './objects.js';
import type { SimulatedRetained } from './retained.js';
import { type PassTrace, type TraceLimits, TraceRecorder } from './trace.js';

export interface RunReport extends Heading, SimulatedRetained, Outcome<Plain<ObjectsReport>> {
  readonly collector: string;
  readonly script: string;
  readonly assumed?: readonly string[];
  /** The script could not be read, so none of it ran. `error` says why. */
  readonly unread?: true;
  readonly problem?: Problem & { readonly fields?: readonly BitsReport[] };
  readonly trace?: readonly PassTrace[];
}

export interface RunSettings {
  /** What `when-scheme` knows this target by, and the other targets. */
  readonly names: readonly string[];
  readonly otherNames: readonly string[];
  readonly stress?: boolean;
  /** Records the collections' steps. */
  readonly trace?: TraceLimits;
}

function runOnce(script: Script, machine: Machine, settings: RunSettings, testsRawStores = false): RunReport {
  const { names, otherNames, trace } = settings;
  const { model, memory } = machine;
  const recorder = trace && new TraceRecorder(machine, trace);
  const { problem, ...outcome } = runScript(script, machine, {
    names,
    otherNames,
    testsRawStores,
    listener: recorder && ((event) => recorder.listen(event)),
    // Memory will have changed by the time that this is drawn.
    show: (word) => plain(objectsReport(model, memory, word)),
  });
  const fields = problem?.word === undefined ? undefined : valueBits(model, BigInt(problem.word));
  return {
    ...headingOf(model),
    collector: machine.collector.name,
    script: script.source,
    ...outcome,
    ...assumedBy(machine.encoder),
    problem: problem && { ...problem, fields },
    trace: recorder?.passes,
  };
}

export function runReport(
  script: Script,
  newMachine: (collects: Machine['collects']) => Machine,
  settings: RunSettings,
): RunReport {
  const report = runOnce(script, newMachine(settings.stress ? 'stress' : 'scheduled'), settings);
  if (!settings.stress || !report.passed || !script.lines.some((line) => /raw-store!/i.test(line))) return report;
  // Stress leaves hardly any object young, and only a young one needs the barrier.
  const young = runOnce(script, newMachine('scheduled'), settings, true);
  return young.problem?.rule === 'missed-barrier' ? young : report;
}

export function unreadReport(model: Model, collector: string, script: string, error: string): RunReport {
  const outcome = { passed: false, assertions: 0, collections: [], output: [], error };
  return { ...headingOf(model), collector, script, ...outcome, unread: true };
}
