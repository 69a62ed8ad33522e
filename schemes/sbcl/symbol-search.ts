/** Finds symbols by their names in a heap whose model is not known yet. */
import type { AddressRange, Reference } from '../../src/plugin.js';
import { LONGEST_NAME, type RawImage } from './raw-image.js';
import { endingOf, gather, Most, sift } from './symbol-loops.js';
import binary from './symbol-loops.ts?wasm';

export interface WantedNames {
  readonly names: readonly string[];
  /** Any name that ends so is wanted too. */
  readonly suffix: string;
}

interface Found {
  readonly name: string;
  readonly symbol: Reference;
}

const endingOfName = (name: string): number =>
  endingOf(name.charCodeAt(name.length - 2) || 0, name.charCodeAt(name.length - 1));

/** Names lie in another order than their symbols, so many are gathered, sorted, and then read in one pass. */
export class SymbolSearch {
  private readonly symbols: Float64Array;
  private readonly names: Int32Array;
  private readonly lengthsByEnding: Int32Array;
  private readonly likely: Int32Array;
  private readonly reached: Int32Array;
  private readonly loops: { gather: typeof gather; sift: typeof sift };
  private readonly sweeps = { symbols: {}, names: {} };
  private count = 0;
  private found: Found[] = [];

  constructor(
    private readonly image: RawImage,
    private readonly wanted: WantedNames,
  ) {
    const { workspace } = image.memory;
    this.symbols = workspace.array(Float64Array, Most.Symbols);
    this.names = workspace.array(Int32Array, 2 * Most.Symbols);
    this.likely = workspace.array(Int32Array, Most.Symbols);
    this.reached = workspace.array(Int32Array, 1);
    this.lengthsByEnding = workspace.array(Int32Array, Most.Endings);
    for (const name of wanted.names) this.lengthsByEnding[endingOfName(name)] |= 1 << name.length;
    this.lengthsByEnding[endingOfName(wanted.suffix)] = -1;
    this.loops = workspace.compiled({ gather, sift }, binary);
  }

  /** Whatever in a range looks like a symbol and has a wanted name, in the order of their addresses. */
  search({ start, end }: AddressRange): Found[] {
    const { image, symbols, names, reached } = this;
    const { symbolWidetag, lowtags } = image;
    const wordCells = image.wordBytes >> 2;
    const nameCell = (image.nameSlot ?? 0) * wordCells;
    this.found = [];
    for (let address = start; address < end; ) {
      const segment = image.memory.sweepTo(address, this.sweeps.symbols);
      if (segment === undefined) break;
      const { cells } = segment;
      const from = (address - segment.start) >> 2;
      const stop = Math.min((Math.min(end, segment.end) - segment.start) >> 2, cells.length - nameCell - 1);
      if (from < stop) {
        const first = segment.start + lowtags.other;
        this.count = this.loops.gather(
          cells,
          symbols,
          names,
          reached,
          this.count,
          from,
          stop,
          first,
          wordCells,
          nameCell,
          symbolWidetag,
        );
        address = segment.start + 4 * reached[0];
      } else {
        // Its name's word may be in the next segment.
        const symbol = address + lowtags.other;
        this.offer(image.nameOf(symbol), symbol);
        address += 2 * image.wordBytes;
      }
      if (this.count === Most.Symbols) this.flush();
    }
    this.flush();
    return this.found.sort((a, b) => a.symbol - b.symbol);
  }

  private flush(): void {
    const { image, names, lengthsByEnding, likely, reached, count } = this;
    const { fixnumBits, lowtags } = image;
    const referenceAt = (at: number): Reference => (names[2 * at + 1] >>> 0) * 2 ** 16 + (names[2 * at] >>> 16);
    new BigUint64Array(names.buffer, names.byteOffset, count).sort();
    for (let at = 0; at < count; at = reached[0]) {
      const segment = image.memory.sweepTo(referenceAt(at) - lowtags.other, this.sweeps.names);
      reached[0] = at + 1;
      if (segment === undefined) continue;
      const { cells, start, end } = segment;
      const first = start + lowtags.other;
      const [high, low] = [Math.floor(first / 2 ** 16) | 0, first & 0xffff];
      const found = this.loops.sift(
        cells,
        names,
        lengthsByEnding,
        likely,
        reached,
        at,
        count,
        high,
        low,
        end - start,
        image.wordBytes >> 2,
        fixnumBits,
        LONGEST_NAME,
      );
      for (const each of likely.subarray(0, found))
        this.offer(image.text(referenceAt(each)), this.symbols[names[2 * each] & 0xffff]);
    }
    this.count = 0;
  }

  private offer(name: string | undefined, symbol: Reference): void {
    const { names, suffix } = this.wanted;
    if (name !== undefined && (name.endsWith(suffix) || names.includes(name))) this.found.push({ name, symbol });
  }
}
