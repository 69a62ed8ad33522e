import { list, text } from '../datum/datum.js';
import type { Collection, GcEvent } from '../gc/events.js';
import { HeapExhausted } from '../gc/findings.js';
import type { Machine } from '../gc/machine.js';
import { verifyHeap } from '../gc/verifier.js';
import { runWorkload } from '../gc/workloads.js';
import { hex } from '../memory/word.js';
import type { Value } from '../model/value.js';
import { assumedBy, type Heading, headingOf } from './common.js';
import { type PageMap, pageMap } from './pages.js';
import type { SimulatedRetained } from './retained.js';
import { type PassTrace, type TraceLimits, TraceRecorder } from './trace.js';

export interface GcReport extends Heading, SimulatedRetained {
  readonly collector: string;
  readonly workload?: string;
  /** The subject, printed from memory after the last collection, and its root's word then. */
  readonly datum?: string;
  readonly root?: string;
  readonly assumed?: readonly string[];
  /** Those that allocation caused, then those asked for. */
  readonly collections: readonly Collection[];
  /** Before the first collection that was asked for, and after the last. */
  readonly pages: { readonly before: PageMap; readonly after: PageMap };
  readonly trace?: readonly PassTrace[];
  /** Set if the heap ran out. */
  readonly exhausted?: {
    readonly message: string;
    readonly wantedBytes: number;
    readonly liveBytes: number;
    readonly wastedBytes: number;
  };
}

export interface GcOptions {
  readonly minor?: boolean;
  /** The default is 1. */
  readonly times?: number;
  /** Checks the whole heap after each pass. A subject's always is; a workload's only if this is set. */
  readonly verify?: boolean;
  /** Adds who holds the heap at the end. */
  readonly retained?: boolean;
  /** Records steps. The default is to record them for a subject and not for a workload. */
  readonly trace?: TraceLimits;
}

export const DEFAULT_TRACE: TraceLimits = { objects: 400, passes: 12 };
const DATUM_LENGTH = 2000;

/** Runs a workload, or keeps a subject alive between two pieces of garbage, and then collects. */
export function gcReport(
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
