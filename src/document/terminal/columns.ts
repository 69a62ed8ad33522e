import type { Column, Row } from '../sections.js';
import { clean, clip, padEnd, type Style, widthOf, wrap } from './style.js';

const GAP = '  ';
const INDENT = { first: ' ', further: '   ' };

/** A column with the width that it has, and the width that it needs. */
interface Sized extends Column {
  readonly index: number;
  readonly least: number;
  width: number;
}

/** The columns that share a line. */
interface Tier {
  readonly indent: string;
  readonly columns: Sized[];
}

function lengthOf({ indent, columns }: Tier, measure: 'least' | 'width'): number {
  return columns.reduce((sum, column) => sum + column[measure] + GAP.length, indent.length - GAP.length);
}

/** Optional columns go first. If that is not enough, a row takes more lines, since a cut number reads as another. */
function tiersOf(all: readonly Sized[], room: number): Tier[] {
  const kept: Tier = { indent: INDENT.first, columns: [...all] };
  for (let i = all.length - 1; i >= 0 && lengthOf(kept, 'least') > room; i--)
    if (all[i].optional) kept.columns.splice(i, 1);
  const tiers: Tier[] = [];
  for (const column of kept.columns) {
    const tier = tiers.at(-1);
    if (tier !== undefined && lengthOf(tier, 'least') + GAP.length + column.least <= room) tier.columns.push(column);
    else tiers.push({ indent: tier === undefined ? INDENT.first : INDENT.further, columns: [column] });
  }
  return tiers;
}

function fitTo(tier: Tier, room: number): void {
  const spare = ({ width, least }: Sized): number => width - least;
  while (lengthOf(tier, 'width') > room) tier.columns.reduce((a, b) => (spare(b) >= spare(a) ? b : a)).width--;
  // The last column may use whatever is left, for rows that were not in the sample.
  const last = tier.columns[tier.columns.length - 1];
  if (!last.right) last.width += room - lengthOf(tier, 'width');
}

function wholeItems(style: Style, list: string, width: number): string {
  const text = clean(style, list);
  return widthOf(text) <= width ? text : text.slice(0, Math.max(0, text.lastIndexOf(', ', width)));
}

/** Plain aligned columns. The widths come from sample rows, so that any number of rows can then be streamed. */
export class Columns {
  private readonly tiers: Tier[];

  constructor(
    private readonly style: Style,
    private readonly columns: readonly Column[],
    sample: readonly Row[],
  ) {
    const sized = columns.map((column, index): Sized => {
      const width = sample.reduce(
        (most, { cells }) => Math.max(most, widthOf(clean(style, cells[index]))),
        column.title.length,
      );
      return { ...column, index, width, least: Math.min(width, column.least ?? width) };
    });
    this.tiers = tiersOf(
      sized.filter(({ width }) => width > 0),
      style.width,
    );
    for (const tier of this.tiers) fitTo(tier, style.width);
  }

  heading(): string {
    return this.line({ cells: this.columns.map(({ title }) => title), colour: 'dim' });
  }

  /** On a narrow terminal it may hold several lines. */
  line({ cells, colour = 'plain' }: Row): string {
    const { style } = this;
    const lines = this.tiers.flatMap(({ indent, columns }) => {
      let [line, below] = [indent, [] as string[]];
      for (const { index, width, right, wraps, holds } of columns) {
        // A long name takes the room of the columns after it.
        const left = Math.max(0, style.width - widthOf(line));
        const [text, ...rest] =
          wraps || holds === 'name'
            ? wrap(style, cells[index], '', wraps ? width : left)
            : [
                holds === 'list'
                  ? wholeItems(style, cells[index], Math.min(width, left))
                  : clip(style, cells[index], width),
              ];
        below.push(...rest.map((part) => ' '.repeat(widthOf(line)) + part));
        line += (right ? text.padStart(width) : padEnd(text, width)) + GAP;
      }
      return line.trim() === '' && indent !== INDENT.first ? [] : [line.trimEnd(), ...below];
    });
    return lines.map((line) => style.paint(colour, line)).join('\n');
  }
}
