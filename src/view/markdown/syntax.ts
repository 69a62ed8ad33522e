/** GitHub-flavoured Markdown. A block is its lines, and a blank line follows it. */

import { code, literal, prose } from '../../document/markdown.js';
import { isRefusal, type Refusal, titleOf } from '../../report/common.js';

export { code, literal, prose };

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
