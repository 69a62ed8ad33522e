/** A presentation as the views of a page, one for each target. */

import { isRefusal, spellingOf } from '../../report/common.js';
import type { GcReport } from '../../report/gc.js';
import { grouped } from '../../support/english.js';
import { LayoutError } from '../../support/errors.js';
import { isCosted } from '../documents/costs.js';
import type { Presentation } from '../presentation.js';
import { answersDocument } from '../presentation.js';
import { comparison, costsView, gcView, runView } from './collections.js';
import type { View } from './data.js';
import { decodeView, diffView, objectsView, refusalView } from './objects.js';
import { documentView, notice } from './sections.js';
import type { PageContext } from './word-table.js';

const SHOWN_VIEWS = 48;

function eachView<Report>({ all }: PageContext, reports: readonly Report[], view: (report: Report) => View): View[] {
  const views = reports.slice(0, all ? undefined : SHOWN_VIEWS).map(view);
  if (views.length === reports.length) return views;
  const more = `… ${grouped(reports.length - views.length)} more`;
  return [...views, { tab: more, heading: more, sections: [notice('--all shows them.')] }];
}

export function viewsOf(context: PageContext, presentation: Presentation): View[] {
  switch (presentation.kind) {
    case 'objects': {
      const targets = new Set(presentation.reports.map(spellingOf));
      const isOneOfMany = targets.size < presentation.reports.length;
      return eachView(context, presentation.reports, (report) =>
        isRefusal(report) ? refusalView(report) : objectsView(context, report, isOneOfMany),
      );
    }
    case 'diff':
      return [diffView(context, presentation.report)];
    case 'decode':
      return eachView(context, presentation.reports, (report) => decodeView(context, report));
    case 'gc': {
      if (presentation.reports.some(isCosted)) return [costsView(presentation.reports)];
      const compared = comparison(presentation.reports.filter((report): report is GcReport => !isRefusal(report)));
      return eachView(context, presentation.reports, (report) =>
        isRefusal(report) ? refusalView(report) : gcView(context, report, compared),
      );
    }
    case 'run':
      return eachView(context, presentation.reports, (report) => runView(context, report, presentation.reports));
    case 'document':
      return [documentView(presentation.document(context.all))];
    case 'answers':
      return [documentView(answersDocument(presentation, context.all))];
    default:
      throw new LayoutError(`a '${presentation.kind}' report cannot be written as html`);
  }
}
