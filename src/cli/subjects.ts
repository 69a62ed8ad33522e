/** The flags and arguments that make a subject. */
import type { Command } from 'commander';
import type { ObjectsRequest } from '../api/objects.js';
import { datumSubject, type Subject, textSubject, typeSubject } from '../api/subjects.js';
import { HASH_TESTS } from '../datum/datum.js';
import { findSubjectType, VALUE_FLAG_NAMES, VALUE_FLAGS, type ValueFlag } from '../encode/subject-types.js';
import { LayoutError } from '../support/errors.js';
import { fileIdentity, warn } from './checks.js';
import { datumLengthOf } from './emit.js';
import { readText } from './input.js';
import { type CommonOptions, limitsOf } from './options.js';

export interface SubjectOptions extends CommonOptions, Partial<Record<ValueFlag, string>> {
  readonly file?: string;
  /** False for `--no-init`. */
  readonly init?: boolean;
}

export function addSubjectOptions(command: Command): Command {
  return command
    .option('--fill <datum>', 'what every slot holds (default: 0)')
    .option('--each <datum>', 'put a new copy of this in every slot')
    .option('--no-init', 'leave the slots as the allocator found them')
    .option('--fill-pointer <n>', "an array's fill pointer")
    .option('--element-type <type>', 'what a vector, array or string holds, such as double-float')
    .option('--length <n>', "a string's length, in place of its text")
    .option('--test <test>', `a hash table's test: ${HASH_TESTS.join(', ')} (default: eql)`);
}

/** The first flag that was given of those that go with `TYPE ARG…`. */
export function typeFlagIn(options: SubjectOptions): string | undefined {
  const name = VALUE_FLAG_NAMES.find((each) => options[each] !== undefined);
  return name === undefined ? (options.init === false ? '--no-init' : undefined) : VALUE_FLAGS[name];
}

function adviceOn(args: readonly string[]): string {
  const type = args.find((arg) => findSubjectType(arg) !== undefined);
  if (type === undefined || /^[#('"]/.test(args[0])) return 'quote it so that the shell passes it whole';
  return `a type comes before its arguments, as in layout alloc ${[type, ...args.filter((arg) => arg !== type)].join(' ')}`;
}

export function withCautionShown(subject: Subject): Subject {
  if (subject.caution !== undefined) warn(subject.caution);
  return subject;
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
    return withCautionShown(typeSubject(first, rest, { ...options, noInit: options.init === false }, limits));
  }
  if (file === undefined && /^[^#("']*[./]/.test(first) && fileIdentity(first) !== undefined)
    throw new LayoutError(`${first} is a file: read it with -f ${first}, or write |${first}| for the symbol`);
  if (rest.length > 0) throw new LayoutError(`one datum is wanted, not ${args.length} arguments: ${adviceOn(args)}`);
  if (typeFlagIn(options)) throw new LayoutError(`${typeFlagIn(options)} goes with a type, not with a datum`);
  if (file === undefined) return datumSubject(first, limits);
  const { name, text } = readText(file, limits);
  return textSubject(text, name, limits);
}

export function objectsRequestOf(options: CommonOptions): ObjectsRequest {
  return { limits: limitsOf(options), datumLength: datumLengthOf(options) };
}
