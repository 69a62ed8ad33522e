import { list, text } from '../datum/datum.js';
import { largestHeap } from '../gc/arena.js';
import { type HeapSizes, limitIn } from '../gc/collector.js';
import type { GcEvent } from '../gc/events.js';
import { HeapExhausted } from '../gc/findings.js';
import type { Machine } from '../gc/machine.js';
import { verifyHeap } from '../gc/verifier.js';
import { runWorkload } from '../gc/workloads.js';
import { hex } from '../memory/word.js';
import type { Value } from '../model/value.js';
import { retained } from '../questions/retained.js';
import { askMachine } from '../questions/simulated.js';
import type { Refusal } from '../report/common.js';
import { assumedBy, headingOf } from '../report/common.js';
import { costOf } from '../report/cost.js';
import type { GcOptions, GcReport } from '../report/gc.js';
import { collectorOf, DEFAULT_TRACE } from '../report/gc.js';
import type { PageMap } from '../report/pages.js';
import { pageMap } from '../report/pages.js';
import { TraceRecorder } from '../report/trace.js';
import { plural } from '../support/english.js';
import { LayoutError } from '../support/errors.js';
import { checkLimit, type Limits } from '../support/limits.js';
import type { Target } from '../targets/target.js';
import { onEachTarget, onlyValue, type Subject } from './subjects.js';

export interface GcRequest extends GcOptions {
  readonly limits: Limits;
  readonly sizes?: HeapSizes;
  /** One run for each, with its cost. */
  readonly budgets?: readonly number[];
  /** Told before each run. */
  progress?(done: number, total: number): void;
}

/** What is alive during the collections. */
export type GcSubject = Subject | { readonly workload: string };

const DATUM_LENGTH = 2000;

/** Runs a workload, or keeps a subject alive between two pieces of garbage, and then collects. */
function collectIn(
  machine: Machine,
  what: { workload: string } | { subject: Value },
  options: GcOptions = {},
): GcReport {
  const { heap } = machine;
  const workload = 'workload' in what ? what.workload : undefined;
  const limits = options.trace ?? (workload === undefined ? DEFAULT_TRACE : undefined);
  const recorder = limits && new TraceRecorder(machine, limits);
  const verifies = options.verify ?? workload === undefined;
  if (recorder !== undefined || verifies) {
    heap.listener = (event: GcEvent): void => {
      recorder?.listen(event);
      if (verifies && event.type === 'end' && !event.isEager) verifyHeap(machine);
    };
  }
  let before: PageMap | undefined;
  let outcome: Pick<GcReport, 'datum' | 'root' | 'exhausted'> = {};
  try {
    let slot: number | undefined;
    if ('workload' in what) runWorkload(machine, what.workload);
    else {
      const junk = machine.allocate(machine.model.shape('pair') ? list([0], 0) : 0, 'junk');
      // Counting would free it at once, before there is anything to draw beside it.
      const isHeld = machine.collector.traits.countsReferences;
      if (!isHeld) machine.roots.release(junk);
      slot = machine.allocate(what.subject, 'subject');
      machine.roots.release(machine.allocate(machine.model.shape('string') ? text('junk') : 0));
      if (isHeld) machine.roots.release(junk);
    }
    before = pageMap(heap.areas());
    for (let i = 0; i < (options.times ?? 1); i++) machine.collect(options.minor ? 'minor' : 'full');
    const word = slot === undefined ? undefined : machine.memory.word(slot);
    if (word !== undefined) outcome = { datum: machine.print(word, DATUM_LENGTH), root: hex(word) };
  } catch (error) {
    if (!(error instanceof HeapExhausted)) throw error;
    const { message, wantedBytes, liveBytes, wastedBytes } = error;
    outcome = { exhausted: { message, wantedBytes, liveBytes, wastedBytes } };
  }
  const after = pageMap(heap.areas());
  return {
    ...headingOf(machine.model),
    ...collectorOf(machine, true),
    workload,
    ...outcome,
    ...assumedBy(machine.encoder),
    collections: heap.collections,
    pages: { before: before ?? after, after },
    trace: recorder?.passes,
  };
}

export function collectOn(what: GcSubject, target: Target, request: GcRequest): GcReport {
  const { limits, times = 1 } = request;
  const sizes = checkedSizes(target, request.sizes);
  checkLimit('repeat', times, limits, `--times ${times} is too many`);
  const alive = 'workload' in what ? what : { subject: onlyValue(what, target.model) };
  const machine = target.machine({ sizes, limits });
  const run = collectIn(machine, alive, request);
  const { budget } = sizes;
  const report =
    budget === undefined ? run : { ...run, cost: costOf(machine.heap, budget, run.exhausted !== undefined) };
  // A collection that ran out of room has left objects half moved.
  return request.retained && !report.exhausted ? { ...report, ...askMachine(machine, retained) } : report;
}

/** A budget must have room for the collector to start: one small object, and a collection of it. */
function checkedSizes(target: Target, given: HeapSizes = {}): HeapSizes {
  const { budget, nursery = 0 } = given;
  if (budget === undefined) return given;
  if (limitIn(given) !== undefined)
    throw new LayoutError('a budget is the size of the heap, so leave out --heap and --max-heap');
  const sizes = { nursery: given.nursery, budget, maxHeap: budget };
  const size = `a budget of ${plural(budget, 'byte')}`;
  if (nursery >= budget && nursery > 0) throw new LayoutError(`${size} must be larger than --nursery`);
  const most = largestHeap(target.model);
  if (budget > most)
    throw new LayoutError(
      `${size} is more than the ${Math.floor(most / 2 ** 20)}m that a heap on ${target.label} can span`,
    );
  try {
    const machine = target.machine({ sizes });
    machine.allocate({ kind: 'vector', items: [0] });
    machine.collect();
    return sizes;
  } catch (error) {
    if (!(error instanceof HeapExhausted)) throw error;
    throw new LayoutError(
      `${size} is too small for an empty heap of the ${target.collector.name} collector on ${target.label}`,
    );
  }
}

export function collect(what: GcSubject, targets: readonly Target[], request: GcRequest): (GcReport | Refusal)[] {
  const { budgets, progress } = request;
  if (budgets === undefined) return onEachTarget(targets, (target) => collectOn(what, target, request));
  const sizes = budgets.map((budget): HeapSizes => ({ ...request.sizes, budget }));
  for (const target of targets) for (const each of sizes) checkedSizes(target, each);
  let done = 0;
  const runs = onEachTarget(targets, (target) => ({
    reports: sizes.map((each) => {
      progress?.(done++, targets.length * sizes.length);
      return collectOn(what, target, { ...request, sizes: each });
    }),
  }));
  return runs.flatMap((run): (GcReport | Refusal)[] => ('reports' in run ? run.reports : [run]));
}
