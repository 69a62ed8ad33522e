/** Reads a paste that has no addresses: words, an array from gdb's `p/x`, or the output of `od -A n`, `xxd -p` or `xxd -i`. */
import { LayoutError } from '../../support/errors.js';
import { CELL_DIGITS, linesOf } from './lines.js';
import type { Cells, Notation } from './paste.js';
import { Pieces } from './pieces.js';

const COMMENT = /(?:^|\s)(?:;|\/\/|#(?!x[\da-f])|<-|=\s).*/is;
const PREFIX = /^[0#]x/i;
const NUMBER = /^(?:(?:[0#]x)?[\da-f]+|-\d+)$/i;
const ARRAY_ENDS = /^\$\d+ = \{(?![a-z_]\w* =)|^\{(?=\s*0x)|(?:\.\.\.)?\};?$/g;
const LABEL = / <(?!repeats )[\w$.][^<>]{0,2000}>/g;
const REPEATS = /(\w{1,22}) <repeats (\d+) times>/g;
const MOST_OCTAL_DIGITS = 22;
const MOST_REPEATED = 2 ** 20;
const HIDDEN_ROWS =
  'With no addresses, a * row hides an unknown number of words, so reading stops there. od -v prints them.';

/** Lines of numbers with no prose between them. */
interface Passage {
  /** Each line's numbers, with no prefix and one space between them. */
  readonly lines: string[];
  readonly margins: Set<number>;
  isPrefixed: boolean;
  hasCommas: boolean;
  /** A `*` row follows it. */
  isCut: boolean;
}

function passagesOf(text: string): Passage[] {
  const passages: Passage[] = [];
  let open: Passage | undefined;
  let repeated = 0;
  const expand = (_: string, word: string, times: string): string => {
    repeated += Number(times);
    if (repeated > MOST_REPEATED) throw new LayoutError(`<repeats ${times} times> is too many; dump with x/gx`);
    return `${word} `.repeat(Number(times));
  };
  for (const [content, , margin] of linesOf(text)) {
    if (content === '*' && open !== undefined) {
      open.isCut = true;
      break;
    }
    const numbers = content.replace(ARRAY_ENDS, '').replace(LABEL, '').replace(REPEATS, expand).replace(COMMENT, '');
    const tokens = numbers.match(/[^\s,]+/g) ?? [];
    if (tokens.length === 0) continue;
    // "add a face" is prose. Real words have a digit among them, unless they are short or negative, or go on from others.
    const above = open?.lines.at(-1)?.split(' ', 1)[0].length ?? 0;
    const isWordy = !/\d|^fff|^\w\w?$/i.test(numbers) && above <= 16 && tokens.some(({ length }) => length !== above);
    if (isWordy || !tokens.every((token) => NUMBER.test(token))) {
      open = undefined;
      continue;
    }
    if (open === undefined) {
      open = { lines: [], margins: new Set(), isPrefixed: false, hasCommas: false, isCut: false };
      passages.push(open);
    }
    open.lines.push(tokens.map((token) => token.replace(PREFIX, '')).join(' '));
    open.margins.add(margin);
    open.hasCommas ||= numbers.includes(',');
    open.isPrefixed ||= tokens.some((token) => PREFIX.test(token));
  }
  return passages;
}

/** What all the numbers of a passage have in common. */
interface Style {
  /** `stream` is one run of digits to a line, all as long as the first but for the last. */
  readonly kind: 'padded' | 'stream' | 'unpadded' | 'digits';
  /** The most digits in a number. */
  readonly width: number;
}

function styleOf({ lines, margins, isPrefixed }: Passage): Style {
  let [width, count, shorter, hasPadding] = [0, 0, 0, false];
  for (const line of lines) {
    for (const number of line.split(' ')) {
      shorter = number.length > width ? count : shorter + Number(number.length < width);
      width = Math.max(width, number.length);
      hasPadding ||= number.length > 1 && number[0] === '0';
      count++;
    }
  }
  const isHex = isPrefixed || lines.some((line) => /[a-f]/i.test(line));
  // A few short numbers are small words sooner than the bytes of one.
  const isFixed = width >= 8 ? isHex || hasPadding || width > MOST_OCTAL_DIGITS : hasPadding && count * width >= 16;
  const last = lines[lines.length - 1].length;
  const isColumn =
    !isPrefixed && (count > 1 || width > 16) && count === lines.length && shorter === Number(last < width);
  const isOctal = !isHex && (width === 6 || width === MOST_OCTAL_DIGITS);
  if (
    isFixed &&
    (hasPadding || !isPrefixed || width === 16) &&
    shorter === 0 &&
    CELL_DIGITS.includes(width) &&
    !isColumn
  )
    return { kind: 'padded', width };
  const isEven = width % 2 === 0 && last % 2 === 0 && (shorter === 0 || margins.size === 1);
  if (isFixed && isColumn && isEven && !isOctal) return { kind: 'stream', width };
  return { kind: isHex || (hasPadding && width === 16) ? 'unpadded' : 'digits', width };
}

/** The longest passage and those written like it, as against numbers that stand alone in the prose around them. */
function mainPassage(passages: readonly Passage[]): Passage {
  const digitsIn = ({ lines }: Passage): number => lines.reduce((sum, { length }) => sum + length, 0);
  const manner = (passage: Passage): string => (passage.isPrefixed ? 'prefixed' : styleOf(passage).kind);
  const lengths = passages.map(digitsIn);
  const longest = passages[lengths.indexOf(lengths.reduce((most, length) => Math.max(most, length)))];
  const wanted = manner(longest);
  const alike = passages.filter((passage) => manner(passage) === wanted);
  return { ...longest, lines: alike.flatMap(({ lines }) => lines), isCut: alike.some(({ isCut }) => isCut) };
}

/** Every way in which the numbers can be meant. Empty if the text has none. */
export function readBare(text: string): Cells[] {
  const passages = passagesOf(text);
  if (passages.length === 0) return [];
  const passage = mainPassage(passages);
  const { kind, width } = styleOf(passage);
  const hasOnly = (pattern: RegExp): boolean => passage.lines.every((line) => pattern.test(line));
  const as = (notation: Notation, cellBytes: number | undefined, toHex = (number: string) => number): Cells => {
    const pieces = new Pieces();
    const size = cellBytes ?? 8;
    const order = { cellBytes: size, order: notation === 'bytes' ? 'bytes' : 'number' } as const;
    let end = 0;
    for (const line of passage.lines) {
      const digits = line.replace(/(\S+) ?/g, (_, number) => toHex(number).padStart(2 * size, '0'));
      pieces.add(end, digits, order);
      end += digits.length / 2;
    }
    const remarks = passage.isCut ? [HIDDEN_ROWS] : [];
    const isUnproven = kind === 'digits';
    return { ...pieces.finish(), form: 'words', first: 0, hasOffsets: true, notation, cellBytes, isUnproven, remarks };
  };
  if (kind === 'padded') return [as('hex', width / 2)];
  if (kind === 'stream') {
    const areWords = width > 2 && CELL_DIGITS.includes(width) && passage.lines.at(-1)?.length === width;
    return [...(areWords ? [as('hex', width / 2)] : []), as('bytes', 1)];
  }
  const words = width <= 16 && hasOnly(/^[^-]*$/) ? [as('hex', undefined)] : [];
  if (kind === 'digits') {
    const toHex = (number: string): string => BigInt.asUintN(64, BigInt(number)).toString(16);
    const bytes = hasOnly(/^(?:\d\d)+$/) ? [as('bytes', 1)] : [];
    return [...words, ...(width <= 20 ? [as('decimal', undefined, toHex)] : []), ...bytes];
  }
  // Only a debugger's arrays leave narrower numbers unpadded.
  const isArray = passage.isPrefixed && passage.hasCommas && words.length > 0;
  const narrow = ([1, 2, 4] as const).filter((bytes) => isArray && width <= 2 * bytes);
  return [...words, ...narrow.map((bytes) => as(`hex${8 * bytes}` as Notation, bytes))];
}
