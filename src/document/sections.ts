/** A document is a report as a run of sections. It says what to show, and each format decides how. */

import type { BitsReport } from '../report/bits.js';
import { type Heading, type Refusal, titleOf } from '../report/common.js';
import { grouped } from '../support/english.js';
import type { Colour, Style } from './terminal/style.js';
import { clip, plainStyle } from './terminal/style.js';

/** A user's own text within a sentence. It is cut to so many lines. */
export interface Quote {
  readonly quote: string;
  readonly lines: number;
}

export type Phrase = string | readonly (string | Quote)[];

export interface Column {
  readonly title: string;
  readonly right?: boolean;
  /** The width that it may be cut down to when the line is too long. The default is not to cut it. */
  readonly least?: number;
  /** It is left out, rather than others being cut below their least, on a narrow terminal. */
  readonly optional?: boolean;
  /** What does not fit goes on below. */
  readonly wraps?: boolean;
  /** A name is never cut, and the other columns yield to it. A list loses whole items. Prose is not set as code. */
  readonly holds?: 'name' | 'list' | 'prose';
}

export interface Row {
  readonly cells: readonly string[];
  readonly colour?: Colour;
  /** In a grid: which cells differ from their neighbours. */
  readonly marks?: readonly boolean[];
}

export interface TableSection {
  readonly kind: 'table';
  readonly columns: readonly Column[];
  /** A string stands for rows that are folded away. */
  readonly rows: Iterable<Row | string>;
  /** Rows to take the widths from, so that any number can be streamed. */
  readonly sample?: readonly Row[];
  /** On a terminal it goes on from the last table, with the same widths and no heading. */
  readonly continues?: boolean;
}

/** A boxed table whose first row and first column are headings. A cell may hold several lines. */
export interface GridSection {
  readonly kind: 'grid';
  readonly rows: readonly Row[];
  readonly right?: boolean;
  readonly proseColumns?: readonly number[];
}

export type Section =
  /** Starts what is said of one target or heap. */
  | { readonly kind: 'title'; readonly of?: string; readonly text: Phrase; readonly isRefusal?: boolean }
  | { readonly kind: 'heading'; readonly text: Phrase; readonly colour?: Colour }
  /** `indent` is for its further lines. */
  | { readonly kind: 'sentence'; readonly text: Phrase; readonly colour?: Colour; readonly indent: number }
  | TableSection
  | GridSection
  /** Names with their meanings. A terminal pads the names to `width`, and leaves `head` out. */
  | {
      readonly kind: 'terms';
      readonly head: readonly [string, string];
      readonly terms: readonly (readonly [string, string])[];
      readonly width: number;
    }
  | { readonly kind: 'bits'; readonly fields: readonly BitsReport[] }
  /** A command line, which is never wrapped. */
  | { readonly kind: 'command'; readonly text: string }
  /** What only a terminal can draw. The other formats show `otherwise`. */
  | { readonly kind: 'drawing'; draw(style: Style): Iterable<string>; readonly otherwise?: Document }
  /** A blank line on a terminal. */
  | { readonly kind: 'gap' };

export type Document = Iterable<Section>;

export const GAP: Section = { kind: 'gap' };

const same = (text: string): string => text;

export const quoted = (quote: string, lines = 1): Quote => ({ quote, lines });
export const figure = (title: string): Column => ({ title, right: true });
export const headline = (of: Heading, text: Phrase): Section => ({ kind: 'title', of: titleOf(of), text });
export const heading = (text: Phrase, colour?: Colour): Section => ({ kind: 'heading', text, colour });
export const moreText = (count: number): string => `… ${grouped(count)} more (--all shows them)`;

export function sentence(text: Phrase, colour?: Colour, indent = 0): Section {
  return { kind: 'sentence', text, colour, indent };
}

/** A sentence whose further lines hang. */
export const remark = (text: Phrase, colour?: Colour): Section => sentence(text, colour, 2);

export function refusal(report: Refusal): Section {
  return { kind: 'title', of: titleOf(report), text: report.error, isRefusal: true };
}

/** A grid of figures. Its last row is a total if `hasTotal` is set. */
export function figures(rows: readonly (readonly string[])[], hasTotal = false): Section {
  const colourOf = (i: number): Colour | undefined => (hasTotal && i === rows.length - 1 ? 'bold' : undefined);
  return { kind: 'grid', right: true, rows: rows.map((cells, i) => ({ cells, colour: colourOf(i) })) };
}

/** A phrase as one text, with its quotes cut as a terminal of this style cuts them. */
export function spelt(text: Phrase, style = plainStyle, asQuote = same, asPlain = same): string {
  const cut = ({ quote, lines }: Quote): string =>
    Number.isFinite(lines) ? clip(style, quote, Math.floor(lines * style.width)) : quote;
  return [text]
    .flat()
    .map((part) => (typeof part === 'string' ? asPlain(part) : asQuote(cut(part))))
    .join('');
}

export function markedCells({ cells, marks = [] }: Row): string[] {
  return cells.map((cell, i) => (marks[i] ? `≠ ${cell}` : cell));
}

/** For the formats that have one kind of table. */
export function asTable(
  section: Extract<Section, { kind: 'table' | 'grid' | 'terms' | 'bits' }>,
): Pick<TableSection, 'columns' | 'rows'> {
  switch (section.kind) {
    case 'table':
      return section;
    case 'grid': {
      const [head, ...rows] = section.rows;
      const holds = (i: number): Column['holds'] => (section.proseColumns?.includes(i) ? 'prose' : undefined);
      return {
        columns: head.cells.map((title, i) => ({ title, right: section.right && i > 0, holds: holds(i) })),
        rows,
      };
    }
    case 'terms':
      return {
        columns: [{ title: section.head[0] }, { title: section.head[1], holds: 'prose' }],
        rows: section.terms.map((cells) => ({ cells })),
      };
    case 'bits':
      return {
        columns: [figure('bits'), figure('digits'), { title: 'meaning' }],
        rows: section.fields.map(({ high, low, digits, label }) => ({
          cells: [high === low ? `${high}` : `${high}-${low}`, digits, label],
        })),
      };
  }
}

/** The first rows, and a note of the others. */
export function folded<Item>(items: readonly Item[], most: number, all: boolean): readonly (Item | string)[] {
  return all || items.length <= most ? items : [...items.slice(0, most), moreText(items.length - most)];
}

/** Several documents, with a gap between them. */
export function* oneAfterAnother<Item>(items: Iterable<Item>, documentOf: (item: Item) => Document): Document {
  let isFirst = true;
  for (const item of items) {
    if (!isFirst) yield GAP;
    isFirst = false;
    yield* documentOf(item);
  }
}

/** The usual run of sections: a title, a table, sentences and a command. Any may be missing. */
export interface Chapter {
  readonly title?: string;
  readonly columns?: readonly Column[];
  readonly rows?: readonly (readonly string[])[];
  readonly remarks?: readonly string[];
  readonly command?: string;
}

export function chapters(list: readonly Chapter[]): Document {
  return oneAfterAnother(list, function* (chapter) {
    const { title, columns = [], rows = [], remarks = [], command } = chapter;
    if (title !== undefined) yield { kind: chapter === list[0] ? 'title' : 'heading', text: title };
    if (rows.length > 0) yield { kind: 'table', columns, rows: rows.map((cells) => ({ cells })) };
    for (const remark of remarks) yield sentence(remark);
    if (command !== undefined) yield { kind: 'command', text: command };
  });
}
