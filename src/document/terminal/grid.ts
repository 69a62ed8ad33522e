import Table from 'cli-table3';
import type { GridSection, Row } from '../sections.js';
import { clean, type Style, widthOf, wrap } from './style.js';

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

/** As wide as a 32-bit word, written in full. */
const TIGHT_COLUMN = 11;

const totalOf = (widths: readonly number[]): number => widths.reduce((sum, width) => sum + width + 3, 1);

/** A word that its column cannot hold may break: a name after its hyphens, and 64 bits into their halves. */
function breakable(line: string, width: number): string {
  const broken = (word: string): string =>
    word.replace(/(0x[\da-f]+)([\da-f]{8})\b/, '$1_ $2').replace(/(?<=[a-z]-)(?=[a-z])/gi, ' ');
  return line.replace(/\S+/g, (word) => (word.length > width ? broken(word) : word));
}

/** Cells wrap; too many columns continue below. A comparison, which has marks, is squeezed harder before that. */
export function grid(style: Style, section: GridSection): string[] {
  const { rows, right } = section;
  const isComparison = rows.some(({ marks }) => marks);
  const mark = clean(style, '≠');
  // A mark takes the place of its cell's margin, and one space more.
  const gutters = rows[0].cells.map((_, i) => (rows.some(({ marks }) => marks?.[i]) ? mark.length : 0));
  const room = style.width - gutters.reduce((sum, gutter) => sum + gutter, 0);
  const widest = (pieces: (line: string) => string[]): number[] =>
    rows[0].cells.map((_, i) =>
      Math.max(
        ...rows.flatMap(({ cells }) => cells[i].split('\n').flatMap((line) => pieces(clean(style, line)).map(widthOf))),
      ),
    );
  const widths = widest((line) => [line]);
  // A word is never broken if splitting the table can avoid it.
  const words = widest((line) => line.split(' '));
  const roomy = words.map((word, i) => (i === 0 ? widths[0] : Math.min(widths[i], Math.max(word, LEAST_COLUMN))));
  const tighter = isComparison ? [words, widest((line) => breakable(line, TIGHT_COLUMN).split(' '))] : [];
  const fitting = [roomy, ...tighter].find((each) => totalOf(each) <= room);
  if (fitting === undefined && widths.length > 2) {
    const half = 1 + Math.ceil((widths.length - 1) / 2);
    const part = (from: number, to: number): string[] => {
      const some = <Item>(items: readonly Item[]): Item[] => [items[0], ...items.slice(from, to)];
      const cut = rows.map((row) => ({ ...row, cells: some(row.cells), marks: row.marks && some(row.marks) }));
      return grid(style, { ...section, rows: cut });
    };
    return [...part(1, half), ...part(half, widths.length)];
  }
  const least = fitting ?? roomy;
  while (totalOf(widths) > room && Math.max(...widths) > 4) {
    const spare = widths.map((width, i) => width - least[i]);
    widths[Math.max(...spare) > 0 ? spare.indexOf(Math.max(...spare)) : widths.indexOf(Math.max(...widths))]--;
  }
  const draw = ({ cells, colour = 'plain', marks = [] }: Row): string[] =>
    cells.map((cell, i) =>
      cell
        .split('\n')
        .flatMap((line) => wrap(style, isComparison ? breakable(line, widths[i]) : line, '', widths[i]))
        .map((line) => (isComparison && !/- /.test(cell) ? line.replaceAll('- ', '-') : line))
        .map((line, nth) => {
          const margin = (marks[i] && nth === 0 ? mark : '').padEnd(gutters[i] + 1);
          return marks[i] ? style.paint('yellow', margin + line) : margin + style.paint(colour, line);
        })
        .join('\n'),
    );
  const box = new Table({
    head: draw({ colour: 'bold', ...rows[0] }),
    colAligns: widths.map((_, i) => (i > 0 && right ? 'right' : 'left')),
    chars: style.ascii ? ASCII_BORDERS : {},
    style: { head: [], border: [], compact: true, 'padding-left': 0 },
  });
  box.push(...rows.slice(1).map(draw));
  return box.toString().split('\n');
}
