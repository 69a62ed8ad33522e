import type { Command } from 'commander';
import { changesSince, parseBaselines } from '../../report/baseline.js';
import { headingOf, isRefusal, type Refusal } from '../../report/common.js';
import { comparisonOf, diffReport } from '../../report/diff.js';
import type { ObjectsReport } from '../../report/objects.js';
import { Unrepresentable } from '../../support/errors.js';
import type { Target } from '../../targets/target.js';
import { changesText } from '../../view/text/changes.js';
import { emit, present, reportFinding } from '../emit.js';
import { readText } from '../input.js';
import { addExamples, addOutputOptions, addTargetOptions, limitsOf, targetsOf } from '../options.js';
import { addSubjectOptions, layoutOf, onlyValue, type Subject, type SubjectOptions, subjectOf } from '../subjects.js';

interface DiffOptions extends SubjectOptions {
  readonly exitCode?: boolean;
  readonly against?: string;
}

function layoutOrRefusal(target: Target, subject: Subject, options: DiffOptions): ObjectsReport | Refusal {
  try {
    return layoutOf(target, onlyValue(subject, target.model), options);
  } catch (error) {
    if (!(error instanceof Unrepresentable)) throw error;
    return { ...headingOf(target.model), error: error.message };
  }
}

async function diffAgainst(path: string, subject: Subject, options: DiffOptions): Promise<void> {
  const { name, text } = readText(path, limitsOf(options));
  const baselines = parseBaselines(text, name);
  const saved = [...new Set(baselines.map(({ scheme, bits }) => `${scheme}:${bits}`))].join(',');
  const reports = (await targetsOf(options, saved)).map((target) =>
    changesSince(baselines, layoutOrRefusal(target, subject, options), name),
  );
  await emit(
    { ...options, formats: ['text', 'json'] },
    { json: () => reports, text: (style) => changesText(style, name, reports) },
  );
  if (reports.some(({ changed }) => changed)) reportFinding();
}

async function diff(args: string[], options: DiffOptions): Promise<void> {
  const subject = subjectOf(args, options);
  if (options.against !== undefined) return diffAgainst(options.against, subject, options);
  const results = (await targetsOf(options, 'all')).map((target) => ({
    label: target.label,
    report: layoutOrRefusal(target, subject, options),
  }));
  const report = diffReport(subject.text, results);
  const documents = (): object[] =>
    results.map(({ label, report: layout }) => {
      const sameAs = report.groups
        .find(({ targets }) => targets.includes(label))
        ?.targets.filter((other) => other !== label);
      return isRefusal(layout) ? layout : { ...layout, sameAs, comparison: comparisonOf(layout) };
    });
  await present(options, { kind: 'diff', report }, documents);
  if (options.exitCode && report.groups.length > 1) reportFinding();
}

export function define(command: Command): void {
  command
    .description('targets side by side, differences marked')
    .argument('[subject...]', 'TYPE ARG…, or one datum')
    .option('-f, --file <file>', 'read the datum from a file, or - for standard input')
    .option('--exit-code', 'exit 1 when the targets differ')
    .option('--against <file>', 'compare with JSON saved by diff, alloc or show; exit 1 on a change')
    .action(diff);
  addOutputOptions(addSubjectOptions(addTargetOptions(command, 'all')), [
    'text',
    'json',
    'markdown',
    'svg',
    'dot',
    'html',
  ]);
  addExamples(command, [
    'diff struct point x=1 y=2',
    'diff string hello --scheme sbcl:64,sbcl:32',
    'diff vector 3 -o saved.json',
    'diff vector 3 --against saved.json',
  ]);
}
