/** One file that holds its data, its script and its style, and may load nothing else. */

import { escapeXml, spellOut } from '../../document/escape.js';
import { textOfUnits } from '../../support/bytes.js';

/** With no `<` in it, nothing can end its element or start a comment. */
function embedded(data: unknown, isVerbatim: boolean): string {
  const readable = (_key: string, value: unknown): unknown =>
    typeof value === 'string' && /[^ -~]/.test(value) ? value.split('\n').map(spellOut).join('\n') : value;
  return JSON.stringify(data, isVerbatim ? undefined : readable).replaceAll('<', '\\u003c');
}

async function allowed(source: string): Promise<string> {
  const digest = await crypto.subtle.digest('SHA-256', new TextEncoder().encode(source));
  return `'sha256-${btoa(textOfUnits(new Uint8Array(digest)))}'`;
}

/** What cannot be printed is spelt out in the data, unless they are to stay verbatim. */
export async function htmlDocument(
  title: string,
  data: unknown,
  script: string,
  style: string,
  { startsWorkers = false, isVerbatim = false } = {},
): Promise<string[]> {
  const workers = startsWorkers ? '; worker-src blob:' : '';
  const policy = `default-src 'none'; img-src data:; script-src ${await allowed(script)}; style-src ${await allowed(style)}${workers}`;
  return [
    '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n',
    `<meta http-equiv="Content-Security-Policy" content="${policy}">\n`,
    '<meta name="viewport" content="width=device-width, initial-scale=1">\n<link rel="icon" href="data:,">\n',
    `<title>${escapeXml(title)}</title>\n<style>${style}</style>\n</head>\n<body>\n`,
    '<noscript>This page needs JavaScript. It loads nothing from the network.</noscript>\n',
    `<script type="application/json" id="data">${embedded(data, isVerbatim)}</script>\n`,
    `<script>${script}</script>\n</body>\n</html>\n`,
  ];
}
