/** A document as the lines of a terminal. */
import type { Section } from './sections.js';
import { type Document, type Phrase, spelt } from './sections.js';
import { Columns } from './terminal/columns.js';
import { grid } from './terminal/grid.js';
import { ruler } from './terminal/ruler.js';
import { type Colour, clean, clip, type Style, wrap } from './terminal/style.js';

export function* textLines(style: Style, document: Document): Generator<string> {
  const wrapped = (text: Phrase, colour: Colour, indent: number): string[] =>
    wrap(style, spelt(text, style), ' '.repeat(indent)).map((line) => style.paint(colour, line));
  let table: Columns | undefined;
  for (const section of document) {
    switch (section.kind) {
      case 'title': {
        const { of, text, isRefusal } = section;
        yield* wrapped([of === undefined ? '' : `${of}: `, text].flat(), isRefusal ? 'plain' : 'bold', 2);
        break;
      }
      case 'heading':
        yield* wrapped(section.text, section.colour ?? 'bold', 2);
        break;
      case 'sentence':
        yield* wrapped(section.text, section.colour ?? 'plain', section.indent);
        break;
      case 'table': {
        const { columns, sample, continues } = section;
        const rows = sample === undefined ? [...section.rows] : section.rows;
        if (table === undefined || !continues) {
          table = new Columns(style, columns, sample ?? [...rows].filter((row) => typeof row !== 'string'));
          yield table.heading();
        }
        for (const row of rows)
          yield typeof row === 'string' ? style.paint('dim', clip(style, ` ${row}`)) : table.line(row);
        break;
      }
      case 'grid':
        yield* grid(style, section);
        break;
      case 'terms':
        for (const [term, text] of section.terms)
          yield* wrapped(
            `  ${term.padEnd(section.width)} ${text}`,
            'plain',
            Math.min(section.width + 3, style.width >> 1),
          );
        break;
      case 'bits':
        yield* ruler(style, section.fields);
        break;
      case 'command':
        yield `  ${clean(style, section.text)}`;
        break;
      case 'drawing':
        yield* section.draw(style);
        break;
      case 'gap':
        yield '';
    }
  }
}

/** Sections for a terminal alone, and what the other formats have in their place. */
export function onTerminal(document: readonly Section[], ...otherwise: Section[]): Section {
  return { kind: 'drawing', draw: (style) => textLines(style, document), otherwise };
}
