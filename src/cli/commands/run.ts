import type { Command } from 'commander';
import { builtInNames } from '../../api/targets.js';
import { DEFAULT_TRACE } from '../../report/gc.js';
import { runReport } from '../../report/run.js';
import { LayoutError } from '../../support/errors.js';
import { formatOf, present, reportFinding } from '../emit.js';
import { readText } from '../input.js';
import {
  addExamples,
  addHeapOptions,
  addOutputOptions,
  addTargetOptions,
  type CommonOptions,
  type HeapOptions,
  limitsOf,
  sizesOf,
  targetsOf,
} from '../options.js';

async function run(paths: string[], options: CommonOptions & HeapOptions & { stress?: boolean }): Promise<void> {
  const limits = limitsOf(options);
  const targets = await targetsOf(options);
  const trace = formatOf(options) === 'html' ? DEFAULT_TRACE : undefined;
  const otherNames = builtInNames();
  const reports = paths
    .map((path) => readText(path, limits))
    .flatMap((script) =>
      targets.map((target) =>
        runReport((collects) => target.machine({ sizes: sizesOf(options), limits, collects }), {
          ...script,
          names: target.names,
          otherNames,
          stress: options.stress,
          trace,
        }),
      ),
    );
  await present(options, { kind: 'run', reports });
  const errors = new Set(reports.flatMap(({ error }) => error ?? []));
  if (errors.size > 0) throw new LayoutError([...errors].join('\nlayout: '));
  if (reports.some(({ passed }) => !passed)) reportFinding();
}

export function define(command: Command): void {
  command
    .description('run scenarios with assertions, and catch GC hazards where they happen')
    .argument('<scripts...>', 'files, or - for standard input')
    .option('--stress', 'collect at every allocation')
    .action(run);
  addOutputOptions(addHeapOptions(addTargetOptions(command)), ['text', 'json', 'junit', 'html']);
  addExamples(command, [
    'run barrier.scm --scheme all',
    'run *.scm --stress --format junit -o report.xml',
    'run barrier.scm -o steps.html',
  ]);
}
