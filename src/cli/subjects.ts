/** What a command is asked about: `TYPE ARG…`, one datum, or the data in a file. */
import type { Command } from 'commander';
import { readEach, readOne } from '../datum/reader.js';
import { parseSubject } from '../encode/subject.js';
import { findSubjectType } from '../encode/subject-types.js';
import type { Model } from '../model/model.js';
import type { Value } from '../model/value.js';
import { headingOf, type Refusal } from '../report/common.js';
import { type ObjectsReport, objectsReport } from '../report/objects.js';
import { LayoutError, Unrepresentable } from '../support/errors.js';
import type { Target } from '../targets/target.js';
import { fileIdentity } from './checks.js';
import { datumLengthOf } from './emit.js';
import { readText } from './input.js';
import { type CommonOptions, limitsOf } from './options.js';

export interface SubjectOptions extends CommonOptions {
  readonly file?: string;
  readonly fill?: string;
  /** False for `--no-init`. */
  readonly init?: boolean;
  readonly fillPointer?: string;
}

export interface Subject {
  /** As it was typed, or the file's name. */
  readonly text: string;
  /** What the file holds, if it is one. */
  readonly contents?: string;
  /** Each scheme reads it in its own dialect. */
  values(model: Model): Iterable<Value>;
}

export function addSubjectOptions(command: Command): Command {
  return command
    .option('--fill <datum>', 'what every slot holds (default: 0)')
    .option('--no-init', 'leave the slots as the allocator found them')
    .option('--fill-pointer <n>', "an array's fill pointer");
}

function adviceOn(args: readonly string[]): string {
  const type = args.find((arg) => findSubjectType(arg) !== undefined);
  if (type === undefined || /^[#('"]/.test(args[0])) return 'quote it so that the shell passes it whole';
  return `a type comes before its arguments, as in layout alloc ${[type, ...args.filter((arg) => arg !== type)].join(' ')}`;
}

/** `reading` says what a lone word is when it could be either a type or a symbol. */
export function subjectOf(
  args: readonly string[],
  options: SubjectOptions,
  reading: 'type' | 'datum' | 'either' = 'either',
): Subject {
  const limits = limitsOf(options);
  const file = options.file ?? (args.length === 1 && args[0] === '-' ? '-' : undefined);
  const [first, ...rest] = args;
  if (options.file !== undefined && args.length > 0)
    throw new LayoutError('give either a subject or -f FILE, not both');
  if (file === undefined && first === undefined)
    throw new LayoutError(
      `give ${reading === 'datum' ? "a datum, such as '(1 2)'," : "a subject, such as vector 3 or '(1 2)',"} or -f FILE`,
    );
  const isName = file === undefined && /^[a-z][\w-]*$/i.test(first);
  if (
    isName &&
    reading !== 'datum' &&
    (reading === 'type' || rest.length > 0 || findSubjectType(first) !== undefined)
  ) {
    const argument = (text: string | undefined): { text: string } | undefined =>
      text === undefined ? undefined : { text };
    const flags = {
      fill: argument(options.fill),
      fillPointer: argument(options.fillPointer),
      noInit: options.init === false,
      limits,
    };
    return {
      text: args.join(' '),
      values: (model) => [
        parseSubject(
          first,
          rest.map((text) => ({ text })),
          model.scheme.dialect,
          flags,
        ),
      ],
    };
  }
  if (file === undefined && /^[^#("']*[./]/.test(first) && fileIdentity(first) !== undefined)
    throw new LayoutError(`${first} is a file: read it with -f ${first}, or write |${first}| for the symbol`);
  if (rest.length > 0) throw new LayoutError(`one datum is wanted, not ${args.length} arguments: ${adviceOn(args)}`);
  if (options.fill !== undefined || options.fillPointer !== undefined || options.init === false)
    throw new LayoutError('--fill, --no-init and --fill-pointer go with a type, not with a datum');
  if (file === undefined) return { text: first, values: (model) => [readOne(first, model.scheme.dialect, { limits })] };
  const { name, text } = readText(file, limits);
  return {
    text: name,
    contents: text,
    values: (model) => readEach(text, model.scheme.dialect, { limits, source: name }),
  };
}

export function onlyValue(subject: Subject, model: Model): Value {
  const [first, second] = subject.values(model);
  if (first === undefined || second !== undefined)
    throw new LayoutError(
      `${subject.text} must hold one datum, and it holds ${first === undefined ? 'none' : 'several'}`,
    );
  return first;
}

/** One result for each target. One that cannot hold the subject gets a refusal, unless none of them can. */
export function onEachTarget<Result>(
  targets: readonly Target[],
  work: (target: Target) => Result,
): (Result | Refusal)[] {
  const refusals: Unrepresentable[] = [];
  const results = targets.map((target) => {
    try {
      return work(target);
    } catch (error) {
      if (!(error instanceof Unrepresentable)) throw error;
      refusals.push(error);
      return { ...headingOf(target.model), error: error.message };
    }
  });
  if (refusals.length === targets.length) throw refusals[0];
  return results;
}

/** Makes a value in a fresh process and reports all that it reaches. */
export function layoutOf(target: Target, value: Value, options: CommonOptions): ObjectsReport {
  const machine = target.machine({ collects: 'never', limits: limitsOf(options) });
  const root = machine.memory.word(machine.allocate(value));
  return objectsReport(target.model, machine.memory, root, { datumLength: datumLengthOf(options) });
}
