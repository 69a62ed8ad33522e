/** What a command is asked about: `TYPE ARG…`, one datum, or the data in a text. */

import { readEach, readOne } from '../datum/reader.js';
import { parseSubject } from '../encode/subject.js';
import {
  cautionOn,
  findSubjectType,
  VALUE_FLAG_NAMES,
  VALUE_FLAGS,
  type ValueFlag,
  valueFlagOf,
  wordsOf,
} from '../encode/subject-types.js';
import type { Model } from '../model/model.js';
import type { Value } from '../model/value.js';
import { headingOf, type Refusal } from '../report/common.js';
import type { TypedAs } from '../report/objects.js';
import { LayoutError, Unrepresentable } from '../support/errors.js';
import type { Limits } from '../support/limits.js';
import type { Target } from '../targets/target.js';

export interface Subject {
  /** As it was typed, or the name of its text. */
  readonly text: string;
  /** The flags that go with its type, as they were typed. */
  readonly flags?: readonly string[];
  /** Missing if it came from a file. */
  readonly typed?: TypedAs;
  /** The whole text, if it may hold many data. */
  readonly contents?: { readonly text: string; readonly source?: string };
  /** A sentence, if it was likely meant otherwise than it is read. */
  readonly caution?: string;
  /** Each scheme reads it in its own dialect. */
  values(model: Model): Iterable<Value>;
}

/** What may follow `TYPE ARG…`, as it was typed. */
export type TypeFlags = Partial<Record<ValueFlag, string | number>> & { readonly noInit?: boolean };

export function typeSubject(type: string, args: readonly string[], flags: TypeFlags, limits: Limits): Subject {
  const named = VALUE_FLAG_NAMES.filter((name) => flags[name] !== undefined);
  const values = Object.fromEntries(named.map((name) => [name, { text: String(flags[name]) }]));
  const options = { ...values, noInit: flags.noInit, limits };
  const given = args.map((text) => ({ text }));
  return {
    text: [type, ...args].join(' '),
    flags: named.map((name) => `${VALUE_FLAGS[name]} ${flags[name]}`),
    typed: {
      type,
      args,
      flags: {
        ...Object.fromEntries(named.map((name) => [name, values[name].text])),
        ...(flags.noInit && { noInit: true }),
      },
    },
    caution: cautionOn(type, args),
    values: ({ scheme }) => [parseSubject(type, given, scheme.dialect, options)],
  };
}

/** A subject that is one text: `TYPE ARG…` with its flags, or else a datum. */
export function writtenSubject(line: string, limits: Limits): Subject {
  const [type = '', ...words] = wordsOf(line);
  if (words.length === 0 ? findSubjectType(type) === undefined : !/^[a-z][\w-]*$/i.test(type))
    return datumSubject(line, limits);
  const args: string[] = [];
  const flags: Partial<Record<ValueFlag, string>> = {};
  for (let i = 0; i < words.length; i++) {
    const [, word = words[i], attached] = /^(--[^=]+)=(.*)/s.exec(words[i]) ?? [];
    const flag = valueFlagOf(word);
    if (flag !== undefined) flags[flag] = attached ?? words[++i];
    else if (!word.startsWith('--')) args.push(word);
    else if (word !== '--no-init') throw new LayoutError(`${word} is no flag of a subject, in '${line}'`);
    if (flag !== undefined && flags[flag] === undefined) throw new LayoutError(`${word} wants a value, in '${line}'`);
  }
  return typeSubject(type, args, { ...flags, noInit: words.includes('--no-init') }, limits);
}

export function datumSubject(text: string, limits: Limits): Subject {
  return { text, typed: { datum: text }, values: ({ scheme }) => [readOne(text, scheme.dialect, { limits })] };
}

/** All the data in a text. `source` is what messages call it. */
export function textSubject(text: string, source: string | undefined, limits: Limits): Subject {
  return {
    text: source ?? 'the text',
    contents: { text, source },
    values: ({ scheme }) => readEach(text, scheme.dialect, { limits, source }),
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

/** The result, or a refusal if the target cannot hold the subject. */
export function orRefusal<Result>(target: Target, work: () => Result): Result | Refusal {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof Unrepresentable)) throw error;
    return { ...headingOf(target.model), error: error.message };
  }
}

/** One result for each target. One that cannot hold the subject gets a refusal, unless none of them can. */
export function onEachTarget<Result>(
  targets: readonly Target[],
  work: (target: Target) => Result,
): (Result | Refusal)[] {
  let isHeld = false;
  const results = targets.map((target) =>
    orRefusal(target, () => {
      const result = work(target);
      isHeld = true;
      return result;
    }),
  );
  if (!isHeld) throw new Unrepresentable((results[0] as Refusal).error);
  return results;
}
