/** What the playground draws of a presentation: the page of `--format html`, and tables for the reports that have none. */

import { chapters } from '../../document/sections.js';
import { titleOf } from '../../report/common.js';
import { grouped } from '../../support/english.js';
import { LayoutError } from '../../support/errors.js';
import { typeSections } from '../documents/types.js';
import type { Presentation } from '../presentation.js';
import { answersDocument } from '../presentation.js';
import type { PageData, PagePart, View } from './data.js';
import { documentView } from './sections.js';
import { viewsOf } from './views.js';
import type { PageContext } from './word-table.js';

const MOST_SIDE_BY_SIDE = 8;
/** The page would freeze while it drew more. */
const MOST_CELLS = 10_000;

function cellsIn(sections: readonly PagePart[]): number {
  const counts = sections.flatMap((section) => {
    if (section.kind === 'listing') return section.blocks.map(({ cells }) => cells.length);
    if (section.kind === 'columns') return section.columns.map((column) => cellsIn(column.sections));
    return section.kind === 'table' ? section.rows.length : 1;
  });
  return counts.reduce((sum, count) => sum + count, 0);
}

function sideBySide(views: View[]): View[] {
  if (views.length < 2 || views.length > MOST_SIDE_BY_SIDE) return views;
  const columns = views.map(({ heading, sections }) => ({ title: heading, sections }));
  return [{ tab: '', heading: '', sections: [{ kind: 'columns', columns }] }];
}

function drawnViews(context: PageContext, presentation: Presentation): View[] | undefined {
  const { all } = context;
  switch (presentation.kind) {
    case 'objects':
    case 'decode':
    case 'diff':
      return sideBySide(viewsOf(context, presentation));
    case 'gc':
    case 'run': {
      const holders = { ...documentView(answersDocument(presentation, all)), tab: 'who holds the heap' };
      return [...(holders.sections.length > 0 ? [holders] : []), ...viewsOf(context, presentation)];
    }
    case 'document':
      return viewsOf(context, presentation);
    case 'types':
      return sideBySide(
        presentation.reports.map((report) => ({
          ...documentView(chapters(typeSections([report], all))),
          tab: titleOf(report),
        })),
      );
    default:
      return undefined;
  }
}

/** Undefined for a report that is shown as text. */
export function drawingOf(context: PageContext, presentation: Presentation): PageData | undefined {
  const views = drawnViews(context, presentation);
  if (views?.some(({ sections }) => cellsIn(sections) > MOST_CELLS))
    throw new LayoutError(
      `the playground draws at most ${grouped(MOST_CELLS)} words or rows: ask for less, or run this in a terminal`,
    );
  return views && { views, words: context.words.words };
}
