import { element } from './dom.js';

/** In a stacked table, a longer line has a row to itself. */
const LONG_LINE = /.{22}/;

/** A table in a frame. While it is too wide for that, it is stacked. */
export function fitted(table: HTMLTableElement): HTMLElement {
  const [head, ...rows] = table.rows;
  for (const cell of rows.flatMap((row) => [...row.cells])) {
    cell.dataset.column = head.cells[cell.cellIndex]?.textContent ?? '';
    cell.classList.toggle('long', LONG_LINE.test(cell.textContent ?? ''));
  }
  const frame = element('div', 'scroller', table);
  const fit = (): void => {
    table.classList.remove('stacked');
    table.classList.toggle('stacked', table.offsetWidth > frame.clientWidth + 1);
  };
  // What is watched has the frame's width and no height, so that stacking does not change it.
  new ResizeObserver(fit).observe(frame.appendChild(element('div')));
  return frame;
}
