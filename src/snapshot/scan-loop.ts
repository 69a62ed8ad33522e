/** The common case of a scan: a block whose first word gives its shape, and whose own fields give its size. */
import type { Model } from '../model/model.js';
import { overlap, patternOf } from '../model/pattern.js';
import type { Shape } from '../model/shape.js';
import { referencePattern } from '../model/tagging.js';
import { Run } from './run.js';

/** Whether a word with this low byte may be a value, as the first word of a block with no header must be. */
function valueByteTest({ scheme }: Model): (byte: number) => boolean {
  const patterns = [
    ...scheme.references.map(({ tag }) => referencePattern(scheme, tag)),
    ...scheme.singletons.map(({ word }) => ({ mask: -1n, value: word })),
    ...scheme.immediates.map(({ bits }) => patternOf(bits)),
  ];
  return (byte) => patterns.some((pattern) => overlap(pattern, { mask: 0xffn, value: BigInt(byte) }));
}

export class ScanLoop {
  /** By a first word's key byte, filled on demand: the shapes that may start with it, in the order to try them. */
  private readonly shapesByKey: (readonly Shape[] | undefined)[] = new Array(256).fill(undefined);
  /** By key byte, where it alone gives a block of a fixed size, as it does a pair: the shape's index, and its cells. */
  private readonly fixedShapes = new Int32Array(256);
  private readonly fixedCells = new Int32Array(256);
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
    const { model, fixedShapes, fixedCells, isBare } = this;
    const highCell = model.bits >> 6;
    const blankMask = haltsAtZeros ? ~1 : ~0;
    const bareMask = skipsBare ? 1 : 0;
    let { length } = run;
    let cell = from;
    while (cell < stop && length < Run.LONGEST) {
      const low = cells[cell];
      const top = cells[cell + highCell];
      const key = model.keyOf(low, top);
      let index = fixedShapes[key];
      let size = fixedCells[key];
      if (size === 0) {
        const shape = this.shapeOf(low, top & -highCell);
        if (shape === undefined || shape.leastCells > limit - cell) break;
        index = shape.index;
        size = shape.cellsAt(cells, cell);
      }
      const isKept = 1 - (isBare[index] & bareMask);
      const isBlank = ((low ^ top) | ((low + 1) & blankMask)) === 0;
      if (size === 0 || size > limit - cell || (isBlank && isKept === 1)) break;
      shapes[length] = index;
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
    const keyMask = 0xffn << BigInt(model.keyedByTopByte ? model.bits - 8 : 0);
    if (shapes.length > 0 && (shapes[0].pattern.mask & ~keyMask) === 0n)
      [this.fixedShapes[key], this.fixedCells[key]] = [shapes[0].index, shapes[0].fixedCells];
    this.shapesByKey[key] = shapes;
    return shapes;
  }
}
