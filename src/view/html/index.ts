/** `--format html`: one file that holds its data, its script and its style, and may load nothing else. */

import { isRefusal } from '../../report/common.js';
import type { GcReport } from '../../report/gc.js';
import { textOfUnits } from '../../support/bytes.js';
import { LayoutError } from '../../support/errors.js';
import { escapeXml, spellOut } from '../escape.js';
import type { Presentation, RenderOptions } from '../presentation.js';
import { grouped } from '../text/style.js';
import { comparison, gcView, runView } from './collections.js';
import type { PageData, View } from './data.js';
import { decodeView, diffView, notice, objectsView, refusalView } from './objects.js';
import script from './page/main.ts?text';
import style from './page/style.css?text';
import { type Context, WordTable } from './word-table.js';

const SHOWN_VIEWS = 48;

function eachView<Report>({ all }: Context, reports: readonly Report[], view: (report: Report) => View): View[] {
  const views = reports.slice(0, all ? undefined : SHOWN_VIEWS).map(view);
  if (views.length === reports.length) return views;
  const more = `… ${grouped(reports.length - views.length)} more`;
  return [...views, { tab: more, heading: more, sections: [notice('--all shows them.')] }];
}

function viewsOf(context: Context, presentation: Presentation): View[] {
  switch (presentation.kind) {
    case 'objects': {
      const targets = new Set(presentation.reports.map(({ scheme, bits }) => `${scheme}:${bits}`));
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
      const compared = comparison(presentation.reports.filter((report): report is GcReport => !isRefusal(report)));
      return eachView(context, presentation.reports, (report) =>
        isRefusal(report) ? refusalView(report) : gcView(context, report, compared),
      );
    }
    case 'run': {
      const namesScript = new Set(presentation.reports.map((report) => report.script)).size > 1;
      return eachView(context, presentation.reports, (report) => runView(context, report, namesScript));
    }
    default:
      throw new LayoutError(`a '${presentation.kind}' report cannot be written as html`);
  }
}

/** With no `<` in it, nothing can end its element or start a comment. */
function embedded(data: PageData): string {
  const readable = (_key: string, value: unknown): unknown =>
    typeof value === 'string' && /[^ -~]/.test(value) ? value.split('\n').map(spellOut).join('\n') : value;
  return JSON.stringify(data, readable).replaceAll('<', '\\u003c');
}

async function allowed(source: string): Promise<string> {
  const digest = await crypto.subtle.digest('SHA-256', new TextEncoder().encode(source));
  return `'sha256-${btoa(textOfUnits(new Uint8Array(digest)))}'`;
}

export async function render(presentation: Presentation, { all }: RenderOptions): Promise<Iterable<string>> {
  const context = { all, words: new WordTable() };
  const views = viewsOf(context, presentation);
  const data: PageData = { views, words: context.words.words };
  const policy = `default-src 'none'; img-src data:; script-src ${await allowed(script)}; style-src ${await allowed(style)}`;
  return [
    '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n',
    `<meta http-equiv="Content-Security-Policy" content="${policy}">\n`,
    '<meta name="viewport" content="width=device-width, initial-scale=1">\n<link rel="icon" href="data:,">\n',
    `<title>${escapeXml(views.at(0)?.heading ?? 'layout')}</title>\n<style>${style}</style>\n</head>\n<body>\n`,
    '<noscript>This page needs JavaScript. It loads nothing from the network.</noscript>\n',
    `<script type="application/json" id="data">${embedded(data)}</script>\n`,
    `<script>${script}</script>\n</body>\n</html>\n`,
  ];
}
