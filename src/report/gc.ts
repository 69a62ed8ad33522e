import type { Collection } from '../gc/events.js';
import type { Machine } from '../gc/machine.js';
import { isTextbook } from '../gc/textbook/index.js';
import type { Heading } from './common.js';
import type { Cost } from './cost.js';
import type { SimulatedRetained } from './holders.js';
import type { PageMap } from './pages.js';
import type { PassTrace, TraceLimits } from './trace.js';

export interface GcReport extends Heading, SimulatedRetained {
  readonly collector: string;
  /** Set if that is a collector from the textbooks, and not the runtime's own. */
  readonly textbook?: true;
  /** What the collector has to say: a leak, or that a size took it off its usual schedule. */
  readonly notes?: readonly string[];
  /** For a run in a budget. */
  readonly cost?: Cost;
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

/** The parts of a report that name a machine's collector. A heap that is not sound is not asked for its remarks. */
export function collectorOf(
  { collector, heap }: Machine,
  isSound: boolean,
): Pick<GcReport, 'collector' | 'textbook' | 'notes'> {
  const notes = isSound ? heap.remarks() : [];
  return {
    collector: collector.name,
    ...(isTextbook(collector) && { textbook: true }),
    ...(notes.length > 0 && { notes }),
  };
}
