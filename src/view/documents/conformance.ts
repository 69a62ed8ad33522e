import type { Document, Row } from '../../document/sections.js';
import { GAP, headline, remark, sentence } from '../../document/sections.js';
import type { Conformance } from '../../plugins/conformance/check.js';
import type { Heading } from '../../report/common.js';
import { plural } from '../../support/english.js';

const COLUMNS = [
  ...['result', 'property', 'collector'].map((title) => ({ title })),
  { title: 'meaning', least: 24, optional: true },
];

export function* conformanceDocument(report: Heading & Conformance): Document {
  const { properties, data, seed, lacks, conflated } = report;
  const failures = properties.filter(({ passed }) => !passed);
  const verdict = failures.length === 0 ? 'every property holds' : plural(failures.length, 'failure');
  yield headline(report, `${verdict} on ${data} data (seed ${seed})`);
  const rows = properties.map(
    ({ passed, name, collector = '', summary }): Row => ({
      cells: [passed ? 'ok' : 'FAILED', name, collector, summary],
      colour: passed ? 'plain' : 'red',
    }),
  );
  yield { kind: 'table', columns: COLUMNS, rows };
  for (const { name, collector, datum, reason } of failures) {
    const failure = `${name}${collector === undefined ? '' : ` (${collector})`} fails for ${datum}`;
    yield* [GAP, sentence(failure, 'plain', 4), remark(`  ${reason}`)];
  }
  if (lacks.length > 0) yield remark(`not tried, since the scheme cannot hold one: ${lacks.join(', ')}`);
  if (conflated === undefined) return;
  const { count, datum, printed } = conflated;
  yield remark(`${count} of the data print as others with the same words, such as ${datum} as ${printed}`);
}
