import type { Column, Document, Section } from '../../document/sections.js';
import { GAP, heading, headline, sentence } from '../../document/sections.js';
import { onTerminal } from '../../document/text.js';
import type { FieldRange, SchemeReport, SchemesReport } from '../../report/scheme.js';
import { listed } from '../../support/english.js';

export function schemesDocument({ schemes }: SchemesReport): Document {
  const grid = (some: SchemesReport['schemes']): Section => {
    const rows = some.map(({ name, bits, collectors, summary }) => ({
      cells: [name, bits.join(', '), collectors.join('\n'), summary],
    }));
    return { kind: 'grid', rows: [{ cells: ['target', 'bits', 'collectors', 'models'] }, ...rows], proseColumns: [3] };
  };
  return [
    grid(schemes.filter(({ layoutOnly }) => !layoutOnly)),
    GAP,
    heading('Other representations'),
    sentence('`all` leaves these out. Their own collectors are not modelled, so each has one from the textbooks.'),
    grid(schemes.filter(({ layoutOnly }) => layoutOnly)),
    onTerminal([
      sentence('Write NAME[@EDITION][:BITS], or the path of a plug-in. `layout schemes NAME` describes one.'),
    ]),
  ];
}

function rangesText(fields: readonly FieldRange[]): string {
  return fields
    .map(
      ({ name, high, low, is }) =>
        `${name} ${high === low ? high : `${high}-${low}`}${is === undefined ? '' : ` = ${is}`}`,
    )
    .join(', ');
}

function glossary(
  title: string,
  head: [string, string],
  terms: readonly (readonly [string, string])[],
  width?: number,
): Section[] {
  const widest = Math.min(18, Math.max(...terms.map(([name]) => name.length))) + 1;
  return terms.length === 0 ? [] : [GAP, heading(title), { kind: 'terms', head, terms, width: width ?? widest }];
}

function typeList({ types }: SchemeReport): Section {
  const lines = types.flatMap(({ type, name, tag, header, fields }) => [
    sentence(`  ${type}${name === type ? '' : ` (${name})`}, tag ${tag}: ${fields.join(', ')}`, 'plain', 6),
    ...(header.length === 0 ? [] : [sentence(`    word 0: ${rangesText(header)}`, 'dim', 6)]),
  ]);
  const columns = [
    ...['type', 'own name', 'tag'].map((title) => ({ title })),
    ...['fields', 'bits of word 0'].map((title): Column => ({ title, holds: 'prose' })),
  ];
  const rows = types.map(({ type, name, tag, header, fields }) => ({
    cells: [type, name, tag, fields.join(', '), rangesText(header)],
  }));
  return onTerminal(lines, { kind: 'table', columns, rows });
}

export function* schemeDocument(report: SchemeReport): Document {
  const { alignment, fixnums, checked } = report;
  yield headline(report, report.summary);
  const range =
    BigInt(fixnums.least) > BigInt(fixnums.greatest)
      ? 'It has no fixnums.'
      : `Fixnums run from ${fixnums.least} to ${fixnums.greatest}.`;
  yield sentence(`Blocks are aligned to ${alignment} bytes. ${range}`);
  if (report.layoutOnly)
    yield sentence("The runtime's own collector is not modelled, so it has one from the textbooks.");
  if (report.reference !== undefined) yield sentence(`A reference has ${rangesText(report.reference)}.`);
  if (checked !== undefined) yield sentence(`Checked against a real build: ${listed(checked)}.`);
  yield* glossary(
    'reference tags',
    ['tag', 'name'],
    report.tags.map(({ digits, name }) => [digits, name]),
  );
  yield* glossary(
    'immediates',
    ['value', 'bits'],
    [
      ...report.immediates.map(({ type, fields }) => [type, rangesText(fields)] as const),
      ...report.singletons.map(({ text, word }) => [text, word] as const),
    ],
  );
  yield* [GAP, heading('types'), typeList(report)];
  yield* glossary(
    'collectors',
    ['name', 'what it does'],
    report.collectors.map(({ name, summary }) => [name, summary]),
  );
  yield* glossary('constants', ['name', 'value'], Object.entries(report.constants), 32);
}
