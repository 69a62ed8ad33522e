/** The common case of a scan: a block whose first word gives its shape, and whose own fields give its size. */
import type { Model } from '../model/model.js';
import { overlap, patternOf } from '../model/pattern.js';
import type { Shape } from '../model/shape.js';
import { referencePattern } from '../model/tagging.js';
import type { Run } from './run.js';

/** Whether a word with this low byte may be a value, as the first word of a block with no header must be. */
function valueByteTest({ scheme }: Model): (byte: number) => boolean {
  const patterns = [
    ...scheme.references.map(({ tag }) => referencePattern(scheme, tag)),
    ...scheme.singletons.map(({ word }) => ({ mask: -1n, value: word })),
    ...scheme.immediates.map(({ bits }) => patternOf(bits)),
  ];
  return (byte) => patterns.some((pattern) => overlap(pattern, { mask: 0xffn, value: BigInt(byte) }));
}

/** The cells of a row of `ScanLoop.rows`. The bundler turns an enum into literals, where it makes variables of constants. */
enum Row {
  /** A shape's pattern, its index and its least size in cells, … */
  maskLow,
  maskHigh,
  low,
  high,
  shape,
  isBare,
  least,
  /** … its size, as `base` bits and `each` more for each that it counts, … */
  base,
  each,
  /** … and its `Counter`, with the greatest count whose size can be worked out in integers. */
  cell,
  shift,
  mask,
  overflow,
  bias,
  most,
  cells = 16,
  /** The last of a key's rows stays empty. An empty row matches any word, and halts the loop. */
  cellsPerKey = 8 * cells,
}

export class ScanLoop {
  /** By a first word's key byte, filled on demand: the shapes that may start with it, in the order to try them. */
  private readonly shapesByKey: (readonly Shape[] | undefined)[] = new Array(256).fill(undefined);
  /** The same in plain integers. A loop that reads only these is optimised soon, which is most of a small core's time. */
  private readonly rows = new Int32Array(256 * Row.cellsPerKey);
  /** By shape: 1 if it has no header. */
  private readonly isBare: Uint8Array;
  private readonly isValueByte: (byte: number) => boolean;

  constructor(private readonly model: Model) {
    this.isBare = Uint8Array.from(model.shapes, ({ pattern }) => Number(pattern.mask === 0n));
    this.isValueByte = valueByteTest(model);
  }

  shapeOf(low: number, high: number): Shape | undefined {
    const key = this.model.keyOf(low, high);
    const shapes = this.shapesByKey[key] ?? this.learn(key);
    for (let i = 0; i < shapes.length; i++) if (shapes[i].matches(low, high)) return shapes[i];
    return undefined;
  }

  /**
   * Adds the blocks from a cell on, as far as they end by `limit`, start before `stop` and fit in the run. It halts at a
   * word of all ones, and perhaps at one of all zeros. Returns the cell that it has come to.
   */
  advance(run: Run, from: number, stop: number, limit: number, skipsBare: boolean, haltsAtZeros: boolean): number {
    const { cells, shapes, starts, sizes } = run;
    const { model, rows } = this;
    const highCell = model.bits >> 6;
    const keyShift = model.keyedByTopByte ? 24 : 0;
    const spare = (model.scheme.alignment >> 2) - 1;
    const blankMask = haltsAtZeros ? ~1 : ~0;
    const bareMask = skipsBare ? 1 : 0;
    let { length } = run;
    let cell = from;
    while (cell < stop && length < shapes.length) {
      const low = cells[cell];
      const top = cells[cell + highCell];
      let row = (((keyShift === 0 ? low : top) >>> keyShift) & 255) * Row.cellsPerKey;
      while (
        (((low & rows[row + Row.maskLow]) ^ rows[row + Row.low]) |
          ((top & rows[row + Row.maskHigh]) ^ rows[row + Row.high])) !==
        0
      )
        row += Row.cells;
      const least = rows[row + Row.least];
      let size = least;
      if (rows[row + Row.each] !== 0 && least <= limit - cell) {
        const at = cell + rows[row + Row.cell];
        const count = (((cells[at] >> rows[row + Row.shift]) & rows[row + Row.mask]) - rows[row + Row.bias]) | 0;
        const above = rows[row + Row.overflow] === 0 ? 0 : cells[at + 1] & rows[row + Row.overflow];
        if (count < 0 || count > rows[row + Row.most] || above !== 0) break;
        size = (((rows[row + Row.base] + Math.imul(count, rows[row + Row.each]) + 31) >> 5) + spare) & ~spare;
      }
      const isKept = 1 - (rows[row + Row.isBare] & bareMask);
      const isBlank = ((low ^ top) | ((low + 1) & blankMask)) === 0;
      if (size === 0 || size < least || size > limit - cell || (isKept === 1 && isBlank)) break;
      shapes[length] = rows[row + Row.shape];
      starts[length] = cell;
      sizes[length] = 4 * size;
      length += isKept;
      cell = (cell + size) | 0;
    }
    run.length = length;
    return cell;
  }

  private learn(key: number): readonly Shape[] {
    const { model } = this;
    const shapes = model
      .findCandidates(model.anyTag, key)
      .filter(({ block, index }) => block.enclosing === undefined && (!this.isBare[index] || this.isValueByte(key)));
    for (const [nth, shape] of shapes.slice(0, Row.cellsPerKey / Row.cells - 1).entries())
      this.rows.set([...shape.patternHalves, ...this.sizing(shape)], key * Row.cellsPerKey + nth * Row.cells);
    this.shapesByKey[key] = shapes;
    return shapes;
  }

  /** A row from `Row.shape` on. It is empty if the block's own fields do not give its size. */
  private sizing(shape: Shape): number[] {
    const { bits, scheme } = this.model;
    const { index, fixedCells, leastCells, headCells, terminator, elementBits } = shape;
    const start = [index, this.isBare[index], leastCells];
    if (fixedCells !== 0) return start;
    const isByWords = shape.block.rest !== undefined;
    const counter = isByWords ? shape.wordCounter : shape.counting === 'own' ? shape.counter : undefined;
    if (counter === undefined || scheme.sizeClasses !== undefined) return [];
    const [base, each] = isByWords ? [0, bits] : [32 * headCells + terminator * elementBits, elementBits];
    const { cell, shift, mask, overflow, bias } = counter;
    const most = Math.min(2 ** 30 / each, (mask >>> 0) + Math.min(0, bias));
    return [...start, base, each, cell, shift, mask & (-1 >>> shift), overflow, bias, most];
  }
}
