import type { Model } from '../model/model.js';
import type { Outcome, Problem } from '../script/outcome.js';
import type { BitsReport } from './bits.js';
import { type Heading, headingOf, type Plain } from './common.js';
import type { SimulatedRetained } from './holders.js';
import type { ObjectsReport } from './objects.js';
import type { PassTrace } from './trace.js';

export interface RunReport extends Heading, SimulatedRetained, Outcome<Plain<ObjectsReport>> {
  readonly collector: string;
  /** As in the report of `gc`. */
  readonly textbook?: true;
  readonly notes?: readonly string[];
  readonly script: string;
  readonly assumed?: readonly string[];
  /** The script could not be read, so none of it ran. `error` says why. */
  readonly unread?: true;
  readonly problem?: Problem & { readonly fields?: readonly BitsReport[] };
  readonly trace?: readonly PassTrace[];
}

export function unreadReport(model: Model, collector: string, script: string, error: string): RunReport {
  const outcome = { passed: false, assertions: 0, collections: [], output: [], error };
  return { ...headingOf(model), collector, script, ...outcome, unread: true };
}
