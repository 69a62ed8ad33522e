import { type Address, type Bits, hex } from '../../memory/word.js';
import { LayoutError } from '../../support/errors.js';
import { readBare } from './bare.js';
import type { Form } from './lines.js';
import { readListing } from './listing.js';
import { mergeSpans, type Span } from './spans.js';

interface Outline {
  readonly form: Form;
  /** The address of the first row in the text. */
  readonly first: Address;
  /** Its addresses are file offsets or absent, so it may have been anywhere in memory. */
  readonly hasOffsets: boolean;
  /** The size of the numbers that it prints. Undefined for unpadded words, which are held as 8 bytes each. */
  readonly cellBytes: number | undefined;
  /** What the reader should know about how the text was taken. */
  readonly remarks: readonly string[];
}

/** A dump's rows as they came. */
export interface Cells extends Outline {
  readonly written: readonly Span[];
  readonly repeated: readonly Span[];
}

/** The bytes that a text shows. */
export interface Dump extends Outline {
  /** What messages call it. */
  readonly source: string;
  /** Sorted and separate. */
  readonly spans: readonly Span[];
}

/** Finds the dump in a text, whatever tool printed it. `bits` is the word size, if it is known. */
export function readDump(text: string, source: string, bits?: Bits): Dump {
  const cells = readListing(text, source, bits) ?? readBare(text);
  if (cells === undefined) {
    const cause = /Cannot access memory/.test(text)
      ? 'the debugger could not read the memory'
      : 'no line has words in hex';
    throw new LayoutError(
      `${source} holds no dump: ${cause}. Give the output of gdb's x/gx, sb-vm:hexdump, xxd, hexdump -C or od -A x -t x8, or bare words`,
    );
  }
  const { written, repeated, remarks, ...outline } = cells;
  const { spans, conflict } = mergeSpans(written, repeated);
  const overlap =
    conflict === undefined ? [] : [`Two rows disagree about the byte at ${hex(conflict)}; the later one is used.`];
  return { ...outline, source, spans, remarks: [...remarks, ...overlap] };
}

/** The dump's bytes on a machine of some word size. Undefined if it has words that are too wide for that. */
export function spansAt(dump: Dump, bits: Bits): readonly Span[] | undefined {
  if (dump.cellBytes !== undefined || bits === 64) return dump.spans;
  const [{ bytes: wide }] = dump.spans;
  const bytes = new Uint8Array(wide.length / 2);
  for (let at = 0; at < wide.length; at++) {
    if (at % 8 < 4) bytes[(at >> 3) * 4 + (at % 8)] = wide[at];
    else if (wide[at] !== 0) return undefined;
  }
  return [{ start: 0, end: bytes.length, origin: 0, bytes }];
}
