import type { Model } from '../model/model.js';
import type { Outcome, Problem } from '../script/outcome.js';
import type { BitsReport } from './bits.js';
import { type Heading, headingOf, type Plain } from './common.js';
import type { SimulatedRetained } from './holders.js';
import type { ObjectsReport } from './objects.js';
import type { PassTrace } from './trace.js';

/** `drawable` is there for a page, and is no part of the JSON: the report itself, which knows its words' places. */
export type Shown = Plain<ObjectsReport> & { readonly drawable?: ObjectsReport };

export interface RunReport extends Heading, SimulatedRetained, Outcome<Shown> {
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
  /** How many passes came before those of `trace`. They are left out so that it reaches a problem. */
  readonly earlierPasses?: number;
}

export function unreadReport(model: Model, collector: string, script: string, error: string): RunReport {
  const outcome = { passed: false, assertions: 0, collections: [], output: [], error };
  return { ...headingOf(model), collector, script, ...outcome, unread: true };
}
