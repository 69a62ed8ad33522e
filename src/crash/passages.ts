/** Finds the few parts of a long log that may hold a crash. */

export interface Line {
  readonly text: string;
  /** In the log, from 1. */
  readonly number: number;
}

/** In characters around a sign. A table has a sign at each end, so these need only span a wrapped, prefixed one. */
const REACH = { before: 4000, after: 8000 };
const SHORT_TEXT = 20_000;
/** Colours and cursor movements, also as JSON, rsyslog and `cat -v` spell their escape. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what is removed
const TERMINAL_CODE = /(?:\x1b|\\u001[bB]|\\x1[bB]|[\\#]033|\^\[|␛)(?:\[[\d;?]{0,40}[A-Za-z]|\(B)/g;

/** The text as a terminal would show it, with plain spaces and line ends. */
export function visibleText(text: string): string {
  return text
    .replace(TERMINAL_CODE, '')
    .replace(/\r\r?\n?/g, '\n')
    .replaceAll('\0', '')
    .replaceAll('\u00a0', ' ');
}

export function everyMatch(text: string, pattern: RegExp): IterableIterator<RegExpExecArray> {
  return text.matchAll(new RegExp(pattern, `${pattern.flags.replace('g', '')}g`));
}

/** Gives the line of each of a rising series of places, in one pass over the text. */
export function lineCounter(text: string): (at: number) => number {
  let [line, end] = [1, text.indexOf('\n')];
  return (at) => {
    for (; end >= 0 && end < at; end = text.indexOf('\n', end + 1)) line++;
    return line;
  };
}

/** A short text is read whole, since wrapping may have broken its only sign. */
export function mayHold(text: string, signs: RegExp): boolean {
  return text.length <= SHORT_TEXT || signs.test(text);
}

/** The lines around each run of signs. */
export function* passagesOf(text: string, signs: RegExp): Generator<Line[]> {
  const lineAt = lineCounter(text);
  const passage = (start: number, end: number): Line[] => {
    const first = lineAt(start);
    const lines: Line[] = [];
    for (const [index, line] of text.slice(start, end).split('\n').entries())
      if (line !== '' || lines.at(-1)?.text !== '') lines.push({ text: line, number: first + index });
    return lines;
  };
  let [start, end] = text.length <= SHORT_TEXT ? [0, text.length] : [-1, -1];
  for (const { index } of everyMatch(text, signs)) {
    const from = Math.max(0, index - REACH.before);
    if (from > end) {
      if (start >= 0) yield passage(start, end);
      start = from;
    }
    end = Math.max(end, index + REACH.after);
  }
  if (start >= 0) yield passage(start, end);
}
