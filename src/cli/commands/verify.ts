import type { Command } from 'commander';
import { DEFAULT_SEED, schemeRunBy, verifyTargets } from '../../api/verify.js';
import { oneAfterAnother } from '../../document/sections.js';
import { launcher } from '../../node/launcher.js';
import { DEFAULT_SECONDS } from '../../probe/runtime.js';
import { isRefusal } from '../../report/common.js';
import type { VerifyReport } from '../../report/verify.js';
import { LayoutError } from '../../support/errors.js';
import type { Target } from '../../targets/target.js';
import { verifyDocument } from '../../view/documents/verify.js';
import { warnUnused } from '../checks.js';
import { present, reportFinding } from '../emit.js';
import { addExamples, addOutputOptions, addTargetOptions, limitsOf, parseCount, targetsOf } from '../options.js';
import { progressBar } from '../progress.js';
import { addSubjectOptions, type SubjectOptions, subjectOf, typeFlagIn } from '../subjects.js';

interface Options extends SubjectOptions {
  readonly alloc?: boolean;
  readonly random?: string;
  readonly seed?: string;
  readonly runtime?: string;
  readonly timeout?: string;
}

/** Whether the user chose this target's word size, rather than leaving it to the runtime. */
function hasChosenBits({ bits, definition }: Target, options: Options): boolean {
  const spellings = (options.scheme ?? '')
    .toLowerCase()
    .split(',')
    .map((spelling) => spelling.trim());
  const isOwn = (spelling: string): boolean => spellings.length === 1 || spelling.startsWith(definition.name);
  return options.bits === String(bits) || spellings.some((each) => isOwn(each) && each.endsWith(`:${bits}`));
}

async function run(args: string[], options: Options): Promise<void> {
  const count = (name: 'random' | 'seed' | 'timeout', least: number): number | undefined =>
    options[name] === undefined ? undefined : parseCount(`--${name}`, options[name], least);
  const [random, seed, timeout] = [count('random', 1), count('seed', 0), count('timeout', 1)];
  const subjects = (options.alloc || options.file !== undefined ? [args] : args.map((arg) => [arg])).map((words) =>
    subjectOf(words, options, options.alloc ? 'type' : 'datum'),
  );
  if (subjects.length === 0 && typeFlagIn(options))
    throw new LayoutError(`${typeFlagIn(options)} goes with --alloc TYPE`);
  const targets = await targetsOf(options, await schemeRunBy(launcher, options.runtime));
  warnUnused(options, ['collector'], 'the runtime is asked about words, which no collector changes');
  if (options.file !== undefined) warnUnused(options, ['alloc'], '-f reads data, not TYPE ARG…');
  const bar = await progressBar();
  const reports = await verifyTargets(launcher, targets, {
    subjects: subjects.map(({ text, values }) => ({
      values,
      label: options.alloc && !options.file ? text : undefined,
    })),
    random,
    seed,
    timeout,
    runtime: options.runtime,
    limits: limitsOf(options),
    keepsBits: (target) => hasChosenBits(target, options),
    // Only random data are counted beforehand.
    progress: ({ label }, done) => random && bar.show(`asking ${label}`, done, random),
  }).finally(bar.clear);
  // A target that could not be checked is left out of the text: its error goes to standard error.
  const verdicts = reports.filter((report): report is VerifyReport => !isRefusal(report));
  const document = (all: boolean) => oneAfterAnother(verdicts, (report) => verifyDocument(report, all));
  await present(options, { kind: 'document', reports, document });
  const problems = reports.flatMap((report, i) => (isRefusal(report) ? `${targets[i].label}: ${report.error}` : []));
  if (problems.length > 0) throw new LayoutError(problems.join('\nlayout: '));
  if (verdicts.every(({ checked }) => checked === 0)) throw new LayoutError('no datum could be checked');
  if (verdicts.some(({ differing }) => differing > 0)) reportFinding();
}

export function define(command: Command): void {
  command
    .description('compare the model with the runtime installed on this machine')
    .argument('[datum...]', 'the data to check (default: a set that covers each type)')
    .option('-f, --file <file>', 'check all the data in a file, or - for standard input')
    .option('--alloc', 'the arguments are TYPE ARG…, as for alloc')
    .option('--random <n>', 'check this many random data')
    .option('--seed <s>', `which random data (default: ${DEFAULT_SEED})`)
    .option('--runtime <command>', 'the command line that starts the runtime; no shell reads it')
    .option('--timeout <seconds>', `how long the runtime may stay silent (default: ${DEFAULT_SECONDS})`)
    .action(run);
  addOutputOptions(addSubjectOptions(addTargetOptions(command)), ['text', 'json']);
  addExamples(command, [
    'verify --scheme all',
    `verify '(1 "two" #(3.5 x))' --scheme chicken`,
    'verify --random 2000 --seed 7 --scheme sbcl',
    'verify --alloc closure 2 --scheme sbcl --runtime /opt/sbcl/bin/sbcl',
  ]);
}
