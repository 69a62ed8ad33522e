/**
 * The inner loops of the search for symbols. `names` has two cells for each symbol: 48 bits of its name's reference, and
 * below them 16 of its place in `symbols`. A loop leaves in `reached` where it has come to.
 */
type int = number;

export enum Most {
  Symbols = 0x8000,
  Endings = 0x4000,
}

/** A name's last two characters, as a number below `Most.Endings`. */
export function endingOf(before: int, last: int): int {
  return ((before & 0x7f) << 7) | (last & 0x7f);
}

/** Adds whatever has a symbol's header to the `count` that there are. Returns the new count. */
export function gather(
  cells: Int32Array,
  symbols: Float64Array,
  names: Int32Array,
  reached: Int32Array,
  count: int,
  cell: int,
  stop: int,
  firstReference: number,
  wordCells: int,
  nameCell: int,
  widetag: int,
): int {
  const highMask = wordCells === 2 ? 0xffff : 0;
  for (; cell < stop && count < Most.Symbols; cell += 2 * wordCells) {
    if ((cells[cell] & 0xff) !== widetag) continue;
    const low = cells[cell + nameCell];
    const offset: int = 4 * cell;
    names[2 * count] = (low << 16) | count;
    names[2 * count + 1] = ((cells[cell + nameCell + 1] & highMask) << 16) | (low >>> 16);
    symbols[count++] = firstReference + offset;
  }
  reached[0] = cell;
  return count;
}

/**
 * Goes through the sorted names from `at` that start in some cells. It lists in `likely` those that end beyond them, or
 * have a bit for their length in `lengthsByEnding`, and returns how many they are. A string at the first cell would have
 * the reference `firstHigh` × 2^16 + `firstLow`.
 */
export function sift(
  cells: Int32Array,
  names: Int32Array,
  lengthsByEnding: Int32Array,
  likely: Int32Array,
  reached: Int32Array,
  at: int,
  count: int,
  firstHigh: int,
  firstLow: int,
  bytes: int,
  wordCells: int,
  fixnumBits: int,
  longest: int,
): int {
  let found = 0;
  for (; at < count; at++) {
    const high = names[2 * at + 1] - firstHigh;
    const offset = (high << 16) + (names[2 * at] >>> 16) - firstLow;
    if (high >>> 14 !== 0 || offset >= bytes) break;
    const cell = (offset >> 2) + wordCells;
    const length = 4 * cell < bytes ? cells[cell] >> fixnumBits : 1;
    if (length < 1 || length > longest) continue;
    const last = 4 * (cell + wordCells) + length - 1;
    let lengths = -1;
    if (last < bytes) {
      const before = length === 1 ? 0 : cells[(last - 1) >> 2] >> (8 * (last - 1));
      lengths = lengthsByEnding[endingOf(before, cells[last >> 2] >> (8 * last))];
    }
    if (((lengths >> length) & 1) !== 0) likely[found++] = at;
  }
  reached[0] = at;
  return found;
}
