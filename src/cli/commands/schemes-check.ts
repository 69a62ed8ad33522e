import { type Conformance, checkConformance } from '../../plugins/conformance/check.js';
import { type Heading, headingOf, titleOf } from '../../report/common.js';
import { plural } from '../../support/english.js';
import { LayoutError } from '../../support/errors.js';
import type { Target } from '../../targets/target.js';
import { columns } from '../../view/text/columns.js';
import { oneAfterAnother, type Style, wrap } from '../../view/text/style.js';
import { emit, formatOf, reportFinding } from '../emit.js';
import type { CommonOptions } from '../options.js';
import { progressBar } from '../progress.js';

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

export async function check(targets: readonly Target[], options: CommonOptions): Promise<void> {
  const format = formatOf(options);
  if (format !== 'text' && format !== 'json')
    throw new LayoutError(`--check cannot write ${format}; it writes text, json`);
  const bar = await progressBar();
  const reportOn = (target: Target): Heading & Conformance => ({
    ...headingOf(target.model),
    ...checkConformance(target, {
      collectors: options.collector === undefined ? undefined : [target.collector.name],
      progress: (done, total) => bar.show(`checking ${target.label}`, done, total),
    }),
  });
  let reports: (Heading & Conformance)[];
  try {
    reports = targets.map(reportOn);
  } finally {
    bar.clear();
  }
  await emit(options, {
    json: () => reports,
    text: (style) => oneAfterAnother(reports, (report) => draw(style, report)),
  });
  if (!reports.every(({ passed }) => passed)) reportFinding();
}
