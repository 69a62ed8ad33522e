/** The pieces that every picture is made of. All text is monospaced, so that its width is known without a font. */
import { escapeXml, spellOut } from '../../document/escape.js';
import { clip, plainStyle, widthOf, wrap } from '../../document/terminal/style.js';
import { INK } from './palette.js';

/** Markup whose top left corner is at the origin. */
export interface Figure {
  readonly width: number;
  readonly height: number;
  readonly markup: string;
}

export interface Pen {
  readonly size?: number;
  readonly colour?: string;
  readonly bold?: boolean;
  readonly anchor?: 'middle' | 'end';
}

export const FONT_SIZE = 12;
/** A character's width in ems: a little more than any common monospaced font takes. */
const ADVANCE = 0.605;
/** Paragraphs wrap here, which is about the width of a 64-bit ruler. */
const MEASURE = 830;

type Attributes = Readonly<Record<string, string | number | undefined>>;

export function rounded(number: number): number {
  return Math.round(number * 10) / 10;
}

export function element(name: string, attributes: Attributes, markup?: string): string {
  const written = Object.entries(attributes).flatMap(([key, value]) =>
    value === undefined ? [] : ` ${key}="${typeof value === 'number' ? rounded(value) : escapeXml(value)}"`,
  );
  return `<${name}${written.join('')}${markup === undefined ? '/>' : `>${markup}</${name}>`}\n`;
}

export function rect(x: number, y: number, width: number, height: number, paint: Attributes): string {
  return element('rect', { x, y, width, height, ...paint });
}

export function stroke(d: string, colour: string, paint: Attributes = {}): string {
  return element('path', { d, fill: 'none', stroke: colour, ...paint });
}

export function textWidth(content: string, size = FONT_SIZE): number {
  return widthOf(spellOut(content)) * size * ADVANCE;
}

export function shortened(content: string, characters: number): string {
  return clip(plainStyle, spellOut(content.slice(0, characters * 4 + 8)), characters);
}

/** One line, whose middle is at `y`. */
export function text(x: number, y: number, content: string, { size, colour, bold, anchor }: Pen = {}): string {
  if (content === '') return '';
  const attributes = {
    x,
    y: y + (size ?? FONT_SIZE) * 0.35,
    'font-size': size,
    fill: colour,
    'font-weight': bold ? 'bold' : undefined,
    'text-anchor': anchor,
    'xml:space': /^ | {2}/.test(content) ? 'preserve' : undefined,
    // A fallback font may be any width, so such text is made to fit the room that it was given.
    ...(/[^ -~…→≠·]/.test(content) && { textLength: textWidth(content, size), lengthAdjust: 'spacingAndGlyphs' }),
  };
  return element('text', attributes, escapeXml(content));
}

export function placed(x: number, y: number, { markup }: Figure): string {
  return x === 0 && y === 0
    ? markup
    : element('g', { transform: `translate(${rounded(x)} ${rounded(y)})` }, `\n${markup}`);
}

export function greatest(numbers: readonly number[]): number {
  return numbers.reduce((most, number) => Math.max(most, number), 0);
}

/** One below the other. */
export function stack(figures: readonly Figure[], gap: number): Figure {
  let y = 0;
  let markup = '';
  for (const figure of figures) {
    markup += placed(0, y, figure);
    y += figure.height + gap;
  }
  return { width: greatest(figures.map(({ width }) => width)), height: Math.max(0, y - gap), markup };
}

export function paragraph(content: string, pen: Pen = {}): Figure {
  const size = pen.size ?? FONT_SIZE;
  const lines = wrap(plainStyle, spellOut(content), '', Math.floor(MEASURE / (size * ADVANCE)));
  const leading = Math.round(size * 1.45);
  return {
    width: greatest(lines.map((line) => textWidth(line, size))),
    height: lines.length * leading,
    markup: lines.map((line, i) => text(0, (i + 0.5) * leading, line, pen)).join(''),
  };
}

/** A bold line, and quieter ones under it. */
export function heading(title: string, remarks: readonly string[] = []): Figure {
  const under = remarks.map((remark) => paragraph(remark, { colour: INK.quiet }));
  return stack([paragraph(title, { size: 14, bold: true }), ...under], 2);
}

/** Samples of colours or lines, each 22 units wide and centred on y = 0, with what they stand for. */
export function legend(entries: readonly (readonly [sample: string, meaning: string])[]): Figure {
  let [x, y, width] = [0, 8, 0];
  let markup = '';
  for (const [sample, meaning] of entries) {
    const room = 28 + textWidth(meaning, 11);
    if (x > 0 && x + room > MEASURE) [x, y] = [0, y + 20];
    markup += placed(x, y, { width: 22, height: 0, markup: sample });
    markup += text(x + 28, y, meaning, { size: 11, colour: INK.quiet });
    width = Math.max(width, x + room);
    x += room + 18;
  }
  return { width, height: y + 8, markup };
}

export function swatch(fill: string): string {
  return rect(0, -6, 22, 12, { fill, stroke: INK.rule });
}
