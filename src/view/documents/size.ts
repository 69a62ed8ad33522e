import type { Document, Section } from '../../document/sections.js';
import { figures, refusal, remark, sentence } from '../../document/sections.js';
import { isRefusal, type Refusal, spellingOf, titleOf } from '../../report/common.js';
import type { CopiesReport } from '../../report/copies.js';
import type { Footprint, SizeReport } from '../../report/size.js';
import { grouped, percent, plural, roughSize } from '../../support/english.js';
import { smallest } from './smallest.js';

function footprintRow(name: string, { count, bytes, overhead, padding }: Footprint): string[] {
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
function heapRows(reports: readonly SizeReport[]): string[][] {
  const all = reports.filter(isOfCopies);
  if (all.every(({ heapNeeded }) => heapNeeded === undefined)) return [];
  return HEAP_PARTS.map(([key, title]) => [
    title,
    ...all.map((each) => (each[key] === undefined ? '-' : grouped(each[key]))),
  ]);
}

function heapSentences(report: SizeReport): string[] {
  if (!isOfCopies(report)) return [];
  const { heapNeeded, pages, pageBytes = 0, wastedBytes = 0, option } = report;
  if (heapNeeded === undefined)
    return [`No heap size is given for ${report.scheme}: the model knows of no limit that its runtime takes.`];
  const paged =
    pages === undefined
      ? ''
      : ` They fill ${plural(pages, 'page')} of ${grouped(pageBytes)} bytes, and ${percent(wastedBytes, pages * pageBytes)} of that is waste.`;
  const how = option === undefined ? '' : `: ${option}`;
  return [`To survive a full collection they need a heap of at least ${roughSize(heapNeeded)}${how}.${paged}`];
}

function sizeHeadline(report: SizeReport): string {
  const copies = isOfCopies(report)
    ? `${grouped(report.copies)} ${report.copies === 1 ? 'copy takes' : 'copies take'} `
    : '';
  return `${titleOf(report)}: ${copies}${plural(report.bytes, 'byte')} in ${plural(report.count, 'object')}`;
}

function* oneTarget(report: SizeReport): Document {
  const { bytes, typeBytes, types } = report;
  yield remark(sizeHeadline(report), 'bold');
  const rows = [...types.map((entry) => footprintRow(entry.type, entry)), footprintRow('total', report)];
  if (report.count > 0) yield figures([['type', 'count', 'bytes', 'overhead', 'padding'], ...rows], true);
  if (typeBytes !== undefined)
    yield sentence(
      `${grouped(bytes - typeBytes)} of the bytes are the instance. The other ${grouped(typeBytes)} are its ${types.some(({ type }) => type === 'code') ? 'code' : 'type'}, which is paid once, however many instances there are.`,
    );
  for (const text of heapSentences(report)) yield sentence(text);
  const parts = heapRows([report]);
  if (parts.length > 0) yield figures([['heap', 'bytes'], ['the objects', grouped(bytes)], ...parts], true);
}

/** The rows that set several targets side by side: bytes by type, then the totals. */
function sideBySide(reports: readonly SizeReport[]): string[][] {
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
    ...(reports.some(({ typeBytes }) => typeBytes)
      ? [
          ['the instance', ...reports.map(({ bytes, typeBytes = 0 }) => grouped(bytes - typeBytes))],
          ['type, once', ...reports.map(({ typeBytes }) => (typeBytes ? grouped(typeBytes) : '-'))],
        ]
      : []),
    ...totals,
    ...heapRows(reports),
  ];
}

function smallestOf(reports: readonly SizeReport[]): Document {
  const by = (what: string, bytesOf: (report: SizeReport) => number): Section[] =>
    smallest(what, [...new Map(reports.map((report) => [spellingOf(report), bytesOf(report)]))]);
  const hasType = reports.some(({ typeBytes }) => typeBytes);
  return [
    ...(hasType ? by('The instance', ({ bytes, typeBytes = 0 }) => bytes - typeBytes) : []),
    ...by('The total', ({ bytes }) => bytes),
  ];
}

export function* sizeDocument(results: readonly (SizeReport | Refusal)[]): Document {
  const reports = results.filter((result): result is SizeReport => !isRefusal(result));
  if (reports.length > 1) yield* [figures(sideBySide(reports), true), ...smallestOf(reports)];
  else for (const report of reports) yield* oneTarget(report);
  yield* results.filter(isRefusal).map(refusal);
}
