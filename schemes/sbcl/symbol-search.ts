/** Finds symbols by their names in a heap whose model is not known yet. */
import type { AddressRange, Reference, Segment } from '../../src/plugin.js';
import { LONGEST_NAME, type RawImage } from './raw-image.js';

export interface WantedNames {
  readonly names: readonly string[];
  /** Any name that ends so is wanted too. */
  readonly suffix: string;
}

interface Found {
  readonly name: string;
  readonly symbol: Reference;
}

/** A symbol's place among those gathered takes the low 16 bits of its name's entry. */
const MOST_SYMBOLS = 0x8000;

/** A name's last two characters, as a number of 14 bits. */
const endingOf = (before: number, last: number): number => ((before & 0x7f) << 7) | (last & 0x7f);
const endingOfName = (name: string): number =>
  endingOf(name.charCodeAt(name.length - 2) || 0, name.charCodeAt(name.length - 1));

/** Names lie in another order than their symbols, so many are gathered, sorted, and then read in one pass. */
export class SymbolSearch {
  private readonly symbols = new Float64Array(MOST_SYMBOLS);
  /** Two cells for each symbol: 48 bits of its name's reference, and below them its place in `symbols`. */
  private readonly names = new Int32Array(2 * MOST_SYMBOLS);
  /** By ending: a bit for the length of each wanted name. */
  private readonly lengths = new Int32Array(2 ** 14);
  private readonly sweeps = { symbols: {}, names: {} };
  private count = 0;
  private found: Found[] = [];

  constructor(
    private readonly image: RawImage,
    private readonly wanted: WantedNames,
  ) {
    for (const name of wanted.names) this.lengths[endingOfName(name)] |= 1 << name.length;
    this.lengths[endingOfName(wanted.suffix)] = -1;
  }

  /** Whatever in a range looks like a symbol and has a wanted name, in the order of their addresses. */
  search({ start, end }: AddressRange): Found[] {
    const { image } = this;
    const nameCell = ((image.nameSlot ?? 0) * image.wordBytes) >> 2;
    this.found = [];
    for (let address = start; address < end; ) {
      const segment = image.memory.sweepTo(address, this.sweeps.symbols);
      if (segment === undefined) break;
      const from = (address - segment.start) >> 2;
      const stop = Math.min((Math.min(end, segment.end) - segment.start) >> 2, segment.cells.length - nameCell - 1);
      if (from < stop) address = segment.start + 4 * this.gather(segment, from, stop, nameCell);
      else {
        // Its name's word may be in the next segment.
        const symbol = address + image.lowtags.other;
        this.offer(image.nameOf(symbol), symbol);
        address += 2 * image.wordBytes;
      }
      if (this.count === MOST_SYMBOLS) this.flush();
    }
    this.flush();
    return this.found.sort((a, b) => a.symbol - b.symbol);
  }

  /** Notes whatever has a symbol's header, and returns the cell that it has come to. */
  private gather({ cells, start }: Segment, from: number, stop: number, nameCell: number): number {
    const { names, symbols } = this;
    const { symbolWidetag, wordBytes, lowtags } = this.image;
    const [step, highMask] = [wordBytes >> 1, wordBytes === 8 ? 0xffff : 0];
    let cell = from;
    for (; cell < stop; cell += step) {
      if ((cells[cell] & 0xff) !== symbolWidetag) continue;
      const { count } = this;
      if (count === MOST_SYMBOLS) break;
      const low = cells[cell + nameCell];
      names[2 * count] = (low << 16) | count;
      names[2 * count + 1] = ((cells[cell + nameCell + 1] & highMask) << 16) | (low >>> 16);
      symbols[this.count++] = start + lowtags.other + 4 * cell;
    }
    return cell;
  }

  private flush(): void {
    const { image, names, count } = this;
    new BigUint64Array(names.buffer, 0, count).sort();
    let segment: Segment | undefined;
    for (let at = 0; at < count; at++) {
      const name = (names[2 * at + 1] >>> 0) * 2 ** 16 + (names[2 * at] >>> 16);
      const address = name - image.lowtags.other;
      if (segment === undefined || address >= segment.end) segment = image.memory.sweepTo(address, this.sweeps.names);
      if (segment !== undefined && this.mayBeWanted(segment.cells, (address - segment.start) >> 2))
        this.offer(image.text(name), this.symbols[names[2 * at] & 0xffff]);
    }
    this.count = 0;
  }

  /** Whether the string at a cell has a wanted name's length and ending, or ends beyond the cells. */
  private mayBeWanted(cells: Int32Array, string: number): boolean {
    const { wordBytes, fixnumBits } = this.image;
    const data = 4 * string + 2 * wordBytes;
    const length = data <= 4 * cells.length ? cells[(data - wordBytes) >> 2] >> fixnumBits : 1;
    const last = data + length - 1;
    if (length < 1 || length > LONGEST_NAME) return false;
    if (last >= 4 * cells.length) return true;
    const before = length === 1 ? 0 : cells[(last - 1) >> 2] >> (8 * (last - 1));
    return ((this.lengths[endingOf(before, cells[last >> 2] >> (8 * last))] >> length) & 1) !== 0;
  }

  private offer(name: string | undefined, symbol: Reference): void {
    const { names, suffix } = this.wanted;
    if (name !== undefined && (name.endsWith(suffix) || names.includes(name))) this.found.push({ name, symbol });
  }
}
