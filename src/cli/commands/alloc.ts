import type { Command } from 'commander';
import { layoutsOf } from '../../api/objects.js';
import { SUBJECT_TYPES, type SubjectType, usageOf } from '../../encode/subject-types.js';
import { present } from '../emit.js';
import { addExamples, addOutputOptions, addTargetOptions, addTypesOption, targetsOf } from '../options.js';
import { addSubjectOptions, objectsRequestOf, type SubjectOptions, subjectOf } from '../subjects.js';

async function alloc(type: string, args: string[], options: SubjectOptions): Promise<void> {
  const subject = subjectOf([type, ...args], options, 'type');
  const reports = layoutsOf(subject, await targetsOf(options), objectsRequestOf(options));
  await present(options, { kind: 'objects', reports });
}

export function define(command: Command): void {
  command
    .description('allocate one object; draw its reference, its header and its block')
    .argument('<type>')
    .argument('[args...]')
    .action(alloc);
  addTypesOption(command);
  addOutputOptions(addSubjectOptions(addTargetOptions(command)), ['text', 'json', 'markdown', 'svg', 'dot', 'html']);
  command.addHelpText(
    'after',
    () =>
      `\nTypes:\n${Object.keys(SUBJECT_TYPES)
        .map((type) => `  ${usageOf(type as SubjectType)}`)
        .join('\n')}`,
  );
  addExamples(command, [
    'alloc vector 3 --scheme vicare',
    'alloc struct point x=1 y=2 --scheme sbcl',
    'alloc flonum 1.5 --scheme chicken:32 --json',
  ]);
}
