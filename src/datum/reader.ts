import type { Datum } from './datum.js';
import type { Dialect } from './dialect.js';
import { Parser } from './parser.js';
import { type ReadOptions, Scanner } from './scanner.js';

export type { ReadOptions };

/** Reads each top-level datum only when it is asked for, so a large file need not be held as data all at once. */
export function* readEach(text: string, dialect: Dialect, options?: ReadOptions): Iterable<Datum> {
  const parser = new Parser(new Scanner(text, dialect, options));
  for (let datum = parser.next(); datum !== undefined; datum = parser.next()) yield datum;
}

export function readAll(text: string, dialect: Dialect, options?: ReadOptions): Datum[] {
  return [...readEach(text, dialect, options)];
}

export function readOne(text: string, dialect: Dialect, options?: ReadOptions): Datum {
  const scanner = new Scanner(text, dialect, options);
  const parser = new Parser(scanner);
  const datum = parser.next() ?? scanner.fail('expected a datum, such as (1 2 3), but found none', text.length);
  const bracketed = text[parser.start] === '[' && !dialect.brackets.includes('[');
  if (parser.next() === undefined) return datum;
  const advice = bracketed ? 'brackets do not make a list in this dialect' : 'put them in a list';
  return scanner.fail(`expected one datum, but a second starts here: ${advice}`, parser.start);
}
