import type { Presentation } from '../presentation.js';
import type { Style } from './style.js';

async function withHolders(
  style: Style,
  reports: readonly object[],
  lines: Iterable<string>,
): Promise<Iterable<string>> {
  const sections = (await import('../holder-sections.js')).simulatedSections(reports, style.all);
  return sections.length === 0
    ? lines
    : [...lines, '', ...(await import('./sections.js')).sectionsText(style, sections)];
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
      return (await import('./sections.js')).sectionsText(
        style,
        (await import('../type-sections.js')).typeSections(presentation.reports, style.all),
      );
    case 'decode':
      return (await import('./readings.js')).readingsText(style, presentation.reports);
    case 'schemes':
      return (await import('./schemes.js')).schemesText(style, presentation.report);
    case 'scheme':
      return (await import('./schemes.js')).schemeText(style, presentation.reports);
    case 'snapshot':
      return (await import('./sections.js')).sectionsText(
        style,
        (await import('../snapshot-sections.js')).sectionsOf(presentation.answers, style.all, presentation.rows),
      );
    case 'explain':
      return (await import('./sections.js')).sectionsText(
        style,
        (await import('../explain-sections.js')).explainSections(presentation.report, style.all),
      );
    case 'gc':
      return withHolders(style, presentation.reports, (await import('./gc.js')).gcText(style, presentation.reports));
    case 'run':
      return withHolders(style, presentation.reports, (await import('./run.js')).runText(style, presentation.reports));
  }
}
