import type { Section } from '../sections.js';
import { columns } from './columns.js';
import { clean, oneAfterAnother, type Style, wrap } from './style.js';

export function sectionsText(style: Style, sections: readonly Section[]): Iterable<string> {
  return oneAfterAnother(sections, function* ({ title, columns: layout = [], rows = [], remarks = [], command }) {
    if (title !== undefined) for (const line of wrap(style, title, '  ')) yield style.paint('bold', line);
    if (rows.length > 0)
      yield* columns(
        style,
        layout,
        rows.map((cells) => ({ cells })),
      );
    for (const remark of remarks) yield* wrap(style, remark);
    if (command !== undefined) yield `  ${clean(style, command)}`;
  });
}
