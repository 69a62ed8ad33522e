import type { Command } from 'commander';
import { layoutsOf } from '../../api/objects.js';
import { present } from '../emit.js';
import { addExamples, addOutputOptions, addTargetOptions, addTypesOption, targetsOf } from '../options.js';
import { objectsRequestOf, type SubjectOptions, subjectOf } from '../subjects.js';

async function show(args: string[], options: SubjectOptions): Promise<void> {
  const subject = subjectOf(args, options, 'datum');
  const reports = layoutsOf(subject, await targetsOf(options), objectsRequestOf(options));
  await present(options, { kind: 'objects', reports });
}

export function define(command: Command): void {
  command
    .description('draw a datum and all that it reaches')
    .argument('[datum...]')
    .usage('[options] <datum>')
    .option('-f, --file <file>', 'read the data from a file, or - for standard input')
    .action(show);
  addTypesOption(command);
  addOutputOptions(addTargetOptions(command), ['text', 'json', 'markdown', 'svg', 'dot', 'html']);
  addExamples(command, [
    `show '(1 "two" #(3.5 x))' --scheme chicken`,
    `show '#1=(a . #1#)' -o cycle.svg`,
    'show -f data.scm --scheme sbcl --json',
  ]);
}
