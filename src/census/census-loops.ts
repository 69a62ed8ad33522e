/** The inner loops of a census, over a run of blocks. */
type int = number;

export enum Remembered {
  Bits = 14,
  /** A row has the two halves of the word that leads to a struct's type, and then its key plus one. */
  Cells = 3,
}

export enum TypeCell {
  NoStruct = -1,
  /** A struct with no word of its own that leads to its type. */
  None = -2,
}

export function rowOf(low: int, high: int): int {
  return Remembered.Cells * (Math.imul(low ^ Math.imul(high, 31), 0x61c8_8647) >>> (32 - Remembered.Bits));
}

/** Gives each block from `at` its key, or -1 if it is no struct. Returns the first whose key is not remembered. */
export function recallKeys(
  remembered: Int32Array,
  typeCells: Int32Array,
  cells: Int32Array,
  shapes: Int32Array,
  starts: Int32Array,
  keys: Int32Array,
  at: int,
  length: int,
  lastCell: int,
  highMask: int,
): int {
  for (; at < length; at++) {
    const offset = typeCells[shapes[at]];
    let key = -1;
    if (offset !== TypeCell.NoStruct) {
      const cell = starts[at] + offset;
      if (offset === TypeCell.None || cell > lastCell) break;
      const low = cells[cell];
      const high = cells[cell + 1] & highMask;
      const row = rowOf(low, high);
      key = remembered[row + 2] - 1;
      if (((remembered[row] ^ low) | (remembered[row + 1] ^ high) | (key >> 31)) !== 0) break;
    }
    keys[at] = key;
  }
  return at;
}

/**
 * Adds each block to the count and the bytes of its shape, which are a pair in `byShape`, and each struct to those of its
 * key. It lists in `large` the blocks of more than `threshold` bytes, and returns how many they are.
 */
export function addUp(
  shapes: Int32Array,
  keys: Int32Array,
  sizes: Float64Array,
  byShape: Float64Array,
  byKey: Float64Array,
  large: Int32Array,
  length: int,
  threshold: number,
): int {
  let found = 0;
  for (let at = 0; at < length; at++) {
    const shape = 2 * shapes[at];
    const key = 2 * keys[at];
    const size = sizes[at];
    byShape[shape] += 1;
    byShape[shape + 1] += size;
    if (key >= 0) {
      byKey[key] += 1;
      byKey[key + 1] += size;
    }
    large[found] = at;
    found += size > threshold ? 1 : 0;
  }
  return found;
}
