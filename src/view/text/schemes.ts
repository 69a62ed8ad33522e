import { table } from '../../document/terminal/grid.js';
import { oneAfterAnother, type Style, wrap } from '../../document/terminal/style.js';
import { titleOf } from '../../report/common.js';
import type { FieldRange, SchemeReport, SchemesReport } from '../../report/scheme.js';
import { listed } from '../../support/english.js';

export function schemesText(style: Style, { schemes }: SchemesReport): string[] {
  const rows = schemes.map(({ name, bits, collectors, summary }) => ({
    cells: [name, bits.join(', '), collectors.join('\n'), summary],
  }));
  return [
    ...table(style, [{ cells: ['target', 'bits', 'collectors', 'models'] }, ...rows]),
    ...wrap(style, 'Write NAME[@EDITION][:BITS], or the path of a plug-in. `layout schemes NAME` describes one.'),
  ];
}

export function rangesText(fields: readonly FieldRange[]): string {
  return fields
    .map(
      ({ name, high, low, is }) =>
        `${name} ${high === low ? high : `${high}-${low}`}${is === undefined ? '' : ` = ${is}`}`,
    )
    .join(', ');
}

export function checkedText({ checked }: SchemeReport): string[] {
  return checked === undefined ? [] : [`Checked against a real build: ${listed(checked)}.`];
}

function* drawScheme(style: Style, report: SchemeReport): Generator<string> {
  function* section(title: string, entries: readonly (readonly [string, string])[]): Generator<string> {
    const width = Math.min(18, Math.max(...entries.map(([name]) => name.length)));
    yield '';
    yield style.paint('bold', title);
    for (const [name, text] of entries)
      yield* wrap(style, `  ${name.padEnd(width)}  ${text}`, ' '.repeat(Math.min(width + 4, style.width >> 2)));
  }
  for (const line of wrap(style, `${titleOf(report)}: ${report.summary}`, '  ')) yield style.paint('bold', line);
  yield* wrap(
    style,
    `Blocks are aligned to ${report.alignment} bytes. Fixnums run from ${report.fixnums.least} to ${report.fixnums.greatest}.`,
  );
  for (const sentence of checkedText(report)) yield* wrap(style, sentence);
  yield* section(
    'reference tags',
    report.tags.map(({ digits, name }) => [digits, name]),
  );
  yield* section('immediates', [
    ...report.immediates.map(({ type, fields }) => [type, rangesText(fields)] as const),
    ...report.singletons.map(({ text, word }) => [text, word] as const),
  ]);
  yield '';
  yield style.paint('bold', 'types');
  for (const { type, name, tag, header, fields } of report.types) {
    yield* wrap(style, `  ${type}${name === type ? '' : ` (${name})`}, tag ${tag}: ${fields.join(', ')}`, '      ');
    for (const line of header.length === 0 ? [] : wrap(style, `    word 0: ${rangesText(header)}`, '      '))
      yield style.paint('dim', line);
  }
  yield* section(
    'collectors',
    report.collectors.map(({ name, summary }) => [name, summary]),
  );
  yield '';
  yield style.paint('bold', 'constants');
  for (const [name, value] of Object.entries(report.constants))
    yield* wrap(style, `  ${name.padEnd(32)} ${value}`, '    ');
}

export function schemeText(style: Style, reports: readonly SchemeReport[]): Iterable<string> {
  return oneAfterAnother(reports, (report) => drawScheme(style, report));
}
