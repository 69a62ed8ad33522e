import Table from 'cli-table3';
import type { GridSection } from '../sections.js';
import { type Colour, clean, type Style, widthOf, wrap } from './style.js';

export interface TableRow {
  /** A cell may hold several lines. */
  readonly cells: readonly string[];
  readonly colour?: Colour;
}

/** Narrower than this, a table is split in two rather than squeezed further. */
const LEAST_COLUMN = 12;
const ASCII_BORDERS = {
  ...Object.fromEntries(['top', 'bottom', 'mid'].map((part) => [part, '-'])),
  ...Object.fromEntries(['left', 'right', 'middle'].map((part) => [part, '|'])),
  ...Object.fromEntries(
    [
      'top-mid',
      'top-left',
      'top-right',
      'bottom-mid',
      'bottom-left',
      'bottom-right',
      'left-mid',
      'mid-mid',
      'right-mid',
    ].map((part) => [part, '+']),
  ),
};

function naturalWidths(style: Style, rows: readonly TableRow[], least: (line: string) => string[]): number[] {
  return rows[0].cells.map((_, i) =>
    Math.max(
      ...rows.flatMap(({ cells }) => cells[i].split('\n').flatMap((line) => least(clean(style, line)).map(widthOf))),
    ),
  );
}

/** A boxed table whose first row and first column are headings. Cells wrap; too many columns continue below. */
export function table(style: Style, rows: readonly TableRow[], align: 'left' | 'right' = 'left'): string[] {
  const widths = naturalWidths(style, rows, (line) => [line]);
  // A word is never broken if splitting the table can avoid it.
  const least = naturalWidths(style, rows, (line) => line.split(' ')).map((word, i) =>
    i === 0 ? widths[0] : Math.min(widths[i], Math.max(word, LEAST_COLUMN)),
  );
  const total = (some: readonly number[]): number => some.reduce((sum, width) => sum + width + 3, 1);
  if (total(least) > style.width && widths.length > 2) {
    const half = 1 + Math.ceil((widths.length - 1) / 2);
    const part = (from: number, to: number): string[] =>
      table(
        style,
        rows.map((row) => ({ ...row, cells: [row.cells[0], ...row.cells.slice(from, to)] })),
        align,
      );
    return [...part(1, half), ...part(half, widths.length)];
  }
  while (total(widths) > style.width && Math.max(...widths) > 4) {
    const spare = widths.map((width, i) => width - least[i]);
    widths[Math.max(...spare) > 0 ? spare.indexOf(Math.max(...spare)) : widths.indexOf(Math.max(...widths))]--;
  }
  const draw = ({ cells, colour = 'plain' }: TableRow): string[] =>
    cells.map((cell, i) =>
      cell
        .split('\n')
        .flatMap((line) => wrap(style, line, '', widths[i]).map((part) => style.paint(colour, part)))
        .join('\n'),
    );
  const box = new Table({
    head: draw({ colour: 'bold', ...rows[0] }),
    colAligns: widths.map((_, i) => (i === 0 ? 'left' : align)),
    chars: style.ascii ? ASCII_BORDERS : {},
    style: { head: [], border: [], compact: true },
  });
  box.push(...rows.slice(1).map(draw));
  return box.toString().split('\n');
}

export function grid(style: Style, { rows, right }: GridSection): string[] {
  return table(style, rows, right ? 'right' : 'left');
}
