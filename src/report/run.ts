import type { Machine } from '../gc/machine.js';
import { runScript } from '../script/interpreter.js';
import type { Outcome, Problem } from '../script/outcome.js';
import { parseScript } from '../script/syntax.js';
import { type BitsReport, valueBits } from './bits.js';
import { type Heading, headingOf, type Plain, plain } from './common.js';
import { type ObjectsReport, objectsReport } from './objects.js';
import { type PassTrace, type TraceLimits, TraceRecorder } from './trace.js';

export interface RunReport extends Heading, Outcome<Plain<ObjectsReport>> {
  readonly collector: string;
  readonly script: string;
  readonly problem?: Problem & { readonly fields?: readonly BitsReport[] };
  readonly trace?: readonly PassTrace[];
}

export interface RunRequest {
  readonly text: string;
  /** What messages call the script. */
  readonly name: string;
  /** What `when-scheme` knows this target by, and the other targets. */
  readonly names: readonly string[];
  readonly otherNames: readonly string[];
  readonly stress?: boolean;
  /** Records the collections' steps. */
  readonly trace?: TraceLimits;
}

function runOnce(machine: Machine, request: RunRequest, testsRawStores = false): RunReport {
  const { text, name, names, otherNames, trace } = request;
  const { model, memory } = machine;
  const script = parseScript(text, name, model.scheme.dialect, machine.limits);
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
    script: name,
    ...outcome,
    problem: problem && { ...problem, fields },
    trace: recorder?.passes,
  };
}

/** Throws if the script cannot be read. A mistake that shows only as it runs is the report's `error`. */
export function runReport(newMachine: (collects: Machine['collects']) => Machine, request: RunRequest): RunReport {
  const report = runOnce(newMachine(request.stress ? 'stress' : 'scheduled'), request);
  if (!request.stress || !report.passed) return report;
  // Stress leaves hardly any object young, and only a young one needs the barrier.
  const young = /raw-store!/i.test(request.text) ? runOnce(newMachine('scheduled'), request, true) : report;
  return young.problem?.rule === 'missed-barrier' ? young : report;
}
