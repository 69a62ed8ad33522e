/** The parts of a view that stand still. */
import type { Listing, Notice, PageTable, Picture } from '../data.js';
import { Board, type BoardContext } from './board.js';
import { element } from './dom.js';
import { fitted } from './fitted.js';

export function drawNotice({ tone, text, facts = [] }: Notice): HTMLElement {
  const terms = facts.flatMap(([label, fact]) => [element('dt', '', label), element('dd', '', fact)]);
  return element('div', `notice ${tone}`, element('p', '', text), terms.length > 0 && element('dl', '', terms));
}

export function drawTable({ title, head, rows, numericColumns = [] }: PageTable): HTMLElement {
  const drawRow = (cells: readonly string[], isHead: boolean, differs = false): HTMLElement => {
    const drawn = cells.map((text, i) =>
      element(isHead || i === 0 ? 'th' : 'td', numericColumns.includes(i) ? 'numeric' : '', text),
    );
    if (cells.length === 1) drawn[0].colSpan = head.length;
    return element('tr', differs ? 'differs' : '', drawn);
  };
  const body = rows.map(({ cells, differs }) => drawRow(cells, false, differs));
  const table = element('table', '', element('thead', '', drawRow(head, true)), element('tbody', '', body));
  return element('section', '', title && element('h2', '', title), fitted(table));
}

export function drawPicture({ title, svg }: Picture): HTMLElement {
  const image = element('img', 'picture');
  image.alt = title;
  image.src = `data:image/svg+xml;charset=utf-8,${encodeURIComponent(svg)}`;
  return element('section', '', image);
}

export function drawListing(context: BoardContext, { scheme, blocks }: Listing): Board {
  const board = new Board(context, 'cards', scheme);
  for (const block of blocks) board.root.append(board.add(block));
  for (const drawn of board.cells) board.write(drawn, drawn.cell.word);
  return board;
}
