import type { Section } from '../sections.js';
import { code, heading, paragraph, prose, textTable } from './syntax.js';

export function* sectionsMarkdown(sections: readonly Section[]): Generator<string> {
  for (const [index, { title, columns = [], rows = [], remarks = [], command }] of sections.entries()) {
    if (title !== undefined) yield* heading(index === 0 ? 2 : 3, prose(title));
    const align = columns.map(({ right }) => (right ? 'r' : 'l')).join('');
    if (rows.length > 0) yield* textTable([columns.map((column) => column.title), ...rows], align);
    for (const remark of remarks) yield* paragraph(remark);
    if (command !== undefined) yield* [code(command), ''];
  }
}
