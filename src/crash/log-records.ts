/** Takes a program's lines out of a log that keeps each in a record: JSON, `key="value"` or CSV. */
import type { Line } from './passages.js';

/** A record's texts by their keys or columns. A line that is no record has none. */
type Fields = ReadonlyMap<string | number, string>;

const NAMED_TEXT = /(?:"([\w.@-]{1,60})"\s?:\s?|(?<![\w.])([\w.]{1,60})=)("(?:[^"\\]|\\.){0,20000}")/g;
const SEPARATORS = [',', ';', '\t'];

function unquoted(literal: string): string {
  try {
    return JSON.parse(literal.replaceAll('\t', '\\t'));
  } catch {
    return literal.slice(1, -1);
  }
}

function namedFields(text: string): Fields {
  return new Map(Array.from(text.matchAll(NAMED_TEXT), ([, key, bare, value]) => [key ?? bare, unquoted(value)]));
}

function cellsBetween(separator: string): (text: string) => Fields {
  const cell = new RegExp(`(?:^|${separator})(?:"((?:[^"]|""){0,20000})"(?=${separator}|$)|([^${separator}]*))`, 'g');
  return (text) => {
    const cells = Array.from(text.matchAll(cell), ([, quoted, plain]) => quoted?.replaceAll('""', '"') ?? plain);
    // Most prose has a comma. Only a quoted cell sets a line with one cell apart from that.
    return new Map(cells.length > 1 || cells[0] !== text ? cells.entries() : []);
  };
}

/**
 * The field in which a sign first stands is the message, in every record. Undefined unless most of the lines from there
 * on have that field. A quoted cell may be the only one that shows a table of one column.
 */
function messagesBy(fieldsOf: (text: string) => Fields, lines: readonly Line[], signs: RegExp): Line[] | undefined {
  const first = lines.findIndex(({ text }) => signs.test(text));
  const [key] = [...fieldsOf(lines[first]?.text ?? '')].find(([, value]) => signs.test(value)) ?? [];
  if (key === undefined) return undefined;
  const next = lines.slice(first, first + 8).filter(({ text }) => text !== '');
  const isTable = typeof key === 'number';
  if (isTable && !lines[first].text.startsWith('"') && !next.every(({ text }) => fieldsOf(text).has(key)))
    return undefined;
  return lines.flatMap(({ text, number }) => {
    const message = fieldsOf(text).get(key) ?? (!isTable && /^\s*["{}[\]]/.test(text) ? undefined : text);
    return (
      message
        ?.replace(/\r?\n$/, '')
        .split(/\r?\n/)
        .map((part) => ({ text: part, number })) ?? []
    );
  });
}

export function messagesInRecords(lines: readonly Line[], signs: RegExp): Line[] | undefined {
  for (const fieldsOf of [namedFields, ...SEPARATORS.map(cellsBetween)]) {
    const messages = messagesBy(fieldsOf, lines, signs);
    if (messages !== undefined) return messages;
  }
  return undefined;
}
