import type { Collection } from '../gc/events.js';
import type { Heading } from './common.js';
import type { SimulatedRetained } from './holders.js';
import type { PageMap } from './pages.js';
import type { PassTrace, TraceLimits } from './trace.js';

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
