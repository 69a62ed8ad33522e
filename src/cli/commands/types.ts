import type { Command } from 'commander';
import { reportTypes, targetsDiffer } from '../../api/types.js';
import { savedTargets } from '../../report/baseline.js';
import { parseSavedTypes, typeChangesSince } from '../../report/type-changes.js';
import { listed } from '../../support/english.js';
import { LayoutError } from '../../support/errors.js';
import { presentChanges } from '../changes.js';
import { warn, warnUnused } from '../checks.js';
import { findDefinitions } from '../definitions.js';
import { present, reportFinding } from '../emit.js';
import { readText } from '../input.js';
import { addExamples, addOutputOptions, addTargetOptions, bitsOf, type CommonOptions, limitsOf } from '../options.js';

interface TypesOptions extends CommonOptions {
  readonly against?: string;
  readonly exitCode?: boolean;
}

async function types(paths: string[], options: TypesOptions): Promise<void> {
  const baseline = options.against === undefined ? undefined : readText(options.against, limitsOf(options));
  const saved = baseline && parseSavedTypes(baseline.text, baseline.name);
  const { found, unread } = await findDefinitions(paths, options, saved && savedTargets(saved, bitsOf(options)));
  const reports = found.map(({ model, definitions }) => {
    const report = reportTypes(definitions, model);
    return { ...report, errors: [...unread, ...report.errors] };
  });
  warnUnused(options, ['collector'], "a type's layout is the same under every collector");
  if (reports.every((report) => report.types.length + report.errors.length === 0))
    warn(`no type is defined in ${listed(paths)}, as far as a reader of ${reports[0].scheme} source can see`);
  if (baseline && saved) {
    const changes = reports.map((report) => typeChangesSince(saved, report, baseline.name));
    await presentChanges(options, baseline.name, changes);
  } else {
    if (options.exitCode && reports.length === 1) warn('--exit-code has no effect: give several targets, or --against');
    await present(options, { kind: 'types', reports });
    if (options.exitCode && targetsDiffer(reports)) reportFinding();
  }
  const errors = new Set(reports.flatMap((report) => report.errors.map(({ message }) => message)));
  if (errors.size > 0) throw new LayoutError([...errors].join('\nlayout: '));
}

export function define(command: Command): void {
  command
    .description('the layout of each type that source files define, or that a core holds')
    .argument('<files...>', 'source files or directories, a core, or - for standard input')
    .option('--against <file>', 'compare with JSON saved by types; exit 1 on a change')
    .option('--exit-code', 'exit 1 when the targets differ')
    .action(types);
  addOutputOptions(addTargetOptions(command, "by the files' endings"), ['text', 'json', 'markdown', 'svg']);
  addExamples(command, [
    'types examples/types/shapes.lisp',
    'types examples/types/shapes.scm --scheme chicken,chicken:32',
    'types examples/types/shapes.lisp -o types.json',
    'types examples/types/shapes.lisp --against types.json',
  ]);
}
