/** A block as rows of words under a title bar. */
import { type Figure, greatest, type Pen, rect, stroke, text, textWidth } from './figure.js';
import { FILL, INK, PAPER } from './palette.js';

export type LinkKind = 'reference' | 'forwarding';

export interface Row {
  /** One for each column, or a single one that spans them. */
  readonly cells: readonly string[];
  readonly fill?: string;
  readonly colour?: string;
  /** Padding is hatched, so that it shows in black and white too. */
  readonly hatched?: boolean;
  /** The id of the box that it leads to. */
  readonly link?: { readonly to: string; readonly kind: LinkKind };
  /** The name of a collector's pointer that rests here. */
  readonly pointer?: string;
}

export interface Box {
  readonly id?: string;
  /** The ids of the boxes that are left out, if it stands for some. */
  readonly folded?: readonly string[];
  readonly title?: string;
  /** At the right of the title bar. */
  readonly aside?: string;
  /** `caption` is a title with no box; `vacant` is memory that holds nothing yet. */
  readonly look?: 'faded' | 'caption' | 'vacant';
  /** The colours of the title bar, if not the usual ones. */
  readonly bar?: { readonly fill: string; readonly ink: string };
  readonly rows: readonly Row[];
}

export const ROW = 20;
const INSET = 8;
const BADGE_SIZE = 10;

export function heightOf(box: Box): number {
  return rowTop(box, box.rows.length);
}

export function rowTop({ title }: Box, index: number): number {
  return (index + (title === undefined ? 0 : 1)) * ROW;
}

function badgeWidth({ pointer }: Row): number {
  return pointer === undefined ? 0 : textWidth(pointer, BADGE_SIZE) + 20;
}

function badge(row: Row, right: number, y: number): string {
  const width = badgeWidth(row);
  if (row.pointer === undefined) return '';
  return (
    stroke(`M${right - 4} ${y - 7}h${-Math.round(width - 12)}l-7 7l7 7H${right - 4}z`, 'none', { fill: INK.pointer }) +
    text(right - 8, y, row.pointer, { size: BADGE_SIZE, colour: PAPER, bold: true, anchor: 'end' })
  );
}

function hatching(y: number, width: number): string {
  const lines = Array.from(
    { length: Math.floor((width - ROW) / 8) + 1 },
    (_, i) => `M${i * 8} ${y + ROW}l${ROW} -${ROW}`,
  );
  return stroke(lines.join(''), PAPER, { 'stroke-width': 1.5 });
}

/** Draws boxes that stand in one column, all as wide as the widest and with their cells lined up. */
export class BoxPainter {
  readonly width: number;
  private readonly cellWidths: number[];

  constructor(
    boxes: readonly Box[],
    private readonly pens: readonly Pen[],
  ) {
    const rows = boxes.flatMap((box) => box.rows);
    const whole = rows.filter(({ cells }) => cells.length > 1);
    this.cellWidths = pens.map((_, i) => greatest(whole.map(({ cells }) => textWidth(cells[i]) + INSET * 1.5)));
    const cells = this.cellWidths.reduce((sum, width) => sum + width, INSET / 2);
    const widths = [
      ...rows.map((row) => (row.cells.length > 1 ? cells : textWidth(row.cells[0]) + 2 * INSET) + badgeWidth(row)),
      ...boxes.map(({ title = '', aside = '' }) => textWidth(title) + textWidth(aside, 11) + 4 * INSET),
    ];
    this.width = Math.ceil(greatest(widths));
  }

  draw(box: Box): Figure {
    const { width } = this;
    const { title = '', aside = '', look, rows } = box;
    const height = heightOf(box);
    if (look === 'caption') {
      const markup = text(0, 12, title, { bold: true }) + this.aside(aside, width, 12, INK.quiet);
      return { width, height, markup };
    }
    const usual = look === 'faded' ? { fill: '#d5dae0', ink: INK.frame } : { fill: FILL.title, ink: PAPER };
    const { fill, ink } = box.bar ?? usual;
    const bar =
      box.title === undefined
        ? ''
        : rect(0, 0, width, ROW, { fill }) +
          text(INSET, ROW / 2, title, { colour: ink, bold: true }) +
          this.aside(aside, width - INSET, ROW / 2, ink);
    const frame = rect(0, 0, width, height, {
      fill: 'none',
      stroke: look === undefined ? INK.frame : '#8c959f',
      'stroke-dasharray': look === 'vacant' ? '4 3' : undefined,
    });
    return { width, height, markup: rows.map((row, i) => this.row(row, rowTop(box, i), i > 0)).join('') + bar + frame };
  }

  private aside(content: string, x: number, y: number, colour: string): string {
    return text(x, y, content, { size: 11, colour, anchor: 'end' });
  }

  private row(row: Row, top: number, ruled: boolean): string {
    const { cells, fill = PAPER, colour, hatched } = row;
    const y = top + ROW / 2;
    let left = INSET;
    const written = cells.map((cell, i) => {
      if (cells.length === 1) return text(INSET, y, cell, { colour: colour ?? INK.quiet });
      const pen = this.pens[i];
      const x = pen.anchor === 'end' ? left + this.cellWidths[i] - INSET * 1.5 : left;
      left += this.cellWidths[i];
      return text(x, y, cell, { ...pen, colour: colour ?? pen.colour });
    });
    return [
      fill === PAPER ? '' : rect(0, top, this.width, ROW, { fill }),
      hatched ? hatching(top, this.width) : '',
      ruled ? stroke(`M0 ${top}h${this.width}`, INK.rule) : '',
      ...written,
      badge(row, this.width, y),
    ].join('');
  }
}
