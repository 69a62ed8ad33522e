/** The views of the reports that are sentences and tables. */

import type { Document, Phrase } from '../../document/sections.js';
import { asTable, markedCells, spelt } from '../../document/sections.js';
import { clip, grouped, plainStyle } from '../../document/terminal/style.js';
import { isRefusal, type Refusal } from '../../report/common.js';
import type { SizeReport } from '../../report/size.js';
import { footprintRow, heapRows, heapSentences, sideBySide, sizeHeadline } from '../text/size.js';
import type { Section, Table, View } from './data.js';
import { notice, refusalView } from './objects.js';

export function pageParts(document: Document): Section[] {
  const parts: Section[] = [];
  const plain = (text: Phrase): string =>
    spelt(text, ({ quote, lines }) =>
      Number.isFinite(lines) ? clip(plainStyle, quote, lines * plainStyle.width) : quote,
    );
  for (const section of document) {
    switch (section.kind) {
      case 'title':
        if (section.isRefusal) parts.push(notice(section.of ?? '', 'title'), notice(plain(section.text), 'bad'));
        else parts.push(notice([section.of ?? [], plain(section.text)].flat().join(': '), 'title'));
        break;
      case 'heading':
        parts.push(notice(plain(section.text), 'title'));
        break;
      case 'sentence':
        parts.push(notice(plain(section.text), 'prose'));
        break;
      case 'command':
        parts.push(notice(section.text, 'command'));
        break;
      case 'drawing':
        parts.push(...pageParts(section.otherwise ?? []));
        break;
      case 'gap':
        break;
      default: {
        const { columns, rows } = asTable(section);
        const last = parts.at(-1);
        // A heading just above a table is its caption.
        const title = last?.kind === 'notice' && last.tone === 'title' ? last.text : undefined;
        if (title !== undefined) parts.pop();
        parts.push({
          kind: 'table',
          title,
          head: columns.map((column) => column.title),
          rows: Array.from(rows, (row) =>
            typeof row === 'string'
              ? { cells: [row] }
              : { cells: markedCells(row), differs: row.marks?.includes(true) },
          ),
          numericColumns: columns.flatMap(({ right }, i) => (right ? [i] : [])),
        });
      }
    }
  }
  return parts;
}

export function documentView(document: Document): View {
  return { tab: '', heading: '', sections: pageParts(document) };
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
