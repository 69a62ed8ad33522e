import type { Document } from '../../document/sections.js';
import { chapters, GAP, oneAfterAnother } from '../../document/sections.js';
import type { Presentation } from '../presentation.js';
import { answersDocument, answersOf } from '../presentation.js';

async function ownDocument(presentation: Presentation, all: boolean): Promise<Document> {
  switch (presentation.kind) {
    case 'document':
      return presentation.document(all);
    case 'answers':
      return answersDocument(presentation, all);
    case 'objects':
      return (await import('./objects.js')).objectsDocument(presentation.reports, all);
    case 'diff':
      return (await import('./diff.js')).diffDocument(presentation.report);
    case 'types':
      return chapters((await import('./types.js')).typeSections(presentation.reports, all));
    case 'decode':
      return (await import('./readings.js')).readingsDocument(presentation.reports, all);
    case 'scheme':
      return oneAfterAnother(presentation.reports, (await import('./schemes.js')).schemeDocument);
    case 'gc':
      return (await import('./gc.js')).gcDocument(presentation.reports, all);
    case 'run':
      return (await import('./run.js')).runDocument(presentation.reports, all);
  }
}

/** What text and Markdown show of a presentation. Each kind's module is loaded only when it is wanted. */
export async function documentOf(presentation: Presentation, all: boolean): Promise<Document> {
  const own = await ownDocument(presentation, all);
  const isAlsoAsked = presentation.kind !== 'answers' && answersOf(presentation).length > 0;
  return isAlsoAsked ? [...own, GAP, ...answersDocument(presentation, all)] : own;
}
