function bitCount(bits: number): number {
  const pairs = (bits - ((bits >>> 1) & 0x5555_5555)) | 0;
  const nibbles = (pairs & 0x3333_3333) + ((pairs >>> 2) & 0x3333_3333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f_0f0f, 0x0101_0101) >>> 24;
}

const lowestBit = (bits: number): number => 31 - Math.clz32(bits & -bits);

/** A set of places below `length`, at one bit each. */
export class Bitmap {
  private readonly rows: Int32Array;
  /** By row: how many bits are set in those before it, as of the last `tally`. */
  private ranks = new Int32Array(0);

  constructor(readonly length: number) {
    this.rows = new Int32Array(Math.floor(length / 32) + 1);
  }

  has(place: number): boolean {
    return ((this.rows[place >>> 5] >> place) & 1) !== 0;
  }

  set(place: number): void {
    this.rows[place >>> 5] |= 1 << place;
  }

  clear(place: number): void {
    this.rows[place >>> 5] &= ~(1 << place);
  }

  setRange(from: number, to: number): void {
    for (let place = from; place < to; place = (place | 31) + 1)
      this.rows[place >>> 5] |= (-1 >>> (32 - Math.min(32, to - place))) << place;
  }

  clearRange(from: number, to: number): void {
    for (let place = from; place < to; place = (place | 31) + 1)
      this.rows[place >>> 5] &= ~((-1 >>> (32 - Math.min(32, to - place))) << place);
  }

  grown(length: number): Bitmap {
    const larger = new Bitmap(length);
    larger.rows.set(this.rows);
    return larger;
  }

  /** The first place from `from` that is set, or else that is clear; `length` if there is none. */
  next(from: number, isSet = true): number {
    const { rows, length } = this;
    const flip = isSet ? 0 : -1;
    if (from >= length) return length;
    let row = from >>> 5;
    let bits = (rows[row] ^ flip) & (-1 << from);
    while (bits === 0 && ++row < rows.length) bits = rows[row] ^ flip;
    return bits === 0 ? length : Math.min(length, row * 32 + lowestBit(bits));
  }

  /** The last place that is set, from `from` back to `least` or a little further; -1 if there is none. */
  previous(from: number, least = 0): number {
    let row = from >>> 5;
    let bits = this.rows[row] & (-1 >>> (31 - (from & 31)));
    while (bits === 0 && row * 32 > Math.max(0, least)) bits = this.rows[--row];
    return bits === 0 ? -1 : row * 32 + 31 - Math.clz32(bits);
  }

  /** Counts the bits that are set, for `rank` and `select`. */
  tally(): number {
    const { rows } = this;
    const ranks = new Int32Array(rows.length);
    let total = 0;
    for (let row = 0; row < rows.length; row++) {
      ranks[row] = total;
      total += bitCount(rows[row]);
    }
    this.ranks = ranks;
    return total;
  }

  /** How many bits are set before a place. */
  rank(place: number): number {
    return this.ranks[place >>> 5] + bitCount(this.rows[place >>> 5] & ~(-1 << place));
  }

  /** The place of the set bit that has this rank. */
  select(rank: number): number {
    const { rows, ranks } = this;
    let row = 0;
    for (let end = rows.length; end - row > 1; ) {
      const middle = (row + end) >>> 1;
      if (ranks[middle] > rank) end = middle;
      else row = middle;
    }
    let bits = rows[row];
    for (let before = ranks[row]; before < rank; before++) bits &= bits - 1;
    return row * 32 + lowestBit(bits);
  }
}
