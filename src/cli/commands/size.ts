import type { Command } from 'commander';
import { overBudget, sizesOf } from '../../api/size.js';
import { sizeDocument } from '../../view/documents/size.js';
import { warnUnused } from '../checks.js';
import { present, reportFinding } from '../emit.js';
import {
  addExamples,
  addOutputOptions,
  addTargetOptions,
  addTypesOption,
  limitsOf,
  parseCount,
  parseSize,
  targetsOf,
} from '../options.js';
import { addSubjectOptions, type SubjectOptions, subjectOf } from '../subjects.js';

async function size(args: string[], options: SubjectOptions & { atMost?: string; count?: string }): Promise<void> {
  const budget = options.atMost === undefined ? undefined : parseSize('--at-most', options.atMost);
  const count = options.count === undefined ? undefined : parseCount('--count', options.count, 1);
  const reports = sizesOf(subjectOf(args, options), await targetsOf(options), { limits: limitsOf(options), count });
  if (count === undefined) warnUnused(options, ['collector'], "an object's size is the same under every collector");
  await present(options, { kind: 'document', reports, document: () => sizeDocument(reports) });
  for (const miss of budget === undefined ? [] : overBudget(reports, budget)) reportFinding(miss);
}

export function define(command: Command): void {
  command
    .description('footprint by type: count, bytes, overhead and padding')
    .argument('[subject...]', 'TYPE ARG…, or one datum')
    .option('-f, --file <file>', 'size all the data in a file, or - for standard input')
    .option('--count <n>', 'size so many of them, and the heap that they need')
    .option('--at-most <size>', 'exit 1 if the total is larger')
    .action(size);
  addTypesOption(command);
  addOutputOptions(addSubjectOptions(addTargetOptions(command)), ['text', 'json', 'markdown']);
  addExamples(command, [
    'size vector 1000 --scheme all',
    `size '("a" "b" 1.5)' --scheme sbcl,sbcl:32`,
    'size vector 2100 --count 10000 --scheme sbcl',
    'size -f data.scm --at-most 8m',
  ]);
}
