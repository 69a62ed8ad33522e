import type { Command } from 'commander';
import { layoutsOf } from '../../api/objects.js';
import { chapters } from '../../document/sections.js';
import { SUBJECT_TYPES, type SubjectType, usageOf } from '../../encode/subject-types.js';
import { FORMAT } from '../../report/common.js';
import { present } from '../emit.js';
import { addExamples, addOutputOptions, addTargetOptions, addTypesOption, targetsOf } from '../options.js';
import { addSubjectOptions, objectsRequestOf, type SubjectOptions, subjectOf } from '../subjects.js';

function listTypes(options: SubjectOptions): Promise<void> {
  const types = Object.entries(SUBJECT_TYPES).map(([type, { example }]) => ({
    type,
    usage: usageOf(type as SubjectType),
    example: `layout alloc ${type} ${example}`.trim(),
  }));
  const table = {
    title: 'the types that alloc makes',
    columns: [{ title: 'type' }, { title: 'example', wraps: true, least: 20 }],
    rows: types.map(({ type, example }) => [type, example]),
    remarks: ['layout alloc --help has the arguments and flags of each.'],
  };
  const formats = options.formats.filter((format) => format !== 'svg' && format !== 'dot');
  return present(
    { ...options, formats },
    { kind: 'document', reports: [{ format: FORMAT, types }], document: () => chapters([table]) },
  );
}

async function alloc(type: string | undefined, args: string[], options: SubjectOptions): Promise<void> {
  if (type === undefined) return listTypes(options);
  const subject = subjectOf([type, ...args], options, 'type');
  const reports = layoutsOf(subject, await targetsOf(options), objectsRequestOf(options));
  await present(options, { kind: 'objects', reports });
}

export function define(command: Command): void {
  command
    .description('allocate one object; draw its reference, its header and its block')
    .argument('[type]', 'with none, the types are listed')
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
