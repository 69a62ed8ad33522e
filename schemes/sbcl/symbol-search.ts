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

/** Names lie in another order than their symbols, so this many are gathered, sorted, and then read in one pass. */
const BATCH = 2 ** 15;

/** A name's length and its last two characters. */
const keyOf = (name: string, length = name.length): number =>
  (length << 16) | (name.charCodeAt(name.length - 1) << 8) | (name.charCodeAt(name.length - 2) || 0);

/** The same of a string in some cells, given its last byte's place. */
function keyIn(cells: Int32Array, last: number, length: number): number {
  const before = length === 1 ? 0 : (cells[(last - 1) >> 2] >> (8 * (last - 1))) & 0xff;
  return (length << 16) | (((cells[last >> 2] >> (8 * last)) & 0xff) << 8) | before;
}

const referenceAt = (names: Int32Array, at: number): Reference =>
  (names[2 * at + 1] >>> 0) * 2 ** 16 + (names[2 * at] >>> 16);

/** The loops over every cell and every name call nothing large, so that V8 has compiled them before they end. */
class SymbolSearch {
  private readonly symbols = new Float64Array(BATCH);
  /** Two cells for each symbol: 48 bits of its name's reference, and below them 16 of its place in `symbols`. */
  private readonly names = new Int32Array(2 * BATCH);
  private count = 0;
  private readonly found: Found[] = [];
  private readonly keys: ReadonlySet<number>;
  private readonly sweeps = { symbols: {}, names: {} };

  constructor(
    private readonly image: RawImage,
    private readonly wanted: WantedNames,
  ) {
    this.keys = new Set([
      ...wanted.names.map((name) => keyOf(name)),
      ...Array.from({ length: LONGEST_NAME }, (_, length) => keyOf(wanted.suffix, length + 1)),
    ]);
  }

  search({ start, end }: AddressRange): Found[] {
    const { image } = this;
    const nameCell = ((image.nameSlot ?? 0) * image.wordBytes) >> 2;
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
      if (this.count === BATCH) this.flush();
    }
    this.flush();
    return this.found.sort((a, b) => a.symbol - b.symbol);
  }

  /** Notes whatever has a symbol's header. Returns the cell that it has come to. */
  private gather({ cells, start }: Segment, from: number, stop: number, nameCell: number): number {
    const { symbols, names } = this;
    const { symbolWidetag, wordBytes, lowtags } = this.image;
    const [tagged, step, highMask] = [start + lowtags.other, wordBytes >> 1, wordBytes === 8 ? 0xffff : 0];
    let [cell, count] = [from, this.count];
    for (; cell < stop && count < BATCH; cell += step) {
      if ((cells[cell] & 0xff) !== symbolWidetag) continue;
      const low = cells[cell + nameCell];
      names[2 * count] = (low << 16) | count;
      names[2 * count + 1] = ((cells[cell + nameCell + 1] & highMask) << 16) | (low >>> 16);
      symbols[count++] = tagged + 4 * cell;
    }
    this.count = count;
    return cell;
  }

  private flush(): void {
    const { image, names } = this;
    new BigUint64Array(names.buffer, 0, this.count).sort();
    for (let at = 0; at < this.count; ) {
      const segment = image.memory.sweepTo(referenceAt(names, at) - image.lowtags.other, this.sweeps.names);
      const likely: number[] = [];
      at = segment === undefined ? at + 1 : this.sift(segment, at, likely);
      for (const each of likely)
        this.offer(image.text(referenceAt(names, each)), this.symbols[names[2 * each] & 0xffff]);
    }
    this.count = 0;
  }

  /** Adds the names in a segment that end as a wanted one does, or beyond it. Returns where the later ones start. */
  private sift({ cells, start, end }: Segment, from: number, likely: number[]): number {
    const { names, count, keys } = this;
    const { wordBytes, fixnumBits, lowtags } = this.image;
    const [tagged, bytes, wordCells] = [start + lowtags.other, end - start, wordBytes >> 2];
    let at = from;
    for (; at < count; at++) {
      const offset = referenceAt(names, at) - tagged;
      if (offset >= bytes) break;
      const cell = (offset >> 2) + wordCells;
      const length = cell < cells.length ? cells[cell] >> fixnumBits : 1;
      if (length < 1 || length > LONGEST_NAME) continue;
      const last = 4 * (cell + wordCells) + length - 1;
      if (last >= bytes || keys.has(keyIn(cells, last, length))) likely.push(at);
    }
    return at;
  }

  private offer(name: string | undefined, symbol: Reference): void {
    const { names, suffix } = this.wanted;
    if (name !== undefined && (name.endsWith(suffix) || names.includes(name))) this.found.push({ name, symbol });
  }
}

/** Whatever in a range looks like a symbol and has a wanted name, in the order of their addresses. */
export function symbolsNamed(image: RawImage, range: AddressRange, wanted: WantedNames): Found[] {
  return new SymbolSearch(image, wanted).search(range);
}
