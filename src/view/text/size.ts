import { type TableRow, table } from '../../document/terminal/grid.js';
import { clip, grouped, type Style, wrap } from '../../document/terminal/style.js';
import { isRefusal, type Refusal, titleOf } from '../../report/common.js';
import type { CopiesReport } from '../../report/copies.js';
import type { Footprint, SizeReport } from '../../report/size.js';
import { percent, plural, roughSize } from '../../support/english.js';
import { drawRefusal } from './objects.js';

export function footprintRow(name: string, { count, bytes, overhead, padding }: Footprint): string[] {
  return [name, ...[count, bytes, overhead, padding].map(grouped)];
}

function isOfCopies(report: SizeReport): report is CopiesReport {
  return 'copies' in report;
}

const HEAP_PARTS = [
  ['holderBytes', 'a vector that holds them'],
  ['wastedBytes', 'waste'],
  ['copyBytes', "room for the collector's copy"],
  ['runtimeBytes', "the runtime's own"],
  ['heapNeeded', 'heap needed'],
] as const;

/** What the heap that the copies need is made of. It has no rows unless a report has such a heap. */
export function heapRows(reports: readonly SizeReport[]): string[][] {
  const all = reports.filter(isOfCopies);
  if (all.every(({ heapNeeded }) => heapNeeded === undefined)) return [];
  return HEAP_PARTS.map(([key, title]) => [
    title,
    ...all.map((each) => (each[key] === undefined ? '-' : grouped(each[key]))),
  ]);
}

export function heapSentences(report: SizeReport): string[] {
  if (!isOfCopies(report)) return [];
  const { heapNeeded, pages, pageBytes = 0, wastedBytes = 0, option } = report;
  if (heapNeeded === undefined) return [`No heap size is given for ${report.scheme}: its runtime has no limit to set.`];
  const paged =
    pages === undefined
      ? ''
      : ` They fill ${plural(pages, 'page')} of ${grouped(pageBytes)} bytes, and ${percent(wastedBytes, pages * pageBytes)} of that is waste.`;
  const how = option === undefined ? '' : `: ${option}`;
  return [`To survive a full collection they need a heap of at least ${roughSize(heapNeeded)}${how}.${paged}`];
}

export function sizeHeadline(report: SizeReport): string {
  const copies = isOfCopies(report)
    ? `${grouped(report.copies)} ${report.copies === 1 ? 'copy takes' : 'copies take'} `
    : '';
  return `${titleOf(report)}: ${copies}${plural(report.bytes, 'byte')} in ${plural(report.count, 'object')}`;
}

function heapLines(style: Style, report: SizeReport): string[] {
  const sentences = heapSentences(report).flatMap((sentence) => wrap(style, sentence));
  const parts = heapRows([report]);
  if (parts.length === 0) return sentences;
  const rows = [['heap', 'bytes'], ['the objects', grouped(report.bytes)], ...parts];
  return [...sentences, ...table(style, withBoldEnd(rows), 'right')];
}

function withBoldEnd(rows: readonly string[][]): TableRow[] {
  return rows.map((cells, i) => (i === rows.length - 1 ? { cells, colour: 'bold' } : { cells }));
}

function oneTarget(style: Style, report: SizeReport): string[] {
  const headline = style.paint('bold', clip(style, sizeHeadline(report)));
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
  const columnTitle = (report: SizeReport): string =>
    isOfCopies(report) && reports.some((other) => other !== report && titleOf(other) === titleOf(report))
      ? `${titleOf(report)}, ${report.collector}`
      : titleOf(report);
  return [
    ['bytes (count)', ...reports.map(columnTitle)],
    ...(reports.every(isOfCopies) ? [['copies', ...reports.map(({ copies }) => grouped(copies))]] : []),
    ...types.map((type) => [type, ...reports.map((report) => cell(report, type))]),
    ...totals,
    ...heapRows(reports),
  ];
}

export function sizeText(style: Style, results: readonly (SizeReport | Refusal)[]): string[] {
  const reports = results.filter((result): result is SizeReport => !isRefusal(result));
  const refusals = results.filter(isRefusal).flatMap((refusal) => drawRefusal(style, refusal));
  if (reports.length < 2)
    return [...reports.flatMap((report) => [...oneTarget(style, report), ...heapLines(style, report)]), ...refusals];
  return [...table(style, withBoldEnd(sideBySide(reports)), 'right'), ...refusals];
}
