/** Every question of `inspect`. Its flags, the library's options and their conflicts all follow from this list. */

import { LayoutError } from '../support/errors.js';
import { census } from './census.js';
import { check } from './check.js';
import { duplicates } from './duplicates.js';
import { estimate } from './estimate.js';
import { growth } from './growth.js';
import { holders } from './holders.js';
import { object, symbol } from './object.js';
import { packages } from './packages.js';
import { path } from './path.js';
import type { OptionKind, OptionValues, Question, QuestionOption } from './question.js';
import { retained } from './retained.js';
import { waste } from './waste.js';
import { without } from './without.js';

const LIST = [
  census,
  check,
  object,
  retained,
  path,
  holders,
  without,
  packages,
  waste,
  growth,
  symbol,
  duplicates,
  estimate,
] as const;

/** The options that ask nothing, and change an answer. */
const MODIFIERS = [
  { name: 'largest', kind: 'count', value: 'count', help: 'how many objects, holders or paths to list' },
  {
    name: 'atMost',
    kind: 'size',
    value: 'size',
    help: 'exit 1 if the heap holds more; with --against, if it grew by more',
  },
] as const;

type Listed = (typeof LIST)[number];
type AnyOption = NonNullable<Listed['option']> | (typeof MODIFIERS)[number];

export type QuestionOptions = { readonly [Each in AnyOption as Each['name']]?: OptionValues[Each['kind']] };
export type QuestionReport = Exclude<ReturnType<Listed['answer']>, unknown[]>;

export const QUESTIONS: readonly Question[] = LIST;
export const QUESTION_OPTIONS: readonly QuestionOption[] = [
  ...new Set(QUESTIONS.flatMap(({ option }) => option ?? [])),
  ...MODIFIERS,
];

export function flagOf({ name, isArgument }: QuestionOption): string {
  return isArgument ? `a ${name}` : `--${name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
}

/** The one question that the options ask, and its option's value. */
export function chooseQuestion(
  options: QuestionOptions,
  format = 'json',
): { question: Question; value: OptionValues[OptionKind] } {
  const valueFor = (option?: QuestionOption) =>
    (options as Record<string, OptionValues[OptionKind]>)[option?.name ?? ''];
  const given = QUESTION_OPTIONS.filter((option) => (valueFor(option) ?? false) !== false);
  const named = QUESTIONS.filter(
    ({ option, accepts }) => option && given.includes(option) && (accepts?.(valueFor(option)) ?? true),
  );
  const strayFor = ({ option, takes = [], budget }: Question): QuestionOption | undefined =>
    given.find((each) => each !== option && !takes.includes(each.name) && !(budget && each.name === 'atMost'));
  const question: Question =
    named.find((each) => strayFor(each) === undefined) ??
    named.at(0) ??
    QUESTIONS.find(({ draws }) => draws?.includes(format)) ??
    census;
  const stray = strayFor(question);
  if (stray !== undefined)
    throw new LayoutError(
      `${question.option ? flagOf(question.option) : 'the census'} and ${flagOf(stray)} cannot be used together`,
    );
  return { question, value: valueFor(question.option) };
}
