import { chapters } from '../../document/sections.js';
import type { Style } from '../../document/terminal/style.js';
import { textLines } from '../../document/text.js';
import type { Presentation } from '../presentation.js';
import { answersDocument } from '../presentation.js';

function withHolders(style: Style, presentation: Presentation, lines: Iterable<string>): Iterable<string> {
  const answers = [...textLines(style, answersDocument(presentation, style.all))];
  return answers.length === 0 ? lines : [...lines, '', ...answers];
}

/** The lines of a presentation on a terminal. Each drawing is loaded only when it is wanted. */
export async function renderText(presentation: Presentation, style: Style): Promise<Iterable<string>> {
  switch (presentation.kind) {
    case 'objects':
      return (await import('./objects.js')).objectsText(style, presentation.reports);
    case 'diff':
      return (await import('./diff.js')).diffText(style, presentation.report);
    case 'size':
      return (await import('./size.js')).sizeText(style, presentation.reports);
    case 'types':
      return textLines(
        style,
        chapters((await import('../type-sections.js')).typeSections(presentation.reports, style.all)),
      );
    case 'decode':
      return (await import('./readings.js')).readingsText(style, presentation.reports);
    case 'schemes':
      return (await import('./schemes.js')).schemesText(style, presentation.report);
    case 'scheme':
      return (await import('./schemes.js')).schemeText(style, presentation.reports);
    case 'answers':
      return textLines(style, answersDocument(presentation, style.all));
    case 'explain':
      return textLines(
        style,
        chapters((await import('../explain-sections.js')).explainSections(presentation.report, style.all)),
      );
    case 'gc':
      return withHolders(style, presentation, (await import('./gc.js')).gcText(style, presentation.reports));
    case 'run':
      return withHolders(style, presentation, (await import('./run.js')).runText(style, presentation.reports));
  }
}
