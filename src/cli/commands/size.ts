import type { Command } from 'commander';
import { isRefusal, titleOf } from '../../report/common.js';
import { sizeReport, textSizeReport } from '../../report/size.js';
import { present, reportFinding } from '../emit.js';
import { addExamples, addOutputOptions, addTargetOptions, limitsOf, parseSize, targetsOf } from '../options.js';
import { writeDiagnostic } from '../output.js';
import { addSubjectOptions, onEachTarget, onlyValue, type SubjectOptions, subjectOf } from '../subjects.js';

async function size(args: string[], options: SubjectOptions & { atMost?: string }): Promise<void> {
  const budget = options.atMost === undefined ? Number.POSITIVE_INFINITY : parseSize('--at-most', options.atMost);
  const subject = subjectOf(args, options);
  const limits = limitsOf(options);
  const reports = onEachTarget(await targetsOf(options), (target) =>
    subject.contents === undefined
      ? sizeReport(target.machine({ collects: 'never', limits }), onlyValue(subject, target.model))
      : textSizeReport(target.model, subject.contents, { limits, source: subject.text }),
  );
  await present(options, { kind: 'size', reports });
  for (const report of reports) {
    if (options.atMost === undefined || (!isRefusal(report) && report.bytes <= budget)) continue;
    const verdict = isRefusal(report) ? 'it cannot hold the data, so it cannot meet' : `${report.bytes} bytes is over`;
    writeDiagnostic(`layout: ${titleOf(report)}: ${verdict} the budget of ${budget}\n`);
    reportFinding();
  }
}

export function define(command: Command): void {
  command
    .description('footprint by type: count, bytes, overhead and padding')
    .argument('[subject...]', 'TYPE ARG…, or one datum')
    .option('-f, --file <file>', 'size all the data in a file, or - for standard input')
    .option('--at-most <size>', 'exit 1 if the total is larger')
    .action(size);
  addOutputOptions(addSubjectOptions(addTargetOptions(command)), ['text', 'json', 'markdown']);
  addExamples(command, [
    'size vector 1000 --scheme all',
    `size '("a" "b" 1.5)' --scheme sbcl,sbcl:32`,
    'size -f data.scm --at-most 8m',
  ]);
}
