import { isRefusal, type Refusal, titleOf } from '../../report/common.js';
import type { Footprint, SizeReport } from '../../report/size.js';
import { plural } from '../../support/english.js';
import { drawRefusal } from './objects.js';
import { clip, grouped, type Style } from './style.js';
import { type TableRow, table } from './table.js';

export function footprintRow(name: string, { count, bytes, overhead, padding }: Footprint): string[] {
  return [name, ...[count, bytes, overhead, padding].map(grouped)];
}

function oneTarget(style: Style, report: SizeReport): string[] {
  const headline = style.paint(
    'bold',
    clip(style, `${titleOf(report)}: ${plural(report.bytes, 'byte')} in ${plural(report.count, 'object')}`),
  );
  if (report.count === 0) return [headline];
  const rows: TableRow[] = report.types.map((entry) => ({ cells: footprintRow(entry.type, entry) }));
  return [
    headline,
    ...table(
      style,
      [
        { cells: ['type', 'count', 'bytes', 'overhead', 'padding'] },
        ...rows,
        { cells: footprintRow('total', report), colour: 'bold' },
      ],
      'right',
    ),
  ];
}

/** The rows that set several targets side by side: bytes by type, then the totals. */
export function sideBySide(reports: readonly SizeReport[]): string[][] {
  const types = [...new Set(reports.flatMap((report) => report.types.map(({ type }) => type)))];
  const cell = (report: SizeReport, type: string): string => {
    const entry = report.types.find((candidate) => candidate.type === type);
    return entry === undefined ? '-' : `${grouped(entry.bytes)} (${grouped(entry.count)})`;
  };
  const totals = (['count', 'overhead', 'padding', 'bytes'] as const).map((key) => [
    key === 'count' ? 'objects' : key === 'bytes' ? 'total bytes' : key,
    ...reports.map((report) => grouped(report[key])),
  ]);
  return [
    ['bytes (count)', ...reports.map(titleOf)],
    ...types.map((type) => [type, ...reports.map((report) => cell(report, type))]),
    ...totals,
  ];
}

export function sizeText(style: Style, results: readonly (SizeReport | Refusal)[]): string[] {
  const reports = results.filter((result): result is SizeReport => !isRefusal(result));
  const refusals = results.filter(isRefusal).flatMap((refusal) => drawRefusal(style, refusal));
  if (reports.length < 2) return [...reports.flatMap((report) => oneTarget(style, report)), ...refusals];
  const rows = sideBySide(reports);
  return [
    ...table(
      style,
      rows.map((cells, i) => (i === rows.length - 1 ? { cells, colour: 'bold' } : { cells })),
      'right',
    ),
    ...refusals,
  ];
}
