import type { Command } from 'commander';
import { describeScheme, listSchemes } from '../../api/schemes.js';
import { oneAfterAnother } from '../../document/sections.js';
import { LayoutError } from '../../support/errors.js';
import type { Target } from '../../targets/target.js';
import { conformanceDocument } from '../../view/documents/conformance.js';
import { schemesDocument } from '../../view/documents/schemes.js';
import { warnUnused } from '../checks.js';
import { formatOf, present, reportFinding } from '../emit.js';
import { addExamples, addOutputOptions, addTargetOptions, type CommonOptions, targetsOf } from '../options.js';

async function check(targets: readonly Target[], options: CommonOptions): Promise<void> {
  const format = formatOf(options);
  if (format !== 'text' && format !== 'json')
    throw new LayoutError(`--check cannot write ${format}; it writes text, json`);
  const { checkSchemes } = await import('../../api/schemes-check.js');
  const bar = await (await import('../progress.js')).progressBar();
  let reports: ReturnType<typeof checkSchemes>;
  try {
    reports = checkSchemes(targets, {
      isCollectorNamed: options.collector !== undefined,
      progress: ({ label }, done, total) => bar.show(`checking ${label}`, done, total),
    });
  } finally {
    bar.clear();
  }
  await present(options, { kind: 'document', reports, document: () => oneAfterAnother(reports, conformanceDocument) });
  if (!reports.every(({ passed }) => passed)) reportFinding();
}

async function schemes(named: string | undefined, options: CommonOptions & { check?: boolean }): Promise<void> {
  const scheme = named ?? options.scheme;
  warnUnused(options, ['limit'], 'schemes reads and allocates nothing of yours');
  if (scheme === undefined) {
    if (options.check || formatOf(options) === 'c')
      throw new LayoutError(`name a target, as in: layout schemes TARGET ${options.check ? '--check' : '--format c'}`);
    warnUnused(options, ['bits', 'collector'], 'with no target, every scheme is listed');
    const report = listSchemes();
    return present(options, { kind: 'document', reports: [report], document: () => schemesDocument(report) });
  }
  if (scheme !== options.scheme) warnUnused(options, ['scheme'], `the argument ${scheme} names the target`);
  const targets = await targetsOf({ ...options, scheme });
  if (options.check) return check(targets, options);
  warnUnused(options, ['collector'], "without --check, all of a scheme's collectors are described");
  await present(options, { kind: 'scheme', reports: targets.map(describeScheme) });
}

export function define(command: Command): void {
  command
    .description('list the targets; for one, its tags, immediates, headers, types and constants')
    .argument('[target]')
    .option('--check', 'run the conformance properties on it')
    .action(schemes);
  addOutputOptions(addTargetOptions(command, 'none'), ['text', 'json', 'markdown', 'c']);
  addExamples(command, [
    'schemes',
    'schemes chicken:32',
    'schemes vicare --format c',
    'schemes ./my-scheme.mjs --check',
  ]);
}
