/** Undoes what logs, mail and trackers do to a program's output. It knows no runtime. */
import { messagesInRecords } from './log-records.js';
import type { Line } from './passages.js';

const TIME = String.raw`\d\d:\d\d:\d\d(?:[.,]\d{1,9})?(?:Z| ?[+-]\d\d:?\d\d| UTC)?`;
const STAMP = String.raw`(?:\d{4}[-/]\d\d[-/]\d\d[T ]|(?:[A-Z][a-z]{2} )?[A-Z][a-z]{2} {1,2}\d\d? )?${TIME}`;
const QUOTE = /^ {0,8}(?:(?:>|&gt;) ?){1,20}/;
const KNOWN_PREFIX = new RegExp(
  `^ {0,8}(?:${[
    // syslog and the journal, then Kubernetes, then a bare time, which may follow a CI job and its step.
    String.raw`${STAMP} \S{1,64} [\w./@-]{1,64}(?:\[\d+\])?:(?<!\d:)(?= |$)`,
    `${STAMP} std(?:out|err) [FP]`,
    String.raw`(?:[^\t]{1,80}\t){0,2}(?:${STAMP}|\[${STAMP}\])`,
    // GitHub's times have seven decimals, which marks the end of its prefix when the tabs are gone.
    String.raw`.{1,120}? \d{4}-\d\d-\d\dT[\d:]{8}\.\d{7}Z`,
    // Docker Compose, BuildKit, the kernel's clock, and a comment in Lisp.
    String.raw`[A-Za-z][\w.-]{0,63} {1,40}\|`,
    String.raw`#\d+ \d+\.\d+`,
    String.raw`\[ *\d+\.\d+\]`,
    ';{1,4}(?= |$)',
  ].join('|')}) ?`,
);
const MOST = { stackedPrefixes: 4, prefixLength: 200, learntPrefixes: 8, widths: 2 };
const WRAP_WIDTHS = { least: 40, most: 200 };

/** Some loggers put a whole message on one line. */
function unescaped({ text, number }: Line): Line[] {
  const parts = text.split(/(?:\\r)?\\n|#012/);
  if (parts.length < 3) return [{ text, number }];
  return parts.map((part) => ({ text: part.replaceAll('\\t', '\t').replace(/\\(["\\])/g, '$1'), number }));
}

/** A pattern for a prefix, whatever the numbers in it. */
function shapeOf(prefix: string): string {
  const parts = prefix.trim().match(/\d+|\s+|./g) ?? [];
  const shapes = parts.map((part) =>
    /\d/.test(part) ? '\\d{1,20}' : /\s/.test(part) ? '\\s{1,80}' : part.replace(/[\\^$.*+?()[\]{}|]/, '\\$&'),
  );
  return `^\\s{0,80}${shapes.join('')}\\s?`;
}

/** What stands before a runtime's message, and starts most of the lines after it too, is a prefix. */
function learntPrefixes(lines: readonly Line[], signs: RegExp): RegExp[] {
  const learnt: RegExp[] = [];
  for (const [index, { text }] of lines.entries()) {
    const at = text.search(signs);
    if (at <= 0 || at > MOST.prefixLength || learnt.some((prefix) => prefix.test(text))) continue;
    // Only whole words are a prefix, and a sign may be the end of one.
    const prefix = text.slice(0, at).replace(/[\w*-]+$/, '');
    if (prefix.trim() === '') continue;
    const pattern = new RegExp(shapeOf(prefix));
    if (lines.slice(index + 1, index + 7).filter((line) => pattern.test(line.text)).length >= 2) learnt.push(pattern);
    if (learnt.length === MOST.learntPrefixes) break;
  }
  return learnt;
}

function withoutKnownPrefixes(text: string): string {
  let rest = text;
  for (let round = 0; round < MOST.stackedPrefixes; round++) {
    const shorter = rest.replace(KNOWN_PREFIX, '').replace(QUOTE, '');
    if (shorter.length === rest.length) break;
    rest = shorter;
  }
  return rest;
}

function changed(lines: readonly Line[], change: (text: string) => string): Line[] {
  return lines.map(({ text, number }) => ({ text: change(text), number }));
}

/** The lines without the prefixes that are known, and then without those that are learnt too, if there are any. */
function withoutPrefixes(lines: readonly Line[], signs: RegExp): Line[][] {
  const known = changed(lines, withoutKnownPrefixes);
  const learnt = learntPrefixes(known, signs);
  const strip = (text: string): string => {
    const prefix = learnt.find((pattern) => pattern.test(text));
    return prefix === undefined ? text : text.replace(prefix, '');
  };
  return learnt.length === 0 ? [known] : [known, changed(known, strip)];
}

/** The widths at which a terminal may have cut the lines, with no regard for words. */
function cutWidths(lines: readonly Line[]): number[] {
  const counts = new Map<number, number>();
  for (let index = 0; index + 1 < lines.length; index++) {
    const [{ text }, next] = [lines[index], lines[index + 1].text];
    const { length } = text;
    if (length < WRAP_WIDTHS.least || length > WRAP_WIDTHS.most || next.length > length) continue;
    if (/\S/.test(text[length - 1]) && /^\S/.test(next)) counts.set(length, (counts.get(length) ?? 0) + 1);
  }
  const commonest = [...counts].sort((a, b) => b[1] - a[1]).map(([width]) => width);
  return counts.size === 0 ? [] : [...new Set([...commonest.slice(0, MOST.widths), Math.max(...commonest)])];
}

function rejoined(lines: readonly Line[], width: number): Line[] {
  const joined: Line[] = [];
  for (const [index, line] of lines.entries()) {
    const last = joined[joined.length - 1];
    const continues = lines[index - 1]?.text.length === width && line.text.length <= width;
    // A line that just fills the width may be whole, and a prefix on the next one shows that it is.
    if (continues && !KNOWN_PREFIX.test(line.text))
      joined[joined.length - 1] = { ...last, text: last.text + line.text };
    else joined.push(line);
  }
  return joined;
}

/**
 * Each way in which a passage may be cleaned, the plainest first. The text cannot show whether its lines were cut
 * before they got their prefixes, after, or at all. Breaks between words stay, since a reader takes them for spaces.
 */
export function* cleanings(passage: readonly Line[], signs: RegExp): Generator<readonly Line[]> {
  const messages = messagesInRecords(passage, signs);
  if (messages !== undefined) yield* plainCleanings(messages, signs);
  yield* plainCleanings(passage, signs);
}

/** The text without the records or prefixes of a log, if each line that has a sign stands in one. */
export function withoutLogging(text: string, signs: RegExp): string {
  const lines = text.split('\n').map((line, index) => ({ text: line, number: index + 1 }));
  const messages = messagesInRecords(lines, signs) ?? lines;
  const signed = messages.filter((line) => signs.test(line.text));
  const isPrefixed = signed.length > 0 && signed.every((line) => withoutKnownPrefixes(line.text) !== line.text);
  return messages.map((line) => (isPrefixed ? withoutKnownPrefixes(line.text) : line.text)).join('\n');
}

function* plainCleanings(passage: readonly Line[], signs: RegExp): Generator<readonly Line[]> {
  const unquoted = changed(passage.flatMap(unescaped), (text) => text.replace(QUOTE, ''));
  for (const bare of withoutPrefixes(unquoted, signs)) {
    yield bare;
    for (const width of cutWidths(bare)) yield rejoined(bare, width);
  }
  for (const width of cutWidths(unquoted)) yield* withoutPrefixes(rejoined(unquoted, width), signs);
}
