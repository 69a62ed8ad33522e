/** A document as the parts of a page. */

import type { Document } from '../../document/sections.js';
import { asTable, markedCells, spelt } from '../../document/sections.js';
import type { Notice, PagePart, View } from './data.js';

export function notice(text: string, tone: Notice['tone'] = 'plain'): Notice {
  return { kind: 'notice', tone, text };
}

export function pageParts(document: Document): PagePart[] {
  const parts: PagePart[] = [];
  for (const section of document) {
    switch (section.kind) {
      case 'title':
        if (section.isRefusal) parts.push(notice(section.of ?? '', 'title'), notice(spelt(section.text), 'bad'));
        else parts.push(notice([section.of ?? [], spelt(section.text)].flat().join(': '), 'title'));
        break;
      case 'heading':
        parts.push(notice(spelt(section.text), 'title'));
        break;
      case 'sentence':
        parts.push(notice(spelt(section.text), 'prose'));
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
