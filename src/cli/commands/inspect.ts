import type { Command } from 'commander';
import { inspect } from '../../api/inspect.js';
import { nodeHost } from '../../node/host.js';
import { loadTargets } from '../../node/targets.js';
import type { QuestionOptions } from '../../questions/list.js';
import { chooseQuestion, flagOf, QUESTION_OPTIONS, QUESTIONS } from '../../questions/list.js';
import type { Answer } from '../../questions/question.js';
import type { ObjectsReport } from '../../report/objects.js';
import { LayoutError } from '../../support/errors.js';
import { warn } from '../checks.js';
import { datumLengthOf, formatOf, present, printsText, reportFinding } from '../emit.js';
import { readText } from '../input.js';
import {
  addExamples,
  addOutputOptions,
  addTargetOptions,
  type CommonOptions,
  chosenBits,
  limitsOf,
  parseCount,
  parseSize,
  raisedLimits,
  repeated,
  targetsOf,
} from '../options.js';
import { progressBar } from '../progress.js';

type Options = CommonOptions & Record<string, unknown>;

const DOCUMENT_FORMATS = ['text', 'json', 'markdown', 'html'];
const OBJECT_FORMATS = ['svg', 'dot'];
const OWN_FORMATS = QUESTIONS.flatMap(({ draws = [] }) => draws);

function askedIn(flags: Options): QuestionOptions {
  const values = QUESTION_OPTIONS.map((option) => {
    const typed = flags[option.name];
    const parse = option.kind === 'count' ? parseCount : option.kind === 'size' ? parseSize : undefined;
    return [option.name, parse && typeof typed === 'string' ? parse(flagOf(option), typed) : typed];
  });
  return Object.fromEntries(values);
}

function checkFormat(asked: QuestionOptions, format: string): void {
  const { document, draws = [], failures } = chooseQuestion(asked, format).question;
  const canFail = failures !== undefined || asked.atMost !== undefined;
  const formats = [...DOCUMENT_FORMATS, ...(document ? draws : OBJECT_FORMATS), ...(canFail ? ['junit'] : [])];
  if (formats.includes(format)) return;
  const reason = OBJECT_FORMATS.includes(format)
    ? `only one object can be drawn as ${format}`
    : format === 'junit'
      ? 'junit is for a question that can fail, as with --at-most'
      : `${format} shows the whole heap`;
  throw new LayoutError(`${reason}; for this question choose from: ${[...new Set(formats)].join(', ')}`);
}

async function presentAnswers(path: string, options: Options, answers: readonly Answer[]): Promise<void> {
  await present(
    options,
    answers[0].document === undefined
      ? { kind: 'objects', reports: answers.map(({ report }) => report as ObjectsReport) }
      : { kind: 'answers', source: path, answers },
  );
  for (const { warnings, failures } of answers) {
    for (const warning of warnings) warn(warning);
    // A failure with details is spelt out in the report.
    for (const { text, details } of failures) reportFinding(details && printsText(options) ? undefined : text);
  }
}

async function run(path: string, reference: string | undefined, flags: Options): Promise<void> {
  if (path === '-') throw new LayoutError('a core cannot come from standard input: save it to a file');
  if (flags.collector !== undefined && (reference === undefined || flags.scheme === undefined))
    throw new LayoutError(
      "--collector says how to read a process dump's forwarding marks: give a reference and --scheme too",
    );
  const [options, format] = [askedIn({ ...flags, reference }), formatOf(flags)];
  checkFormat(options, format);
  const bar = await progressBar();
  const request = {
    host: nodeHost,
    progress: bar.show,
    loadTargets,
    readText: (file: string) => readText(file, limitsOf(flags)).text,
    options,
    format,
    all: flags.all,
    targets: flags.scheme === undefined ? [] : await targetsOf(flags),
    bits: chosenBits(flags),
    limits: raisedLimits(flags),
    datumLength: datumLengthOf(flags),
  };
  const { damage } = await inspect(path, request, (answers) => {
    bar.clear();
    return presentAnswers(path, flags, answers);
  }).finally(bar.clear);
  if (damage !== undefined) throw new LayoutError(damage);
}

export function define(command: Command): void {
  command
    .description('count the objects in a core or a process dump, and find who holds them')
    .argument('<file>', "a Lisp's saved image, a Linux process dump, or with --scheme a pasted dump")
    .action(run);
  for (const option of QUESTION_OPTIONS) {
    const { name, kind, value, help, isArgument } = option;
    const flag = kind === 'switch' ? flagOf(option) : `${flagOf(option)} <${value}>`;
    if (isArgument) command.argument(`[${name}]`, help);
    else if (kind === 'list') command.option(flag, `${help}; may be repeated`, repeated);
    else command.option(flag, help);
  }
  addOutputOptions(addTargetOptions(command, "the core's own"), [
    ...new Set([...DOCUMENT_FORMATS, ...OBJECT_FORMATS, ...OWN_FORMATS, 'junit']),
  ]);
  addExamples(command, [
    'inspect /usr/lib/sbcl/sbcl.core',
    'inspect core.1234 --retained',
    'inspect app.core --why session',
    'inspect new.core --against old.core --at-most 1m',
    'inspect app.core -o heap.html',
    `inspect app.core --symbol '*features*'`,
    'inspect core.1234 0x7f3220ef4820 --scheme chicken',
  ]);
}
