import { type Colour, clean, clip, padEnd, type Style, widthOf } from './style.js';

export interface Column {
  readonly title: string;
  readonly right?: boolean;
  /** The width that it may be cut down to when the line is too long. The default is not to cut it. */
  readonly least?: number;
  /** It is left out, rather than others being cut below their least, on a narrow terminal. */
  readonly optional?: boolean;
  /** It is cut only at a space, since part of a number would read as another number. */
  readonly whole?: boolean;
}

export interface Row {
  readonly cells: readonly string[];
  readonly colour?: Colour;
}

const GAP = '  ';

/** Plain aligned columns. The widths come from sample rows, so that any number of rows can then be streamed. */
export class Columns {
  private readonly widths: number[];

  constructor(
    private readonly style: Style,
    private readonly columns: readonly Column[],
    sample: readonly Row[],
  ) {
    const natural = columns.map(({ title }, i) =>
      sample.reduce((most, { cells }) => Math.max(most, widthOf(clean(style, cells[i]))), title.length),
    );
    const least = columns.map((column, i) => Math.min(natural[i], column.least ?? natural[i]));
    const excess = (widths: number[]): number =>
      widths.reduce((sum, width) => sum + (width > 0 ? width + GAP.length : 0), 1 - GAP.length) - style.width;
    for (let i = columns.length - 1; i >= 0 && excess(least) > 0; i--)
      if (columns[i].optional) natural[i] = least[i] = 0;
    this.widths = natural;
    while (excess(natural) > 0) {
      const spare = natural.map((width, i) => width - least[i]);
      const widest =
        Math.max(...spare) > 0 ? spare.lastIndexOf(Math.max(...spare)) : natural.lastIndexOf(Math.max(...natural));
      natural[widest]--;
    }
    // The last column may use whatever is left, for rows that were not in the sample.
    const last = columns.length - 1;
    if (!columns[last].right && natural[last] > 0) natural[last] -= excess(natural);
  }

  heading(): string {
    return this.line({ cells: this.columns.map(({ title }) => title), colour: 'dim' });
  }

  line({ cells, colour = 'plain' }: Row): string {
    const parts = cells.flatMap((cell, i) => {
      const width = this.widths[i];
      const clipped = clip(this.style, cell, width);
      const text = this.columns[i].whole ? clipped.replace(/ \w+(…|\.\.\.)$/, ' $1') : clipped;
      return width === 0 ? [] : this.columns[i].right ? text.padStart(width) : padEnd(text, width);
    });
    return this.style.paint(colour, ` ${parts.join(GAP)}`.trimEnd());
  }
}

export function columns(style: Style, layout: readonly Column[], rows: readonly Row[]): string[] {
  const table = new Columns(style, layout, rows);
  return [table.heading(), ...rows.map((row) => table.line(row))];
}
