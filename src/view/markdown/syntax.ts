/** GitHub-flavoured Markdown. A block is its lines, and a blank line follows it. */

import { isRefusal, type Refusal, titleOf } from '../../report/common.js';
import { spellOut } from '../escape.js';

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

/** A cell of several lines. */
export function lines(text: string, write = literal): string {
  return text.split('\n').map(write).join('<br>');
}

export function heading(level: number, markdown: string): string[] {
  return [`${'#'.repeat(level)} ${markdown}`, ''];
}

export function paragraph(text: string): string[] {
  return [prose(text), ''];
}

/** The cells are Markdown already. `align` has an `l` or an `r` for each column, and its last letter repeats. */
export function* table(head: readonly string[], rows: Iterable<readonly string[]>, align = 'l'): Generator<string> {
  const line = (cells: readonly string[]): string => `| ${cells.join(' | ')} |`;
  yield line(head);
  yield line(head.map((_, i) => (align[Math.min(i, align.length - 1)] === 'r' ? '--:' : '---')));
  for (const row of rows) yield line(row);
  yield '';
}

/** For rows of plain text, the first of which is the head. */
export function textTable(rows: readonly (readonly string[])[], align?: string): Iterable<string> {
  const [head, ...body] = rows.map((cells) => cells.map((cell) => lines(cell)));
  return table(head, body, align);
}

export function refusal(report: Refusal): string[] {
  return [...heading(2, literal(titleOf(report))), `> ${prose(report.error)}`, ''];
}

/** Splits off the refusals, already written. */
export function answered<Report extends object>(results: readonly (Report | Refusal)[]): [Report[], string[]] {
  return [
    results.filter((result): result is Report => !isRefusal(result)),
    results.flatMap((result) => (isRefusal(result) ? refusal(result) : [])),
  ];
}
