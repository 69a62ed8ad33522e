import type { Retention } from '../graph/retained.js';
import { RETENTION, type SnapshotAnswer, type WithRetention } from '../report/answers.js';
import type { Refusal } from '../report/common.js';
import type { DiffReport } from '../report/diff.js';
import type { ExplainReport } from '../report/explain.js';
import type { GcReport } from '../report/gc.js';
import type { ObjectsReport } from '../report/objects.js';
import type { DecodeReport } from '../report/readings.js';
import type { RunReport } from '../report/run.js';
import type { SchemeReport, SchemesReport } from '../report/scheme.js';
import type { SizeReport } from '../report/size.js';
import type { TypesReport } from '../report/types.js';

/** What a command has to show, with one report for each target. Every format draws from this and nothing else. */
export type Presentation =
  | { readonly kind: 'objects'; readonly reports: readonly (ObjectsReport | Refusal)[] }
  | { readonly kind: 'diff'; readonly report: DiffReport }
  | { readonly kind: 'size'; readonly reports: readonly (SizeReport | Refusal)[] }
  | { readonly kind: 'types'; readonly reports: readonly TypesReport[] }
  | { readonly kind: 'decode'; readonly reports: readonly DecodeReport[] }
  | { readonly kind: 'explain'; readonly report: ExplainReport }
  | { readonly kind: 'schemes'; readonly report: SchemesReport }
  | { readonly kind: 'scheme'; readonly reports: readonly SchemeReport[] }
  | { readonly kind: 'snapshot'; readonly answers: readonly SnapshotAnswer[]; readonly rows?: number }
  | { readonly kind: 'gc'; readonly reports: readonly (GcReport | Refusal)[] }
  | { readonly kind: 'run'; readonly reports: readonly RunReport[] };

/** What `--json` prints of it. */
export function documentsOf(presentation: Presentation): readonly object[] {
  if (presentation.kind === 'snapshot') return presentation.answers.map(({ report }) => report);
  return 'reports' in presentation ? presentation.reports : [presentation.report];
}

/** The heaps whose holders were asked for. */
export function heapsOf(presentation: Presentation): (Retention & { readonly report: object })[] {
  return documentsOf(presentation).flatMap((report) => {
    const retention = (report as WithRetention)[RETENTION];
    return retention === undefined ? [] : { ...retention, report };
  });
}

export interface RenderOptions {
  /** Nothing is folded. */
  readonly all: boolean;
}
