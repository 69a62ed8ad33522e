import type { Document } from '../document/sections.js';
import { oneAfterAnother } from '../document/sections.js';
import type { Retention } from '../graph/retained.js';
import type { Answer } from '../questions/question.js';
import { ANSWER, RETENTION } from '../questions/question.js';
import type { RetainedReport } from '../questions/retained.js';
import type { Refusal } from '../report/common.js';
import type { DiffReport } from '../report/diff.js';
import type { GcReport } from '../report/gc.js';
import type { ObjectsReport } from '../report/objects.js';
import type { DecodeReport } from '../report/readings.js';
import type { RunReport } from '../report/run.js';
import type { SchemeReport } from '../report/scheme.js';
import type { TypesReport } from '../report/types.js';

/** What a command has to show, with one report for each target. Every format draws from this and nothing else. */
export type Presentation =
  /** Reports that no format draws in a way of its own. */
  | { readonly kind: 'document'; readonly reports: readonly object[]; document(all: boolean): Document }
  | { readonly kind: 'objects'; readonly reports: readonly (ObjectsReport | Refusal)[] }
  | { readonly kind: 'diff'; readonly report: DiffReport; reports(): readonly object[] }
  | { readonly kind: 'types'; readonly reports: readonly TypesReport[] }
  | { readonly kind: 'decode'; readonly reports: readonly DecodeReport[] }
  | { readonly kind: 'scheme'; readonly reports: readonly SchemeReport[] }
  | { readonly kind: 'answers'; readonly source: string; readonly answers: readonly Answer[] }
  | { readonly kind: 'gc'; readonly reports: readonly (GcReport | Refusal)[] }
  | { readonly kind: 'run'; readonly reports: readonly RunReport[] };

/** What `--json` prints of it. */
export function reportsOf(presentation: Presentation): readonly object[] {
  if (presentation.kind === 'answers') return presentation.answers.map(({ report }) => report);
  return presentation.kind === 'diff' ? presentation.reports() : presentation.reports;
}

/** What real or simulated heaps were asked. */
export function answersOf(presentation: Presentation): readonly Answer[] {
  if (presentation.kind === 'answers') return presentation.answers;
  if (presentation.kind !== 'gc' && presentation.kind !== 'run') return [];
  return presentation.reports.flatMap((report) => (report as { [ANSWER]?: Answer })[ANSWER] ?? []);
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
