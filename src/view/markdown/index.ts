import { markdown } from '../../document/markdown.js';
import type { Document } from '../../document/sections.js';
import { chapters } from '../../document/sections.js';
import { LayoutError } from '../../support/errors.js';
import { explainSections } from '../explain-sections.js';
import type { Presentation, RenderOptions } from '../presentation.js';
import { answersDocument } from '../presentation.js';
import { typeSections } from '../type-sections.js';
import { gcMarkdown, sizeMarkdown } from './figures.js';
import { decodeMarkdown, diffMarkdown, objectsMarkdown } from './objects.js';
import { schemeMarkdown, schemesMarkdown } from './schemes.js';

const sectionsMarkdown = (document: Document): string[] => [...markdown(document)].join('').split('\n');

function linesOf(presentation: Presentation, all: boolean): Iterable<string> {
  switch (presentation.kind) {
    case 'objects':
      return objectsMarkdown(presentation.reports, all);
    case 'diff':
      return diffMarkdown(presentation.report);
    case 'decode':
      return decodeMarkdown(presentation.reports, all);
    case 'size':
      return sizeMarkdown(presentation.reports);
    case 'answers':
      return sectionsMarkdown(answersDocument(presentation, all));
    case 'explain':
      return sectionsMarkdown(chapters(explainSections(presentation.report, all)));
    case 'types':
      return sectionsMarkdown(chapters(typeSections(presentation.reports, all)));
    case 'gc':
      return [...gcMarkdown(presentation.reports, all), ...sectionsMarkdown(answersDocument(presentation, all))];
    case 'schemes':
      return schemesMarkdown(presentation.report);
    case 'scheme':
      return schemeMarkdown(presentation.reports);
    default:
      throw new LayoutError(`a ${presentation.kind} report cannot be written as markdown`);
  }
}

/** Ends each line, and drops the blank one after the last block. */
function* joined(lines: Iterable<string>): Generator<string> {
  let gap = '';
  for (const line of lines) {
    if (line !== '') yield `${gap}${line}\n`;
    gap = line === '' ? '\n' : '';
  }
}

export function render(presentation: Presentation, { all }: RenderOptions): Iterable<string> {
  return joined(linesOf(presentation, all));
}
