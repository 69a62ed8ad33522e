import type { Dialect } from './dialect.js';

/** Longer marks come before those that they start with. */
const ABBREVIATIONS = [
  ["'", 'quote'],
  ['`', 'quasiquote'],
  [',@', 'unquote-splicing'],
  [',', 'unquote'],
  ["#'", 'syntax'],
  ['#`', 'quasisyntax'],
  ['#,@', 'unsyntax-splicing'],
  ['#,', 'unsyntax'],
] as const;

/** The mark at `at`, and the name of the symbol that it stands for. */
export function abbreviationAt(text: string, at: number, dialect: Dialect): readonly [string, string] | undefined {
  if (dialect.family === 'lisp') {
    if (text.startsWith("#'", at)) return ["#'", 'function'];
    if (text.startsWith(',.', at)) return [',.', 'unquote-splicing'];
  }
  return ABBREVIATIONS.find(([mark]) => text.startsWith(mark, at));
}

export function abbreviationOf(name: string): string | undefined {
  return ABBREVIATIONS.find((entry) => entry[1] === name)?.[0];
}
