import { basename } from 'node:path';
import type { Command } from 'commander';
import { builtInSchemes } from '../../api/registry.js';
import type { Datum } from '../../datum/datum.js';
import type { Model } from '../../model/model.js';
import { DEFAULT_SECONDS, splitCommand } from '../../probe/runtime.js';
import { datumSample, fixedSamples, randomSamples } from '../../probe/samples.js';
import { type Sample, verify } from '../../probe/verify.js';
import { headingOf, isRefusal, type Refusal } from '../../report/common.js';
import { type VerifyReport, verifyReport } from '../../report/verify.js';
import { isLayoutError, LayoutError } from '../../support/errors.js';
import { checkLimit } from '../../support/limits.js';
import type { Target } from '../../targets/target.js';
import { verifyText } from '../../view/text/verify.js';
import { emit, reportFinding } from '../emit.js';
import { addExamples, addOutputOptions, addTargetOptions, limitsOf, parseCount, targetsOf } from '../options.js';
import { progressBar } from '../progress.js';
import { addSubjectOptions, type SubjectOptions, subjectOf } from '../subjects.js';

interface Options extends SubjectOptions {
  readonly alloc?: boolean;
  readonly random?: string;
  readonly seed?: string;
  readonly runtime?: string;
  readonly timeout?: string;
}

const DEFAULT_SEED = 1;
/** A timer cannot wait longer than 2^31 ms. */
const MOST_SECONDS = 2_000_000;

function seedOf({ random, seed }: Options): number | undefined {
  if (random === undefined && seed !== undefined) throw new LayoutError('--seed goes with --random N');
  if (seed === undefined) return random === undefined ? undefined : DEFAULT_SEED;
  if (!Number.isSafeInteger(parseCount('--seed', seed)))
    throw new LayoutError(`--seed must be below 2^53, not ${seed}`);
  return Number(seed);
}

function samplesOf(args: readonly string[], options: Options): (model: Model) => Iterable<Sample> {
  const count = options.random === undefined ? 0 : parseCount('--random', options.random, 1);
  checkLimit('repeat', count, limitsOf(options), `--random ${options.random} is too many`);
  const isSingle = options.alloc || options.file !== undefined;
  const subjects = (isSingle ? [args] : args.map((arg) => [arg])).map((words) =>
    subjectOf(words, options, options.alloc ? 'type' : 'datum'),
  );
  return function* (model) {
    if (subjects.length === 0 && count === 0) yield* fixedSamples(model);
    for (const subject of subjects) {
      for (const value of subject.values(model))
        yield options.alloc && !options.file
          ? { value, label: () => subject.text }
          : datumSample(value as Datum, model);
    }
    yield* randomSamples(model, count, seedOf(options) ?? DEFAULT_SEED);
  };
}

/** The scheme whose runtime a command line seems to name, so that `--runtime sbcl32` needs no `--scheme`. */
async function schemeRunBy(command: string): Promise<string | undefined> {
  const names = splitCommand(command).map((word) => basename(word));
  for (const { name, probe } of builtInSchemes) {
    const commands = (await probe?.())?.commands ?? [];
    if (commands.some((usual) => names.some((given) => given.startsWith(usual)))) return name;
  }
  return undefined;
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
  const { runtime: command, timeout } = options;
  const seconds = timeout === undefined ? undefined : Math.min(MOST_SECONDS, parseCount('--timeout', timeout, 1));
  const [samples, seed, limits] = [samplesOf(args, options), seedOf(options), limitsOf(options)];
  const targets = await targetsOf(options, command === undefined ? undefined : await schemeRunBy(command));
  if (command !== undefined && new Set(targets.map(({ definition }) => definition.name)).size > 1)
    throw new LayoutError('--runtime names one runtime, so --scheme must name one scheme');
  const reports: (VerifyReport | Refusal)[] = [];
  const problems: string[] = [];
  const bar = await progressBar();
  for (const target of targets) {
    // Only random data are counted beforehand.
    const progress = (done: number): void =>
      options.random === undefined ? undefined : bar.show(`asking ${target.label}`, done, Number(options.random));
    try {
      const keepBits = hasChosenBits(target, options);
      reports.push(verifyReport(await verify(target, samples, { command, seconds, limits, keepBits, progress }), seed));
    } catch (error) {
      if (!isLayoutError(error) || targets.length === 1) throw error;
      reports.push({ ...headingOf(target.model), error: error.message });
      problems.push(`${target.label}: ${error.message}`);
    } finally {
      bar.clear();
    }
  }
  await emit(options, { json: () => reports, text: (style) => verifyText(style, reports) });
  if (problems.length > 0) throw new LayoutError(problems.join('\nlayout: '));
  const verdicts = reports.filter((report): report is VerifyReport => !isRefusal(report));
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
