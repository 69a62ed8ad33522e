import { type Column, type Document, figure, GAP, type Row, sentence } from '../../document/sections.js';
import { type Refusal, spellingOf } from '../../report/common.js';
import type { Cost } from '../../report/cost.js';
import type { GcReport } from '../../report/gc.js';
import { grouped } from '../../support/english.js';

export type CostedReport = GcReport & { readonly cost: Cost };

export const WORK_MEANS = 'Work is the bytes traced, moved and swept, and a word for each count that is updated.';

export function isCosted(report: GcReport | Refusal): report is CostedReport {
  return 'cost' in report && report.cost !== undefined;
}

/** As `--budget` would spell it, to three figures. */
export function sizeText(bytes: number): string {
  if (bytes % 1024 === 0 && bytes % 2 ** 19 !== 0 && bytes < 10_000 * 1024) return `${bytes / 1024}k`;
  const power = Math.min(3, Math.floor(Math.log2(Math.max(1, bytes)) / 10));
  const number = bytes / 2 ** (10 * power);
  return `${number >= 100 ? Math.round(number) : Number(number.toPrecision(3))}${['', 'k', 'm', 'g'][power]}`;
}

/** What tells one line of runs from the others: its collector, its target, or both. */
export function lineNamer(reports: readonly GcReport[]): (report: GcReport) => string {
  const [targets, collectors] = [new Set(reports.map(spellingOf)), new Set(reports.map(({ collector }) => collector))];
  if (targets.size === 1) return ({ collector }) => collector;
  return (report) => (collectors.size === 1 ? spellingOf(report) : `${spellingOf(report)} ${report.collector}`);
}

export function costsHeadline(reports: readonly GcReport[]): string {
  const [{ workload, datum = 'the subject', collector }] = reports;
  const targets = [...new Set(reports.map(spellingOf))];
  const isOneCollector = reports.every((each) => each.collector === collector);
  const where = targets.length === 1 ? ` on ${targets[0]}` : isOneCollector ? ` under ${collector}` : '';
  return `Costs of ${workload ?? datum}${where}`;
}

const COLUMNS: readonly Column[] = [
  { title: '', least: 20, wraps: true },
  ...['budget', 'collections'].map(figure),
  { ...figure('traced'), optional: true },
  ...['work', 'longest pause', 'peak'].map(figure),
];

export function* costsDocument(reports: readonly CostedReport[]): Document {
  const nameOf = lineNamer(reports);
  const rows = reports.map((report, i): Row => {
    const { cost } = report;
    const name = i > 0 && nameOf(reports[i - 1]) === nameOf(report) ? '' : nameOf(report);
    const figures = [
      grouped(cost.collections),
      (cost.tracedBytes / Math.max(1, cost.allocatedBytes)).toFixed(2),
      cost.workPerByte.toFixed(2),
      sizeText(cost.longestPauseBytes),
      sizeText(cost.peakBytes),
    ];
    const shown = cost.outOfMemory ? ['ran out', '', '', '', ''] : figures;
    return { cells: [name, sizeText(cost.budgetBytes), ...shown], colour: cost.outOfMemory ? 'red' : 'plain' };
  });
  yield { kind: 'table', columns: COLUMNS, rows };
  yield GAP;
  yield sentence(
    `Traced and work are for each byte allocated. ${WORK_MEANS} A pause is the work of one collection, or of one cascade of frees.`,
    'dim',
  );
}
