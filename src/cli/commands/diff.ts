import type { Command } from 'commander';
import { diffAgainst, diffDesigns, diffTargets, overviewOf } from '../../api/diff.js';
import { type Subject, writtenSubject } from '../../api/subjects.js';
import { builtInNames } from '../../api/targets.js';
import { VALUE_FLAG_NAMES, VALUE_FLAGS } from '../../encode/subject-types.js';
import { parseBaselines, savedTargets } from '../../report/baseline.js';
import { LayoutError } from '../../support/errors.js';
import { overviewDocument } from '../../view/documents/diff.js';
import { presentChanges } from '../changes.js';
import { warn } from '../checks.js';
import { formatOf, present, reportFinding } from '../emit.js';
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
import {
  addSubjectOptions,
  objectsRequestOf,
  type SubjectOptions,
  subjectOf,
  typeFlagIn,
  withCautionShown,
} from '../subjects.js';

interface DiffOptions extends SubjectOptions {
  readonly exitCode?: boolean;
  readonly against?: string;
  readonly with?: string[];
}

async function against(path: string, subject: Subject | undefined, options: DiffOptions): Promise<void> {
  const { name: source, text } = readText(path, limitsOf(options));
  const baselines = parseBaselines(text, source);
  const targets = await targetsOf(options, savedTargets(baselines, bitsOf(options)));
  const reports = diffAgainst(subject, targets, { ...objectsRequestOf(options), baselines, source });
  await presentChanges(options, source, reports);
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
  await present(options, { kind: 'diff', report, reports: documents });
  if (options.exitCode && differs) reportFinding();
}

/** One name alone is a symbol, as any other name is. */
function areTargets([first, ...others]: readonly string[]): boolean {
  const [name] = first.toLowerCase().split(/[@:,]/);
  const isTarget = name === 'all' || builtInNames().includes(name) || /\.[cm]?[jt]s$/.test(name);
  const areSeveral = others.length > 0 || first.includes(',');
  if (isTarget && !areSeveral) warn(`${first} alone is read as a symbol; for an overview write --scheme ${first}`);
  return isTarget && areSeveral;
}

async function overview(options: DiffOptions): Promise<void> {
  if (['svg', 'dot'].includes(formatOf(options)))
    throw new LayoutError(`only a subject can be drawn as ${formatOf(options)}: give one, such as vector 3`);
  const reports = (await targetsOf(options, 'all')).map((target) => overviewOf(target, limitsOf(options)));
  await present(options, { kind: 'document', reports, document: () => overviewDocument(reports) });
  const figures = reports.map(({ bits, tags, fixnums, sizes }) =>
    JSON.stringify([bits, tags.map(({ digits }) => digits), fixnums, sizes.map(({ bytes }) => bytes)]),
  );
  if (options.exitCode && new Set(figures).size > 1) reportFinding();
}

async function diff(args: string[], options: DiffOptions): Promise<void> {
  const hasSubject = options.file !== undefined || (args.length > 0 && !areTargets(args));
  if (!hasSubject) {
    if (typeFlagIn(options)) throw new LayoutError(`${typeFlagIn(options)} goes with a type, such as vector 3`);
    if (args.length > 0 && options.scheme !== undefined)
      throw new LayoutError('name the targets either as arguments or with --scheme, not both');
    const named = args.length > 0 ? { ...options, scheme: args.join() } : options;
    return options.against === undefined ? overview(named) : against(options.against, undefined, named);
  }
  const subject = subjectOf(args, options);
  if (options.against !== undefined) return against(options.against, subject, options);
  const { report, documents } = diffTargets(subject, await targetsOf(options, 'all'), objectsRequestOf(options));
  await present(options, { kind: 'diff', report, reports: documents });
  if (options.exitCode && report.groups.length > 1) reportFinding();
}

export function define(command: Command): void {
  const sides = watchSides(command);
  command
    .description('targets side by side, differences marked')
    .argument('[subject...]', 'TYPE ARG…, or one datum; with none, or with targets, an overview')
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
    'diff chicken sbcl',
    'diff struct point x=1 y=2',
    'diff string hello --scheme sbcl:64,sbcl:32',
    'diff list 1000 --each 1.5d0 --with vector 1000 --element-type double-float --scheme sbcl',
    'diff vector 3 -o saved.json',
    'diff --against saved.json',
  ]);
}
