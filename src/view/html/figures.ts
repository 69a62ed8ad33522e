/** The views of the reports that are sentences and tables. */
import { isRefusal, type Refusal } from '../../report/common.js';
import type { SizeReport } from '../../report/size.js';
import type { Section as TextSection } from '../sections.js';
import { footprintRow, heapRows, heapSentences, sideBySide, sizeHeadline } from '../text/size.js';
import { grouped } from '../text/style.js';
import type { Section, Table, View } from './data.js';
import { notice, refusalView } from './objects.js';

export function tablesAndSentences(sections: readonly TextSection[]): Section[] {
  return sections.flatMap(({ title, columns = [], rows = [], remarks = [], command }): Section[] => {
    const table: Table = {
      kind: 'table',
      title,
      head: columns.map((column) => column.title),
      rows: rows.map((cells) => ({ cells })),
      numericColumns: columns.flatMap(({ right }, i) => (right ? [i] : [])),
    };
    return [
      ...(rows.length > 0 ? [table] : title === undefined ? [] : [notice(title, 'title')]),
      ...(remarks.length > 0 ? [notice(remarks.join('\n'), 'prose')] : []),
      ...(command === undefined ? [] : [notice(command, 'command')]),
    ];
  });
}

/** The first row and the first column are headings. */
function figures([head, ...rows]: readonly string[][]): Table {
  const numericColumns = head.map((_, i) => i).slice(1);
  return { kind: 'table', head, rows: rows.map((cells) => ({ cells })), numericColumns };
}

function footprint(report: SizeReport): Section[] {
  const rows = [...report.types.map((entry) => footprintRow(entry.type, entry)), footprintRow('total', report)];
  const parts = heapRows([report]);
  return [
    ...(report.count > 0 ? [figures([['type', 'count', 'bytes', 'overhead', 'padding'], ...rows])] : []),
    ...heapSentences(report).map((sentence) => notice(sentence, 'prose')),
    ...(parts.length > 0 ? [figures([['heap', 'bytes'], ['the objects', grouped(report.bytes)], ...parts])] : []),
  ];
}

export function sizeView(results: readonly (SizeReport | Refusal)[]): View {
  const reports = results.filter((result): result is SizeReport => !isRefusal(result));
  const refusals = results
    .filter(isRefusal)
    .map(refusalView)
    .flatMap(({ heading, sections }) => [notice(heading, 'title'), ...sections]);
  const sections = reports.length > 1 ? [figures(sideBySide(reports))] : reports.flatMap(footprint);
  const heading = reports.length === 1 ? sizeHeadline(reports[0]) : '';
  return { tab: 'size', heading, sections: [...sections, ...refusals] };
}
