import type { Command } from 'commander';
import { diffAgainst, diffTargets } from '../../api/diff.js';
import type { Subject } from '../../api/subjects.js';
import { parseBaselines, savedTargets } from '../../report/baseline.js';
import { changesText } from '../../view/text/changes.js';
import { emit, present, reportFinding } from '../emit.js';
import { readText } from '../input.js';
import { addExamples, addOutputOptions, addTargetOptions, bitsOf, limitsOf, targetsOf } from '../options.js';
import { addSubjectOptions, objectsRequestOf, type SubjectOptions, subjectOf } from '../subjects.js';

interface DiffOptions extends SubjectOptions {
  readonly exitCode?: boolean;
  readonly against?: string;
}

async function against(path: string, subject: Subject, options: DiffOptions): Promise<void> {
  const { name: source, text } = readText(path, limitsOf(options));
  const baselines = parseBaselines(text, source);
  const targets = await targetsOf(options, savedTargets(baselines, bitsOf(options)));
  const reports = diffAgainst(subject, targets, { ...objectsRequestOf(options), baselines, source });
  await emit(
    { ...options, formats: ['text', 'json'] },
    { json: () => reports, text: (style) => changesText(style, source, reports) },
  );
  if (reports.some(({ changed }) => changed)) reportFinding();
}

async function diff(args: string[], options: DiffOptions): Promise<void> {
  const subject = subjectOf(args, options);
  if (options.against !== undefined) return against(options.against, subject, options);
  const { report, documents } = diffTargets(subject, await targetsOf(options, 'all'), objectsRequestOf(options));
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
