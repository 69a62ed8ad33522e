import { titleOf } from '../../report/common.js';
import type { SchemeReport, SchemesReport } from '../../report/scheme.js';
import { checkedText, rangesText } from '../text/schemes.js';
import { code, heading, literal, paragraph, prose, table } from './syntax.js';

export function schemesMarkdown({ schemes }: SchemesReport): Iterable<string> {
  return table(
    ['target', 'bits', 'collectors', 'models'],
    schemes.map(({ name, bits, collectors, summary }) => [
      code(name),
      bits.join(', '),
      literal(collectors.join(', ')),
      prose(summary),
    ]),
  );
}

function section(title: string, head: readonly string[], rows: readonly string[][]): string[] {
  return rows.length === 0 ? [] : [...heading(3, title), ...table(head, rows)];
}

export function* schemeMarkdown(reports: readonly SchemeReport[]): Generator<string> {
  for (const report of reports) {
    const { alignment, fixnums } = report;
    const tags = report.tags.map(({ digits, name }) => [code(digits), literal(name)]);
    const immediates = [
      ...report.immediates.map(({ type, fields }) => [literal(type), prose(rangesText(fields))]),
      ...report.singletons.map(({ text, word }) => [code(text), code(word)]),
    ];
    const types = report.types.map(({ type, name, tag, header, fields }) => [
      ...[type, name, tag].map(literal),
      ...[fields.join(', '), rangesText(header)].map(prose),
    ]);
    const collectors = report.collectors.map(({ name, summary }) => [literal(name), prose(summary)]);
    const constants = Object.entries(report.constants).map((entry) => entry.map(code));
    yield* heading(2, literal(titleOf(report)));
    yield* paragraph(report.summary);
    yield* paragraph(
      `Blocks are aligned to ${alignment} bytes. Fixnums run from ${fixnums.least} to ${fixnums.greatest}.`,
    );
    for (const sentence of checkedText(report)) yield* paragraph(sentence);
    yield* section('reference tags', ['tag', 'name'], tags);
    yield* section('immediates', ['value', 'bits'], immediates);
    yield* section('types', ['type', 'own name', 'tag', 'fields', 'bits of word 0'], types);
    yield* section('collectors', ['name', 'what it does'], collectors);
    yield* section('constants', ['name', 'value'], constants);
  }
}
