import type { Document } from '../document/sections.js';
import { oneAfterAnother } from '../document/sections.js';
import type { Retention } from '../graph/retained.js';
import type { Answer } from '../questions/question.js';
import { ANSWER, RETENTION } from '../questions/question.js';
import type { RetainedReport } from '../questions/retained.js';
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
  | { readonly kind: 'answers'; readonly source: string; readonly answers: readonly Answer[] }
  | { readonly kind: 'gc'; readonly reports: readonly (GcReport | Refusal)[] }
  | { readonly kind: 'run'; readonly reports: readonly RunReport[] };

/** What `--json` prints of it. */
export function documentsOf(presentation: Presentation): readonly object[] {
  if (presentation.kind === 'answers') return presentation.answers.map(({ report }) => report);
  return 'reports' in presentation ? presentation.reports : [presentation.report];
}

/** What real or simulated heaps were asked. */
export function answersOf(presentation: Presentation): readonly Answer[] {
  if (presentation.kind === 'answers') return presentation.answers;
  return documentsOf(presentation).flatMap((report) => (report as { [ANSWER]?: Answer })[ANSWER] ?? []);
}

export function answersDocument(presentation: Presentation, all: boolean): Document {
  return oneAfterAnother(answersOf(presentation), ({ document }) => document?.(all) ?? []);
}

/** The heaps whose holders were asked for. */
export function heapsOf(presentation: Presentation): (Retention & { readonly title: string })[] {
  return answersOf(presentation).flatMap(({ report, title }) => {
    const retention = (report as RetainedReport)[RETENTION];
    return retention === undefined ? [] : { ...retention, title };
  });
}

export interface RenderOptions {
  /** Nothing is folded. */
  readonly all: boolean;
}
