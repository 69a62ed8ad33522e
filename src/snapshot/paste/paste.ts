import { type Address, type Bits, hex } from '../../memory/word.js';
import { LayoutError } from '../../support/errors.js';
import { readBare } from './bare.js';
import type { Form } from './lines.js';
import { readListing } from './listing.js';
import { mergeSpans, type Span } from './spans.js';
import { type NamedWord, readValues } from './values.js';

/** What the numbers in a paste can stand for. */
export const NOTATIONS = {
  hex: 'each number is a word in hex',
  decimal: 'each number is a word in decimal',
  bytes: 'the digits are bytes in the order of memory',
  hex8: 'each number is a byte in hex',
  hex16: 'each number is 16 bits in hex',
  hex32: 'each number is 32 bits in hex',
} as const;
export type Notation = keyof typeof NOTATIONS;

interface Outline {
  readonly form: Form;
  readonly notation: Notation;
  /** The text may be in a notation that is not read at all, such as octal, so only the user can choose this one. */
  readonly isUnproven?: boolean;
  /** The address of the first row in the text. */
  readonly first: Address;
  /** Its addresses are file offsets or absent, so it may have been anywhere in memory. */
  readonly hasOffsets: boolean;
  /** The size of the numbers that it prints. Undefined for unpadded words, which are held as 8 bytes each. */
  readonly cellBytes: number | undefined;
  /** What the reader should know about how the text was taken. */
  readonly remarks: readonly string[];
}

/** A paste's rows as they came. */
export interface Cells extends Outline {
  readonly written: readonly Span[];
  readonly repeated: readonly Span[];
}

/** The bytes that a text shows. */
export interface Paste extends Outline {
  /** What messages call it. */
  readonly source: string;
  /** Sorted and separate. */
  readonly spans: readonly Span[];
}

const SURELY_HEX = /0x[\da-f]|\b0[\da-f]{5}|\b\d+[a-f][\da-f]{4}/i;

function merged({ written, repeated, remarks, ...outline }: Cells, source: string): Paste {
  const { spans, conflict } = mergeSpans(written, repeated);
  const overlap =
    conflict === undefined ? [] : [`Two rows disagree about the byte at ${hex(conflict)}; the later one is used.`];
  return { ...outline, source, spans, remarks: [...remarks, ...overlap] };
}

/**
 * Decides what a whole text is: separate words, or memory in each notation that it leaves open, the usual one first.
 * `bits` is the word size, if it is known. `isMemory` is set if the user has said that much.
 */
export function readPaste(
  text: string,
  source: string,
  { bits, isMemory }: { readonly bits?: Bits; readonly isMemory: boolean },
): { pastes: Paste[] } | { words: NamedWord[] } {
  const listed = readListing(text, source, bits);
  const ways = listed.length > 0 ? listed : readBare(text);
  const isOneWord = ways.every(({ written }) => written[0].bytes.length <= 8);
  const words = listed.length === 0 && !isMemory && isOneWord ? readValues(text) : [];
  if (words.length > 0) return { words };
  if (ways.length > 0) return { pastes: ways.map((cells) => merged(cells, source)) };
  const cause = /Cannot access memory/.test(text)
    ? 'the debugger could not read the memory'
    : 'no line has words in hex';
  throw new LayoutError(
    `${source} holds no dump: ${cause}. Give the output of gdb's x/gx, sb-vm:hexdump, xxd, hexdump -C or od -A x -t x8, or bare words. For a crash or a backtrace, use layout explain`,
  );
}

/** Whether some lines surely show memory or registers. Rows of decimal numbers, which may be any table, do not count. */
export function holdsWords(lines: readonly string[], source: string): boolean {
  const text = lines.filter((line) => SURELY_HEX.test(line)).join('\n');
  const isListing = readListing(text, source, undefined).some(({ form }) => form !== 'words');
  return isListing || readValues(text).some(({ name }) => name !== undefined);
}

/** The paste's bytes on a machine of some word size. Undefined if it has words that are too wide for that. */
export function spansAt(paste: Paste, bits: Bits): readonly Span[] | undefined {
  // As wide as a word, such numbers are the notation `hex`.
  if (paste.notation === `hex${bits}`) return undefined;
  if (paste.cellBytes !== undefined || bits === 64) return paste.spans;
  const [{ bytes: wide }] = paste.spans;
  const bytes = new Uint8Array(wide.length / 2);
  for (let at = 0; at < wide.length; at++) {
    if (at % 8 < 4) bytes[(at >> 3) * 4 + (at % 8)] = wide[at];
    else if (wide[at] !== 0 && (wide[at] !== 0xff || wide[(at & ~7) + 3] < 0x80)) return undefined;
  }
  return [{ start: 0, end: bytes.length, origin: 0, bytes }];
}
