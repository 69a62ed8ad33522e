import type { Command } from 'commander';
import { diffAgainst, diffDesigns, diffTargets } from '../../api/diff.js';
import { type Subject, writtenSubject } from '../../api/subjects.js';
import { VALUE_FLAG_NAMES, VALUE_FLAGS } from '../../encode/subject-types.js';
import { parseBaselines, savedTargets } from '../../report/baseline.js';
import { LayoutError } from '../../support/errors.js';
import { changesText } from '../../view/text/changes.js';
import { emit, present, reportFinding } from '../emit.js';
import { readText } from '../input.js';
import { unmark } from '../negative-numbers.js';
import {
  addExamples,
  addOutputOptions,
  addTargetOptions,
  addTypesOption,
  bitsOf,
  limitsOf,
  targetsOf,
} from '../options.js';
import { addSubjectOptions, objectsRequestOf, type SubjectOptions, subjectOf, withCautionShown } from '../subjects.js';

interface DiffOptions extends SubjectOptions {
  readonly exitCode?: boolean;
  readonly against?: string;
  readonly with?: string[];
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

/** The flags that came before `--with`, and those after it. Each goes with the subject on its side. */
function watchSides(command: Command): Partial<SubjectOptions>[] {
  const sides: Partial<SubjectOptions>[] = [{}];
  command.on('option:with', () => (sides[1] ??= {}));
  command.on('option:no-init', () => Object.assign(sides[sides.length - 1], { init: false }));
  for (const name of VALUE_FLAG_NAMES) {
    command.on(`option:${VALUE_FLAGS[name].slice(2)}`, (value: string) =>
      Object.assign(sides[sides.length - 1], { [name]: unmark(value) }),
    );
  }
  return sides;
}

async function designs(
  both: readonly string[][],
  sides: readonly Partial<SubjectOptions>[],
  options: DiffOptions,
): Promise<void> {
  if (options.against !== undefined) throw new LayoutError('give either --with or --against, not both');
  const { limit, formats, file } = options;
  const [a, b] = both.map((args, side) =>
    args.length === 1 && args[0] !== '-' && /\s/.test(args[0]) && Object.keys(sides[side]).length === 0
      ? withCautionShown(writtenSubject(args[0], limitsOf(options)))
      : subjectOf(args, { limit, formats, file: side === 0 ? file : undefined, ...sides[side] }),
  );
  const { report, differs, documents } = diffDesigns(
    [a, b],
    await targetsOf(options, 'all'),
    objectsRequestOf(options),
  );
  await present(options, { kind: 'diff', report }, documents);
  if (options.exitCode && differs) reportFinding();
}

async function diff(args: string[], options: DiffOptions): Promise<void> {
  const subject = subjectOf(args, options);
  if (options.against !== undefined) return against(options.against, subject, options);
  const { report, documents } = diffTargets(subject, await targetsOf(options, 'all'), objectsRequestOf(options));
  await present(options, { kind: 'diff', report }, documents);
  if (options.exitCode && report.groups.length > 1) reportFinding();
}

export function define(command: Command): void {
  const sides = watchSides(command);
  command
    .description('targets side by side, differences marked')
    .argument('[subject...]', 'TYPE ARG…, or one datum')
    .option('-f, --file <file>', 'read the datum from a file, or - for standard input')
    .option('--exit-code', 'exit 1 when the targets, or the two designs, differ')
    .option('--against <file>', 'compare with JSON saved by diff, alloc or show; exit 1 on a change')
    .option('--with <subject...>', 'a second design to set beside it; the flags after this are its own')
    .action((args: string[], options: DiffOptions) =>
      options.with === undefined ? diff(args, options) : designs([args, options.with], sides, options),
    );
  addTypesOption(command);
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
    'diff list 1000 --each 1.5d0 --with vector 1000 --element-type double-float --scheme sbcl',
    'diff vector 3 -o saved.json',
    'diff vector 3 --against saved.json',
  ]);
}
