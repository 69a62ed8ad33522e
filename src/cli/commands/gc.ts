import type { Command } from 'commander';
import { collect } from '../../api/gc.js';
import { WORKLOADS } from '../../gc/workloads.js';
import { isRefusal } from '../../report/common.js';
import { DEFAULT_TRACE } from '../../report/gc.js';
import { LayoutError } from '../../support/errors.js';
import { warnUnused } from '../checks.js';
import { formatOf, present, reportFinding } from '../emit.js';
import {
  addExamples,
  addHeapOptions,
  addOutputOptions,
  addTargetOptions,
  addTypesOption,
  type HeapOptions,
  limitsOf,
  parseCount,
  parseSize,
  sizesOf,
  targetsOf,
} from '../options.js';
import { progressBar } from '../progress.js';
import { addSubjectOptions, type SubjectOptions, subjectOf } from '../subjects.js';

interface GcOptions extends SubjectOptions, HeapOptions {
  readonly workload?: string;
  readonly budget?: string;
  readonly minor?: boolean;
  readonly times?: string;
  readonly verify?: boolean;
  readonly retained?: boolean;
}

const DEFAULT_SUBJECT = '(1 "two" #(3))';

async function gc(args: string[], options: GcOptions): Promise<void> {
  const { workload, minor, verify } = options;
  const hasSubject = args.length > 0 || options.file !== undefined;
  if (workload !== undefined && hasSubject) throw new LayoutError('give either a subject or --workload, not both');
  if (Object.hasOwn(WORKLOADS, /^([\w-]+):[\d,]+$/.exec(args.join(' '))?.[1] ?? ''))
    throw new LayoutError(`${args[0]} is a workload: run it with --workload ${args[0]}`);
  const times = parseCount('--times', options.times ?? '1');
  if (times === 0) warnUnused(options, ['minor'], '--times 0 asks for no collection');
  const subject = subjectOf(hasSubject ? args : [DEFAULT_SUBJECT], options);
  const format = formatOf(options);
  const retained = options.retained || format === 'heapsnapshot';
  if (format === 'svg') warnUnused(options, ['retained'], 'the map of a heap is html');
  const budgets = options.budget?.split(',').map((size) => parseSize('--budget', size.trim()));
  const isDrawn = format === 'svg' || (format === 'html' && !retained);
  const trace = isDrawn && budgets === undefined ? DEFAULT_TRACE : undefined;
  const bar = await progressBar();
  const targets = await targetsOf(options);
  const request = {
    limits: limitsOf(options),
    sizes: sizesOf(options, targets),
    minor,
    times,
    verify,
    trace,
    retained,
    budgets,
    progress: (done: number, total: number) => bar.show(`run ${done + 1} of ${total}`, done, total),
  };
  const reports = collect(workload === undefined ? subject : { workload }, targets, request);
  bar.clear();
  await present(options, { kind: 'gc', reports });
  if (reports.some((report) => !isRefusal(report) && report.exhausted && !report.cost)) reportFinding();
}

export function define(command: Command): void {
  command
    .description('keep a subject alive among garbage, collect, and show each step')
    .argument('[subject...]', 'TYPE ARG…, or one datum')
    .option('-f, --file <file>', 'read the datum from a file, or - for standard input')
    .option('--workload <name:n>', 'run a built-in program instead')
    .option('--budget <sizes>', 'run once in each of these amounts of memory, such as 3m,6m, and give the costs')
    .option('--minor', 'collect the youngest generation, not everything')
    .option('--times <k>', 'how many collections (default: 1)')
    .option('--verify', "check a workload's heap after each collection")
    .option('--retained', 'say who holds the heap at the end; html is then a map of it')
    .action(gc);
  addTypesOption(command);
  addOutputOptions(addSubjectOptions(addHeapOptions(addTargetOptions(command))), [
    'text',
    'json',
    'markdown',
    'svg',
    'html',
    'heapsnapshot',
  ]);
  const workloads = Object.entries(WORKLOADS).map(
    ([name, workload]) => `  ${`${name}:${workload.arguments}`.padEnd(24)}${workload.summary}`,
  );
  command.addHelpText('after', `\nWorkloads:\n${workloads.join('\n')}`);
  addExamples(command, [
    `gc '(a b c)' --scheme cmucl --collector cheney`,
    'gc --workload tree:16 --scheme all',
    'gc --workload churn:100000 --nursery 64k --minor --times 3',
    'gc --workload steady:10000,1000000 --collector semispace,mark-sweep --budget 600k,1m,2m',
    `gc '(1 2)' -o steps.html`,
  ]);
}
