/** Reads a dump that has no addresses: words, an array from gdb's `p/x`, or the bytes of `od -A n -t x1`, `xxd -p` or `xxd -i`. */
import { LayoutError } from '../../support/errors.js';
import type { Cells } from './dump.js';
import { linesOf } from './lines.js';
import { OrderVotes, Pieces } from './pieces.js';

/** How a line's numbers are written, from the surest sign of a dump to the least. */
const STYLES = ['padded', 'prefixed', 'stream', 'loose'] as const;
type Style = (typeof STYLES)[number];

const COMMENT = /(?:^|\s)(?:;|\/\/|#(?!x[\da-f])|<-|=\s).*/is;
const PREFIX = /^[0#]x/i;
const ARRAY_ENDS = /^\$\d+ = \{?|(?:\.\.\.)?\};?$/g;
const REPEATS = /(0x[\da-f]{1,16}) <repeats (\d+) times>/g;
const MOST_REPEATED = 2 ** 20;

interface WordLine {
  readonly digits: readonly string[];
  readonly style: Style;
  /** Lines with no prose between them share this number. */
  readonly block: number;
}

function styleOf(tokens: readonly string[], digits: readonly string[]): Style | undefined {
  if (!digits.every((number) => /^[\da-f]+$/i.test(number))) return undefined;
  if (digits.some(({ length }) => length > 16))
    return digits.every(({ length }) => length % 2 === 0) ? 'stream' : undefined;
  if (
    digits.every(({ length }) => length === 16) ||
    (digits.every(({ length }) => length === 8) && digits.some((number) => number[0] === '0'))
  )
    return 'padded';
  if (tokens.some((token) => PREFIX.test(token)))
    return tokens.every((token) => PREFIX.test(token) || /\d/.test(token)) ? 'prefixed' : undefined;
  // "add a face" is prose. Real words have a digit among them, unless they are short or negative.
  return digits.some((number) => /\d|^fff/i.test(number)) || (digits.length === 1 && digits[0].length <= 2)
    ? 'loose'
    : undefined;
}

/** `*` stands for a row of `od -A n` that hides an unknown number of others. */
function* wordLines(text: string): Generator<WordLine | '*'> {
  let [block, repeated] = [0, 0];
  const expand = (_: string, word: string, times: string): string => {
    repeated += Number(times);
    if (repeated > MOST_REPEATED) throw new LayoutError(`<repeats ${times} times> is too many; dump with x/gx`);
    return `${word} `.repeat(Number(times));
  };
  for (const [content] of linesOf(text)) {
    if (content === '*') yield '*';
    const tokens = content
      .replace(ARRAY_ENDS, '')
      .replace(REPEATS, expand)
      .replace(COMMENT, '')
      .split(/[\s,]+/)
      .filter((token) => token !== '');
    if (tokens.length === 0) continue;
    const digits = tokens.map((token) => token.replace(PREFIX, ''));
    const style = styleOf(tokens, digits);
    if (style === undefined) block++;
    else yield { digits, style, block };
  }
}

/** The lines that are the dump, as against numbers that stand alone in the prose around it. */
function dumpLines(text: string): { style: Style; lines(): Generator<WordLine | '*'> } | undefined {
  const blocks = new Map<Style, Set<number>>();
  const counts = { padded: 0, prefixed: 0, stream: 0, loose: 0 };
  for (const line of wordLines(text)) {
    if (line === '*') continue;
    blocks.set(line.style, (blocks.get(line.style) ?? new Set()).add(line.block));
    counts[line.style] += line.digits.length;
  }
  const style = STYLES.find((each) => counts[each] > 0 && (each !== 'padded' || counts.padded >= counts.prefixed));
  if (style === undefined) return undefined;
  const isMostlyLoose = counts.loose > counts[style];
  const belongs = (line: WordLine): boolean => {
    if (!blocks.get(style)?.has(line.block)) return false;
    if (line.style === 'stream') return style === 'stream';
    if (line.style !== 'loose' || style === 'stream' || isMostlyLoose || style === 'loose') return true;
    return line.digits.every((number) => number.length >= 8 || number === '0');
  };
  function* lines(): Generator<WordLine | '*'> {
    for (const line of wordLines(text)) if (line === '*' || belongs(line)) yield line;
  }
  return { style, lines };
}

/** Undefined unless all the numbers are padded to one width. */
function paddedBytes(lines: Iterable<WordLine | '*'>): number | undefined {
  let [width, count, hasPadding] = [0, 0, false];
  for (const line of lines) {
    for (const number of line === '*' ? [] : line.digits) {
      if (width !== 0 && number.length !== width) return undefined;
      width = number.length;
      hasPadding ||= number[0] === '0';
      count++;
    }
  }
  // A few short numbers are small words sooner than the bytes of one.
  const isPadded =
    width === 16 || (hasPadding && (width === 8 || ((width === 2 || width === 4) && count * width >= 16)));
  return isPadded ? width / 2 : undefined;
}

export function readBare(text: string): Cells | undefined {
  const found = dumpLines(text);
  if (found === undefined) return undefined;
  const cellBytes = found.style === 'stream' ? 1 : paddedBytes(found.lines());
  const votes = new OrderVotes(cellBytes ?? 8);
  votes.add([], 'number');
  const pieces = new Pieces();
  const remarks: string[] = [];
  let end = 0;
  for (const line of found.lines()) {
    if (line === '*' && end > 0) {
      remarks.push(
        'With no addresses, a * row hides an unknown number of words, so reading stops there. od -v prints them.',
      );
      break;
    }
    if (line === '*') continue;
    const digits = line.digits.map((number) => number.padStart(2 * votes.cellBytes, '0')).join('');
    if (digits.length % 2 !== 0) continue;
    pieces.add(end, digits, votes);
    end += digits.length / 2;
  }
  return end === 0 ? undefined : { ...pieces.finish(), form: 'words', first: 0, hasOffsets: true, cellBytes, remarks };
}
