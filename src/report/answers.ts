/** Every answer about a whole snapshot. */
import type { Retention } from '../graph/retained.js';
import type { GrowthReport } from './growth.js';
import type { HoldersReport, RetainedReport } from './retained.js';
import type { CensusReport, DuplicatesReport, EstimateReport, WhyReport } from './snapshot.js';

export type SnapshotAnswer =
  | { readonly kind: 'census'; readonly report: CensusReport }
  | { readonly kind: 'why'; readonly report: WhyReport }
  | { readonly kind: 'holders'; readonly report: HoldersReport }
  | { readonly kind: 'retained'; readonly report: RetainedReport & WithRetention }
  | { readonly kind: 'growth'; readonly report: GrowthReport }
  | { readonly kind: 'duplicates'; readonly report: DuplicatesReport }
  | { readonly kind: 'estimate'; readonly report: EstimateReport };

/** The whole tree behind a report, for the formats that draw more than it lists. JSON leaves a symbol out. */
export const RETENTION = Symbol('retention');

export interface WithRetention {
  readonly [RETENTION]?: Retention;
}
