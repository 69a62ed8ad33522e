/** A document as GitHub-flavoured Markdown. */

import { spellOut } from './escape.js';
import type { Column, Document, Phrase, Row, Section } from './sections.js';
import { asTable, spelt } from './sections.js';
import { plainStyle } from './terminal/style.js';

/** Text that no renderer gives a meaning to: no markup, link, mention, issue number or emoji code. */
const INERT = /^(?!.*(?:www\.|:\S| {2}))[\p{L}\d ,;:.()'%=+…→≠-]*$/u;

function entities(text: string): string {
  return text.replace(/[&<>|\\`*_~[\]$@#:]| (?= )/g, (char) => `&#${char.charCodeAt(0)};`);
}

export function code(text: string): string {
  const safe = spellOut(text);
  // Renderers disagree about a bar in a code span in a table, so such text is spelled with entities.
  return /[|`]|^ | $|^$/.test(safe) ? `<code>${entities(safe)}</code>` : `\`${safe}\``;
}

/** A sentence, in which only the words that could be taken for markup are set as code. */
export function prose(text: string): string {
  // A short quoted string counts as one word.
  return spellOut(text).replace(/"[^"]{0,80}"[^ ]*|[^ ]+/g, (word) => (INERT.test(word) ? word : code(word)));
}

/** A name or value: as it is if it is inert, and otherwise as code. */
export function literal(text: string): string {
  return INERT.test(text) && !/^-?0x/.test(text) ? text : code(text);
}

function phrase(text: Phrase): string {
  return spelt(text, plainStyle, code, prose).trim();
}

function* table(columns: readonly Column[], rows: Iterable<Row | string>): Generator<string> {
  const line = (cells: readonly string[]): string => `| ${cells.join(' | ')} |`;
  const cell = (text: string, write = literal): string => text.split('\n').map(write).join('<br>');
  yield line(columns.map(({ title }) => cell(title)));
  yield line(columns.map(({ right }) => (right ? '--:' : '---')));
  for (const row of rows) {
    const { cells, marks = [] }: Row = typeof row === 'string' ? { cells: [row] } : row;
    yield line(
      columns.map(({ holds }, i) => {
        const text = cell(cells[i] ?? '', holds === 'prose' ? prose : literal);
        return marks[i] ? `**≠** ${text}` : text;
      }),
    );
  }
}

/** Each block is some lines. */
function* blocksOf(section: Section): Generator<Iterable<string>> {
  switch (section.kind) {
    case 'title': {
      const { of, text, isRefusal } = section;
      if (of === undefined) return yield [`## ${phrase(text)}`];
      return yield* [[`## ${literal(of)}`], [isRefusal ? `> ${phrase(text)}` : phrase(text).replace(/\.?$/, '.')]];
    }
    case 'heading':
      return yield [`### ${phrase(section.text)}`];
    case 'sentence':
      return yield [phrase(section.text)];
    case 'command':
      return yield [code(section.text)];
    case 'drawing':
      for (const other of section.otherwise ?? []) yield* blocksOf(other);
      return;
    case 'gap':
      return;
    default: {
      const { columns, rows } = asTable(section);
      yield table(columns, rows);
    }
  }
}

/** The file, in pieces. */
export function* markdown(document: Document): Generator<string> {
  let gap = '';
  for (const section of document) {
    for (const block of blocksOf(section)) {
      yield gap;
      for (const line of block) yield `${line}\n`;
      gap = '\n';
    }
  }
}
