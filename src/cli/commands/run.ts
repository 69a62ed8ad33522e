import type { Command } from 'commander';
import { runScripts } from '../../api/run.js';
import { DEFAULT_TRACE } from '../../report/gc.js';
import { LayoutError } from '../../support/errors.js';
import { warn, warnUnused } from '../checks.js';
import { formatOf, present, reportFinding } from '../emit.js';
import { inputName, readText } from '../input.js';
import {
  addExamples,
  addHeapOptions,
  addOutputOptions,
  addTargetOptions,
  addTypesOption,
  type CommonOptions,
  type HeapOptions,
  limitsOf,
  sizesOf,
  targetsOf,
} from '../options.js';

async function run(
  paths: string[],
  options: CommonOptions & HeapOptions & { stress?: boolean; retained?: boolean },
): Promise<void> {
  const limits = limitsOf(options);
  const targets = await targetsOf(options);
  const format = formatOf(options);
  if (format === 'junit') warnUnused(options, ['retained'], 'the format is junit');
  const sources = paths.map((path) => ({ name: inputName(path), read: () => readText(path, limits).text }));
  const reports = runScripts(sources, targets, {
    limits,
    sizes: sizesOf(options, targets),
    stress: options.stress,
    retained: options.retained || format === 'heapsnapshot',
    trace: format === 'html' ? DEFAULT_TRACE : undefined,
  });
  // A CI server wants its file even if nothing ran.
  if (format === 'junit' || reports.some(({ unread }) => !unread)) await present(options, { kind: 'run', reports });
  for (const warning of new Set(reports.flatMap(({ warnings = [] }) => warnings))) warn(warning);
  const errors = new Set(reports.flatMap(({ error }) => error ?? []));
  if (errors.size > 0) throw new LayoutError([...errors].join('\nlayout: '));
  if (reports.some(({ passed }) => !passed)) reportFinding();
}

export function define(command: Command): void {
  command
    .description('run scenarios with assertions, and catch GC hazards where they happen')
    .argument('<scripts...>', 'files, or - for standard input')
    .option('--stress', 'collect at every allocation')
    .option('--retained', 'say who holds the heap at the end; html is then a map of it')
    .action(run);
  addTypesOption(command);
  addOutputOptions(addHeapOptions(addTargetOptions(command)), ['text', 'json', 'junit', 'html', 'heapsnapshot']);
  addExamples(command, [
    'run barrier.scm --scheme all',
    'run *.scm --stress --format junit -o report.xml',
    'run barrier.scm -o steps.html',
  ]);
}
