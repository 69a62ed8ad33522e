import { columns } from '../../document/terminal/columns.js';
import { oneAfterAnother, type Style, wrap } from '../../document/terminal/style.js';
import type { Conformance } from '../../plugins/conformance/check.js';
import { type Heading, titleOf } from '../../report/common.js';
import { plural } from '../../support/english.js';

function* draw(style: Style, report: Heading & Conformance): Generator<string> {
  const { properties, data, seed, lacks, conflated } = report;
  const failures = properties.filter(({ passed }) => !passed);
  const verdict = failures.length === 0 ? 'every property holds' : plural(failures.length, 'failure');
  for (const line of wrap(style, `${titleOf(report)}: ${verdict} on ${data} data (seed ${seed})`, '  '))
    yield style.paint('bold', line);
  yield* columns(
    style,
    [
      { title: 'result' },
      { title: 'property' },
      { title: 'collector' },
      { title: 'meaning', least: 24, optional: true },
    ],
    properties.map(({ passed, name, collector = '', summary }) => ({
      cells: [passed ? 'ok' : 'FAILED', name, collector, summary],
      colour: passed ? 'plain' : 'red',
    })),
  );
  for (const { name, collector, datum, reason } of failures) {
    yield '';
    yield* wrap(style, `${name}${collector === undefined ? '' : ` (${collector})`} fails for ${datum}`, '    ');
    yield* wrap(style, `  ${reason}`, '  ');
  }
  if (lacks.length > 0) yield* wrap(style, `not tried, since the scheme cannot hold one: ${lacks.join(', ')}`, '  ');
  if (conflated === undefined) return;
  const { count, datum, printed } = conflated;
  yield* wrap(style, `${count} of the data print as others with the same words, such as ${datum} as ${printed}`, '  ');
}

export function conformanceText(style: Style, reports: readonly (Heading & Conformance)[]): Iterable<string> {
  return oneAfterAnother(reports, (report) => draw(style, report));
}
