/** The header that CMUCL's and SBCL's core files share: a magic number, then entries of a code, a length and a body. */
import {
  type Bits,
  type CoreFile,
  type CoreSpace,
  hex,
  LayoutError,
  textOfUnits,
  viewOf,
  wordAt,
} from '../../src/plugin.js';

export const entryCodes = {
  end: 3840,
  version: 3860,
  directory: 3861,
  start: 3863,
  pageTable: 3880,
  linkageSpace: 3882,
  staticConstants: 3883,
};

/** Both runtimes read no more of a header than one page, and none has pages larger than this. */
const LARGEST_HEADER = 2 ** 16;
const SPACE_WORDS = 5;
const HIGHEST_ADDRESS = { 32: 2 ** 32, 64: 2 ** 48 };

export interface Entry {
  /** Of its body, in the file. */
  readonly offset: number;
  readonly words: readonly number[];
}

/** One line of the directory. */
export interface Listing {
  /** In the file. */
  readonly offset: number;
  readonly id: number;
  readonly bytes: number;
  readonly dataPage: number;
  readonly address: number;
  readonly pages: number;
}

export function textAt(file: CoreFile, offset: number, length: number): string {
  return textOfUnits(file.read(offset, length));
}

export class CoreHeader {
  private readonly entries = new Map<number, Entry>();

  /** `base` is where the magic number is. */
  constructor(
    readonly file: CoreFile,
    readonly base: number,
    readonly bits: Bits,
  ) {
    const page = viewOf(file.read(base, LARGEST_HEADER));
    const step = bits / 8;
    const word = (at: number): number => {
      if (at + step > page.byteLength)
        throw new LayoutError(`${file.name} is truncated at offset ${file.size}, inside its header`);
      return wordAt(page, at, step);
    };
    for (let at = step; word(at) !== entryCodes.end; at += word(at + step) * step) {
      const length = word(at + step);
      if (length < 2 || at + (length + 2) * step > LARGEST_HEADER)
        throw this.corrupt(base + at + step, `an entry cannot be ${BigInt(length)} words long`);
      const words = Array.from({ length: length - 2 }, (_, index) => word(at + (2 + index) * step));
      this.entries.set(word(at), { offset: base + at + 2 * step, words });
    }
  }

  optional(name: keyof typeof entryCodes): Entry | undefined {
    return this.entries.get(entryCodes[name]);
  }

  entry(name: keyof typeof entryCodes): Entry {
    const entry = this.optional(name);
    if (entry === undefined) throw this.corrupt(this.base, `entry ${entryCodes[name]} is missing`);
    return entry;
  }

  /** Undefined if its lines are not of the length that we know. */
  directory(): Listing[] | undefined {
    const { offset, words } = this.entry('directory');
    const step = this.bits / 8;
    if (words.length % SPACE_WORDS !== 0) return undefined;
    return Array.from({ length: words.length / SPACE_WORDS }, (_, index) => {
      const [id, used, dataPage, address, pages] = words.slice(index * SPACE_WORDS);
      return { offset: offset + index * SPACE_WORDS * step, id, bytes: used * step, dataPage, address, pages };
    });
  }

  /** Where a data page is in the file. The header has the page before the first. */
  offsetOf(dataPage: number, pageBytes: number): number {
    return this.base + (dataPage + 1) * pageBytes;
  }

  /** The spaces that the directory lists, each of which can be walked from end to end. */
  spaces(listings: readonly Listing[], pageBytes: number, nameOf: (id: number) => string): CoreSpace[] {
    return listings.map(({ offset, id, bytes, dataPage, address, pages }) => {
      const range = { start: address, end: address + bytes };
      const overlaps = (other: Listing): boolean =>
        other.offset !== offset && other.address < range.end && other.address + other.bytes > range.start;
      if (
        address % (this.bits / 4) !== 0 ||
        range.end > HIGHEST_ADDRESS[this.bits] ||
        Math.ceil(bytes / pageBytes) !== pages ||
        !Number.isSafeInteger(this.offsetOf(dataPage + pages, pageBytes)) ||
        listings.some(overlaps)
      ) {
        const extent = `${BigInt(bytes)} bytes in ${BigInt(pages)} pages at ${hex(BigInt(address))}`;
        throw this.corrupt(offset, `the ${nameOf(id)} space cannot be ${extent}`);
      }
      return { name: nameOf(id), ...range, offset: this.offsetOf(dataPage, pageBytes), ranges: [range] };
    });
  }

  corrupt(offset: number, reason: string): LayoutError {
    return new LayoutError(`${this.file.name} has a corrupt header at offset ${offset}: ${reason}`);
  }
}
