/** The questions about a whole heap. Each is a function of a snapshot, so a simulated heap can be asked too. */

import { findDuplicates } from '../analysis/duplicates.js';
import { estimate } from '../analysis/estimate.js';
import { findHolders, kindsNamed } from '../analysis/holders.js';
import { findReference } from '../analysis/lookup.js';
import { takeCensus } from '../census/census.js';
import { findLive } from '../graph/liveness.js';
import { findPath } from '../graph/paths.js';
import { findRetention } from '../graph/retained.js';
import { hex, type Word } from '../memory/word.js';
import { RETENTION, type SnapshotAnswer } from '../report/answers.js';
import { headingOf } from '../report/common.js';
import { bytesByHolder, checkComparable, growthReport, type HeapFigures } from '../report/growth.js';
import { holdersReport, LISTED_HOLDERS, retainedReport, totalsAmong } from '../report/retained.js';
import {
  type CensusReport,
  censusReport,
  duplicatesReport,
  estimateReport,
  snapshotHeading,
  whyReport,
} from '../report/snapshot.js';
import type { Snapshot } from '../snapshot/snapshot.js';
import { isLayoutError, LayoutError } from '../support/errors.js';
import { defaultLimits, type Limits } from '../support/limits.js';
import type { Target } from '../targets/target.js';

/** `largest` is how many entries to list. */
export type HeapQuestion =
  | { readonly kind: 'census'; readonly largest?: number }
  | { readonly kind: 'why'; readonly word: Word }
  | { readonly kind: 'holders'; readonly type: string; readonly largest?: number }
  | { readonly kind: 'retained'; readonly largest?: number }
  | { readonly kind: 'growth'; readonly before: HeapFigures }
  | { readonly kind: 'duplicates' }
  | { readonly kind: 'estimate'; readonly targets: readonly Target[] };

export interface AskOptions {
  readonly limits?: Partial<Limits>;
  readonly availableBytes?: number;
  /** A budget for the bytes that the answer is about. */
  readonly atMost?: number;
}

const LARGEST_OBJECTS = 10;
const LISTED_GROUPS = 100;

/** A core was collected as it was saved. A process has garbage, which only the graph tells from the rest. */
function census(snapshot: Snapshot, largest: number, { availableBytes, atMost }: AskOptions): CensusReport {
  const report = censusReport(snapshot, takeCensus(snapshot, largest));
  if (snapshot.source !== 'process') return report;
  try {
    const live = findLive(snapshot, availableBytes);
    return { ...report, live: totalsAmong(live, true), unreachable: totalsAmong(live, false) };
  } catch (error) {
    if (!isLayoutError(error) || atMost !== undefined) throw error;
    return { ...report, notes: [...(report.notes ?? []), `Garbage is not told from live data: ${error.message}.`] };
  }
}

/** Without `before` it is the earlier heap. With it, the figures are of the kind that can be compared with those. */
export function figuresOf(
  snapshot: Snapshot,
  name: string,
  availableBytes?: number,
  before?: HeapFigures,
): HeapFigures {
  const heading = { name, ...headingOf(snapshot.model) };
  if (before?.isLiveOnly === false && snapshot.source === 'core')
    return { ...heading, totals: censusReport(snapshot, takeCensus(snapshot, 0)), isLiveOnly: false };
  const live = findLive(snapshot, availableBytes);
  const holders =
    before !== undefined && before.holders === undefined
      ? undefined
      : bytesByHolder(findRetention(live, 0), before?.leastListed);
  return { ...heading, totals: totalsAmong(live, true), isLiveOnly: true, holders };
}

function answer(snapshot: Snapshot, question: HeapQuestion, options: AskOptions): SnapshotAnswer[] {
  const { limits, availableBytes } = options;
  switch (question.kind) {
    case 'census':
      return [{ kind: 'census', report: census(snapshot, question.largest ?? LARGEST_OBJECTS, options) }];
    case 'why': {
      const { word } = findReference(snapshot, question.word);
      const target = snapshot.model.asReference(word);
      if (target === undefined)
        throw new LayoutError(`${hex(word)} refers to no object, so nothing need keep it alive`);
      return [
        { kind: 'why', report: whyReport(snapshot, target, findPath(findLive(snapshot, availableBytes), target)) },
      ];
    }
    case 'holders': {
      const live = findLive(snapshot, availableBytes);
      const { isWanted, otherMeanings } = kindsNamed(live.graph.index, question.type);
      const found = { ...findHolders(live, isWanted), otherMeanings };
      return [
        { kind: 'holders', report: holdersReport(live, question.type, found, question.largest ?? LISTED_GROUPS) },
      ];
    }
    case 'retained': {
      const retention = findRetention(findLive(snapshot, availableBytes), question.largest ?? LISTED_HOLDERS);
      return [{ kind: 'retained', report: { ...retainedReport(retention), [RETENTION]: retention } }];
    }
    case 'growth': {
      checkComparable(question.before, headingOf(snapshot.model));
      const after = figuresOf(snapshot, 'this heap', availableBytes, question.before);
      return [{ kind: 'growth', report: growthReport(snapshotHeading(snapshot), question.before, after) }];
    }
    case 'duplicates':
      return [{ kind: 'duplicates', report: duplicatesReport(snapshot, findDuplicates(snapshot)) }];
    case 'estimate':
      return question.targets.map((target) => {
        const machine = target.machine({ collects: 'never', limits: { ...defaultLimits, ...limits } });
        return { kind: 'estimate', report: estimateReport(snapshot, target.model, estimate(snapshot, machine)) };
      });
  }
}

function budgetedBytes({ kind, report }: SnapshotAnswer): number {
  if (kind === 'census' || kind === 'retained') return report.live?.bytes ?? (report as CensusReport).bytes;
  if (kind === 'holders' || kind === 'growth') return report.bytes;
  throw new LayoutError('--at-most goes with the census, --retained, --why TYPE or --against');
}

export function ask(snapshot: Snapshot, question: HeapQuestion, options: AskOptions = {}): SnapshotAnswer[] {
  const { atMost } = options;
  return answer(snapshot, question, options).map((each) => {
    if (atMost === undefined) return each;
    const bytes = budgetedBytes(each);
    return {
      ...each,
      report: { ...each.report, budget: { atMost, bytes, exceeded: bytes > atMost } },
    } as SnapshotAnswer;
  });
}
