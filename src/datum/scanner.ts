import { type Position, SourceError } from '../support/errors.js';
import { defaultLimits, type Limits, limitHint } from '../support/limits.js';
import type { Datum } from './datum.js';
import type { Dialect } from './dialect.js';
import { hexEscape, replaceUnprintable } from './unprintable.js';

export interface ReadOptions {
  /** The file's name, for messages. */
  readonly source?: string;
  readonly limits?: Limits;
  /** Gives each list, symbol and constant a node of its own, with its `position` and `spelling`. */
  readonly positions?: boolean;
  /** Is handed the strings and compound items of a long list or vector as they are read; 0 takes their places. */
  consume?(item: Datum): void;
}

/** The classes of characters. Those from `SPACE` up end a token. */
export const PLAIN = 0;
export const SPECIAL = 1;
export const SPACE = 2;
export const OPEN = 3;
export const CLOSE = 4;
export const PUNCTUATION = 5;

const classTables = new WeakMap<Dialect, Uint8Array>();

/** The class of each ASCII character. */
export function classesOf(dialect: Dialect): Uint8Array {
  let classes = classTables.get(dialect);
  if (classes !== undefined) return classes;
  classes = new Uint8Array(128);
  for (const char of '|\\') classes[char.charCodeAt(0)] = SPECIAL;
  for (const char of ' \t\n\v\f\r') classes[char.charCodeAt(0)] = SPACE;
  for (const char of `";',${dialect.delimiters}`) classes[char.charCodeAt(0)] = PUNCTUATION;
  const brackets = `()${dialect.brackets}`;
  for (let i = 0; i < brackets.length; i++) classes[brackets.charCodeAt(i)] = i % 2 === 0 ? OPEN : CLOSE;
  classTables.set(dialect, classes);
  return classes;
}

/** No-break space and its kin, which arrive with text pasted from a web page. */
export function isWideSpace(code: number): boolean {
  return code === 0x85 || /\s/.test(String.fromCharCode(code));
}

export function isCurlyQuote(code: number): boolean {
  return code >= 0x2018 && code <= 0x201f;
}

/** A piece of the user's text, made short and safe for a message. */
export function excerpt(text: string): string {
  return replaceUnprintable(text.length > 40 ? `${text.slice(0, 40)}…` : text, hexEscape);
}

/** A place in a text, and all that the parts of the reader share. */
export class Scanner {
  index = 0;
  /** Set inside `#ci`. */
  downcases = false;
  readonly limits: Limits;
  readonly classes: Uint8Array;
  /** The last place asked for, so that asking in order costs one pass over the text. */
  private known = { index: 0, line: 1, column: 1 };
  private impliedBytes = 0;

  constructor(
    readonly text: string,
    readonly dialect: Dialect,
    readonly options: ReadOptions = {},
  ) {
    this.limits = options.limits ?? defaultLimits;
    // A script's `x=#t` is one word in every dialect.
    this.classes = options.positions ? classesOf(dialect).with(35, PLAIN) : classesOf(dialect);
  }

  positionOf(target: number): Position {
    let { index, line, column } = target < this.known.index ? { index: 0, line: 1, column: 1 } : this.known;
    for (; index < target; index++) {
      const code = this.text.codePointAt(index) ?? 0;
      if (code > 0xffff) index++;
      if (code === 10 || (code === 13 && this.text[index + 1] !== '\n')) [line, column] = [line + 1, 1];
      else if (code !== 0xfeff) column++;
    }
    this.known = { index, line, column };
    return { line, column };
  }

  fail(reason: string, at: number): never {
    throw new SourceError(reason, this.positionOf(at), this.options.source);
  }

  refuse(limit: Parameters<typeof limitHint>[0], what: string, at: number): never {
    return this.fail(`${what}: ${limitHint(limit, this.limits)}`, at);
  }

  /** Counts memory that a few characters ask for, as `#9999(a)` and `#e1e9999` do. */
  imply(bytes: number, at: number): void {
    this.impliedBytes += bytes;
    if (this.impliedBytes > this.limits.object)
      this.refuse('object', 'this would take too many bytes to spell out', at);
  }

  endsToken(at: number): boolean {
    if (at >= this.text.length) return true;
    const code = this.text.charCodeAt(at);
    return code < 128 ? this.classes[code] >= SPACE : isWideSpace(code);
  }

  /** Takes the text from `start` to the end of the token that `from` is in, heeding no escapes. */
  word(start: number, from = start): string {
    for (this.index = from; !this.endsToken(this.index); this.index++) this.refuseCurlyQuote(this.index);
    return this.text.slice(start, this.index);
  }

  refuseCurlyQuote(at: number): void {
    const code = this.text.charCodeAt(at);
    if (!isCurlyQuote(code)) return;
    const straight = code < 0x201c ? "'" : '"';
    this.fail(`${this.text[at]} is a curly quote, as word processors make: type a straight ${straight} instead`, at);
  }

  skipLine(): void {
    const { text } = this;
    let at = this.index;
    while (at < text.length && text.charCodeAt(at) !== 10 && text.charCodeAt(at) !== 13) at++;
    this.index = at;
  }

  skipBlockComment(): void {
    const { text, index: start } = this;
    let at = start + 2;
    for (let depth = 1; depth > 0; at++) {
      if (at >= text.length) this.fail('this #| comment is never closed', start);
      const change = text.startsWith('#|', at) ? 1 : text.startsWith('|#', at) ? -1 : 0;
      depth += change;
      if (change !== 0) at++;
    }
    this.index = at;
  }
}
