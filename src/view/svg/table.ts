import { spellOut } from '../../document/escape.js';
import { plainStyle, wrap } from '../../document/terminal/style.js';
import { type Figure, greatest, rect, stroke, text, textWidth } from './figure.js';
import { FILL, INK, PAPER } from './palette.js';

export interface TableRow {
  /** A cell may hold several lines. */
  readonly cells: readonly string[];
  readonly fill?: string;
}

const LINE = 16;
const INSET = 9;
const CELL_CHARACTERS = 26;

/** The first row and the first column are headings. */
export function table(rows: readonly TableRow[]): Figure {
  const lines = rows.map(({ cells }) =>
    cells.map((cell) => cell.split('\n').flatMap((line) => wrap(plainStyle, spellOut(line), '', CELL_CHARACTERS))),
  );
  const edges = [0];
  for (const i of rows[0].cells.keys())
    edges.push(edges[i] + Math.ceil(greatest(lines.flatMap((row) => row[i].map((it) => textWidth(it))))) + 2 * INSET);
  const width = edges[edges.length - 1];
  let y = 0;
  let markup = '';
  for (const [index, row] of lines.entries()) {
    const height = greatest(row.map((cell) => cell.length)) * LINE + 8;
    markup += rect(0, y, width, height, {
      fill: index === 0 ? FILL.title : (rows[index].fill ?? PAPER),
      stroke: INK.rule,
    });
    for (const [i, cell] of row.entries()) {
      const pen = { bold: index === 0 || i === 0, colour: index === 0 ? PAPER : undefined };
      for (const [n, line] of cell.entries()) markup += text(edges[i] + INSET, y + 4 + (n + 0.5) * LINE, line, pen);
    }
    y += height;
  }
  markup += stroke(edges.map((x) => `M${x} 0v${y}`).join(''), INK.rule);
  return { width, height: y, markup: markup + rect(0, 0, width, y, { fill: 'none', stroke: INK.frame }) };
}
