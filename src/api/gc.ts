import { list, text } from '../datum/datum.js';
import type { HeapSizes } from '../gc/collector.js';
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
import type { GcOptions, GcReport } from '../report/gc.js';
import { DEFAULT_TRACE } from '../report/gc.js';
import type { PageMap } from '../report/pages.js';
import { pageMap } from '../report/pages.js';
import { TraceRecorder } from '../report/trace.js';
import { checkLimit, type Limits } from '../support/limits.js';
import type { Target } from '../targets/target.js';
import { onEachTarget, onlyValue, type Subject } from './subjects.js';

export interface GcRequest extends GcOptions {
  readonly limits: Limits;
  readonly sizes?: HeapSizes;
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
      if (verifies && event.type === 'end') verifyHeap(machine);
    };
  }
  let before: PageMap | undefined;
  let outcome: Pick<GcReport, 'datum' | 'root' | 'exhausted'> = {};
  try {
    let slot: number | undefined;
    if ('workload' in what) runWorkload(machine, what.workload);
    else {
      machine.roots.release(machine.allocate(machine.model.shape('pair') ? list([0], 0) : 0));
      slot = machine.allocate(what.subject, 'subject');
      machine.roots.release(machine.allocate(machine.model.shape('string') ? text('junk') : 0));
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
    collector: machine.collector.name,
    workload,
    ...outcome,
    ...assumedBy(machine.encoder),
    collections: heap.collections,
    pages: { before: before ?? after, after },
    trace: recorder?.passes,
  };
}

export function collectOn(what: GcSubject, target: Target, request: GcRequest): GcReport {
  const { limits, sizes, times = 1 } = request;
  checkLimit('repeat', times, limits, `--times ${times} is too many`);
  const alive = 'workload' in what ? what : { subject: onlyValue(what, target.model) };
  const machine = target.machine({ sizes, limits });
  const report = collectIn(machine, alive, request);
  // A collection that ran out of room has left objects half moved.
  return request.retained && !report.exhausted ? { ...report, ...askMachine(machine, retained) } : report;
}

export function collect(what: GcSubject, targets: readonly Target[], request: GcRequest): (GcReport | Refusal)[] {
  return onEachTarget(targets, (target) => collectOn(what, target, request));
}
