/** The inner loop of a scan. It works on small integers alone, so it allocates nothing. */
type int = number;

export enum Most {
  Blocks = 8192,
  Count = 0x10_0000,
}

/**
 * The columns of a rule. Its block has `HeadBits` bits, and `ElementBits` for each that the counter counts. The table
 * starts with the first rule for each key byte. A rule of zeros matches any word and gives no size. The bundler puts an
 * enum's numbers in the loop itself, where it would make a constant a variable.
 */
export enum Column {
  LowMask,
  HighMask,
  Low,
  High,
  Shape,
  IsBare,
  /** Where the key byte alone gives a block of a fixed size, as it does a pair: its cells. */
  FixedCells,
  HeadBits,
  ElementBits,
  CountCell,
  CountShift,
  CountMask,
  /** The part of the next cell that belongs to the counter too. It must be zero. */
  OverflowMask,
  LeastCount,
  /** Where the rule is that is tried if this one does not match. */
  Next,
  All = 16,
}

/**
 * Adds blocks to a run of `length`, and returns its new length. The cell that it has come to is left in `starts`, after
 * the last block's. `skipsBare` and `haltsAtZeros` are 0 or 1.
 */
export function advance(
  table: Int32Array,
  cells: Int32Array,
  shapes: Int32Array,
  starts: Int32Array,
  sizes: Float64Array,
  length: int,
  cell: int,
  stop: int,
  limit: int,
  lastCell: int,
  skipsBare: int,
  haltsAtZeros: int,
  highCell: int,
  keyShift: int,
  roundBits: int,
): int {
  const keyCell = keyShift === 0 ? 0 : highCell;
  const end = Math.min(limit, lastCell);
  // Each test is made every time: a branch that has never run would cost V8 its optimised code.
  while (cell < stop && length < Most.Blocks) {
    const low = cells[cell];
    const high = cells[(cell + highCell) | 0];
    const isBlank = Math.clz32((low ^ high) | ((low + 1) & ~haltsAtZeros)) >> 5;
    let rule = (((keyCell === 0 ? low : high) >> keyShift) & 0xff) * Column.All;
    let sizeCells = table[rule + Column.FixedCells];
    let faults = 0;
    if (sizeCells === 0) {
      while (
        (((low & table[rule + Column.LowMask]) ^ table[rule + Column.Low]) |
          ((high & table[rule + Column.HighMask]) ^ table[rule + Column.High])) !==
        0
      )
        rule = table[rule + Column.Next];
      const countCell = Math.min(cell + table[rule + Column.CountCell], lastCell);
      const count = (cells[countCell] & table[rule + Column.CountMask]) >> table[rule + Column.CountShift];
      const bits = table[rule + Column.HeadBits] + Math.imul(count, table[rule + Column.ElementBits]);
      sizeCells = ((bits + roundBits) & ~roundBits) >> 5;
      faults =
        (((count - table[rule + Column.LeastCount]) | (Most.Count - count) | (sizeCells - 1)) >> 31) |
        (cells[countCell + 1] & table[rule + Column.OverflowMask]);
    }
    const isKept = 1 - (skipsBare & table[rule + Column.IsBare]);
    if ((faults | ((end - cell - sizeCells) >> 31) | (isBlank & isKept)) !== 0) break;
    shapes[length] = table[rule + Column.Shape];
    starts[length] = cell;
    sizes[length] = sizeCells << 2;
    length = (length + isKept) | 0;
    cell = (cell + sizeCells) | 0;
  }
  starts[length] = cell;
  return length;
}
