/** The parts of a view that stand still. */
import type { Listing, Notice, PageTable, Picture } from '../data.js';
import { Board, type BoardContext } from './board.js';
import { element } from './dom.js';

/** In a stacked table, a longer line has a row to itself. */
const LONG_LINE = /.{22}/;

/** Stacks a table while it is too wide for its frame. */
function fitted(table: HTMLElement): HTMLElement {
  const frame = element('div', 'scroller', table);
  const fit = (): void => {
    table.classList.remove('stacked');
    table.classList.toggle('stacked', table.offsetWidth > frame.clientWidth + 1);
  };
  // What is watched has the frame's width and no height, so that stacking does not change it.
  new ResizeObserver(fit).observe(frame.appendChild(element('div')));
  return frame;
}

export function drawNotice({ tone, text, facts = [] }: Notice): HTMLElement {
  const terms = facts.flatMap(([label, fact]) => [element('dt', '', label), element('dd', '', fact)]);
  return element('div', `notice ${tone}`, element('p', '', text), terms.length > 0 && element('dl', '', terms));
}

export function drawTable({ title, head, rows, numericColumns = [] }: PageTable): HTMLElement {
  const drawRow = (cells: readonly string[], isHead: boolean, differs = false): HTMLElement => {
    const drawn = cells.map((text, i) => {
      const cell = element(isHead || i === 0 ? 'th' : 'td', numericColumns.includes(i) ? 'numeric' : '', text);
      cell.classList.toggle('long', LONG_LINE.test(text));
      cell.dataset.column = head[i];
      return cell;
    });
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
