/**
 * The common case of a scan, compiled to tables: a block whose first word gives its shape and whose size follows from
 * a small count. The loop works on small integers alone, so it allocates nothing.
 */
import { halvesOf } from '../memory/word.js';
import type { Model } from '../model/model.js';
import { patternOf, type Shape } from '../model/shape.js';

enum Most {
  Blocks = 2 ** 11,
  Count = 2 ** 20,
}

/** Some blocks that lie in one segment. */
export class Run {
  static readonly LONGEST: number = Most.Blocks;
  /** The segment's cells, and the address of the first. */
  cells: Int32Array = new Int32Array(0);
  base = 0;
  length = 0;
  /** By block: its shape's index, its first cell, and its bytes. */
  readonly shapes = new Uint16Array(Run.LONGEST);
  readonly starts = new Int32Array(Run.LONGEST);
  readonly sizes = new Float64Array(Run.LONGEST);

  add(shape: number, cell: number, size: number): void {
    this.shapes[this.length] = shape;
    this.starts[this.length] = cell;
    this.sizes[this.length++] = size;
  }
}

/**
 * The columns of a rule. Its block has `HeadBits` bits, and `ElementBits` for each that the counter counts. The bundler
 * puts an enum's numbers in the loop itself, where it would make a constant a variable.
 */
enum Column {
  LowMask,
  HighMask,
  Low,
  High,
  Shape,
  HeadBits,
  ElementBits,
  CountCell,
  CountShift,
  CountMask,
  /** The part of the next cell that belongs to the counter too. It must be zero. */
  OverflowMask,
  LeastCount,
  IsBare,
  All,
}

const NO_FIXED_BLOCKS = new Int32Array(256);
/** The columns for a size that no rule gives. */
const NO_SIZE = [0, 0, 0, 0, 0, 0, 1];
const MATCHES_ALL = [0, 0, 0, 0, 0, ...NO_SIZE, 0];

/** The size that all blocks of a shape have, or 0 if they differ. */
export function fixedSizeOf(shape: Shape): number {
  return shape.block.elements === undefined && shape.block.rest === undefined ? shape.sizeFor(0) : 0;
}

/** By a word's low byte: whether it may be a value, as the first word of a block with no header must be. */
function valueBytes({ scheme, tagMask }: Model): boolean[] {
  const patterns = [
    ...scheme.references.map(({ tag }) => [tagMask, tag]),
    ...scheme.singletons.map(({ word }) => [0xff, Number(word & 0xffn)]),
    ...scheme.immediates
      .map(({ bits }) => patternOf(bits))
      .map(({ mask, value }) => [Number(mask & 0xffn), Number(value & 0xffn)]),
  ];
  return Array.from({ length: 256 }, (_, byte) => patterns.some(([mask, is]) => (byte & mask) === is));
}

function sizeColumns(model: Model, shape: Shape): number[] {
  const { elements, rest } = shape.block;
  if (fixedSizeOf(shape) > 0) return [8 * fixedSizeOf(shape), 0, 0, 0, 0, 0, 0];
  const words = shape.block.fields[0]?.bits?.find(({ name }) => name === rest?.wordsIn);
  const counter = words ? { offset: 0, bits: words } : rest || elements?.count ? undefined : shape.counter;
  const { shift = 0, width = 0, counts = 0 } = counter?.bits ?? {};
  if (counter === undefined || counts < 0) return NO_SIZE;
  const [mask, overflow] = halvesOf(((1n << BigInt(width)) - 1n) << BigInt(shift % 32));
  const each = words ? model.bits : shape.elementBits;
  const head = words ? 0 : 8 * shape.headBytes + ((elements?.terminator ?? 0) - counts) * each;
  return [head, each, counter.offset / 4 + (shift >> 5), shift % 32, mask, overflow, words ? 2 : counts];
}

export class Strides {
  /** By a first word's key byte: the shapes that may start with it, in the order to try them. */
  readonly shapesByKey: readonly (readonly Shape[])[];
  /** The rules for each key byte in turn, and by key byte where they start. */
  private readonly rules: Int32Array;
  private readonly firstRules = new Int32Array(256);
  /** By key byte, where that alone gives a block of a fixed size, as it does a pair: its shape, then 16 bits of cells. */
  private readonly fixedBlocks = new Int32Array(256);

  constructor(private readonly model: Model) {
    const isValueByte = valueBytes(model);
    const outer = model.shapes
      .filter(({ block }) => block.variant === undefined && block.enclosing === undefined)
      .sort((a, b) => Number(a.pattern.mask === 0n) - Number(b.pattern.mask === 0n));
    const keyShift = BigInt(model.keyedByTopByte ? model.bits - 8 : 0);
    const known = outer.map((shape) => {
      const { mask, value } = shape.pattern;
      const rule = [
        ...halvesOf(mask),
        ...halvesOf(value),
        shape.index,
        ...sizeColumns(model, shape),
        Number(mask === 0n),
      ];
      const [keyMask, key] = [mask, value].map((bits) => Number((bits >> keyShift) & 0xffn));
      const fixedCells = (mask & ~(0xffn << keyShift)) === 0n ? fixedSizeOf(shape) / 4 : 0;
      const fixed = fixedCells > 0 && fixedCells <= 0xffff ? (shape.index << 16) | fixedCells : 0;
      return { shape, rule, keyMask, key, isBare: mask === 0n, fixed };
    });
    const byKey = isValueByte.map((): typeof known => []);
    for (const each of known) {
      const [first, last] = each.keyMask === 0xff ? [each.key, each.key] : [0, 0xff];
      for (let byte = first; byte <= last; byte++)
        if (each.isBare ? isValueByte[byte] : (byte & each.keyMask) === each.key) byKey[byte].push(each);
    }
    const rules: number[] = [];
    this.shapesByKey = byKey.map((matching, byte) => {
      this.firstRules[byte] = rules.length;
      this.fixedBlocks[byte] = matching[0]?.fixed ?? 0;
      for (const { rule } of matching) rules.push(...rule);
      rules.push(...MATCHES_ALL);
      return matching.map(({ shape }) => shape);
    });
    this.rules = new Int32Array(rules);
  }

  /**
   * Adds the blocks from a cell on, as far as they end by `limit`, start before `stop` and fit in the run. It halts at a
   * word of all ones, and perhaps at one of all zeros. Returns the cell that it has come to.
   */
  advance(run: Run, from: number, stop: number, limit: number, skipsBare: boolean, haltsAtZeros: boolean): number {
    const { rules, firstRules, model } = this;
    const { cells, shapes, starts, sizes } = run;
    const fixedBlocks = skipsBare ? NO_FIXED_BLOCKS : this.fixedBlocks;
    const highCell = model.bits === 64 ? 1 : 0;
    const keyCell = model.keyedByTopByte ? highCell : 0;
    const keyShift = model.keyedByTopByte ? 24 : 0;
    const roundBits = 8 * model.scheme.alignment - 1;
    const skipped = skipsBare ? 1 : 0;
    const lastCell = cells.length - 2;
    const end = Math.min(limit, lastCell);
    const blankMask = haltsAtZeros ? ~1 : ~0;
    let cell = from | 0;
    let length = run.length | 0;
    // Each test is made every time: a branch that has never run would cost V8 its optimised code.
    while (cell < stop && length < Most.Blocks) {
      const low = cells[cell];
      const high = cells[(cell + highCell) | 0];
      const key = ((keyCell === 0 ? low : high) >> keyShift) & 0xff;
      const isBlank = Math.clz32((low ^ high) | ((low + 1) & blankMask)) >> 5;
      const fixed = fixedBlocks[key];
      let shape = fixed >> 16;
      let sizeCells = fixed & 0xffff;
      let isKept = 1;
      let faults = 0;
      if (fixed === 0) {
        let rule = (firstRules[key] - Column.All) | 0;
        do rule = (rule + Column.All) | 0;
        while (
          (((low & rules[rule + Column.LowMask]) ^ rules[rule + Column.Low]) |
            ((high & rules[rule + Column.HighMask]) ^ rules[rule + Column.High])) !==
          0
        );
        const countCell = Math.min(cell + rules[rule + Column.CountCell], lastCell);
        const count = (cells[countCell] & rules[rule + Column.CountMask]) >> rules[rule + Column.CountShift];
        const bits = rules[rule + Column.HeadBits] + Math.imul(count, rules[rule + Column.ElementBits]);
        shape = rules[rule + Column.Shape];
        sizeCells = ((bits + roundBits) & ~roundBits) >> 5;
        isKept = 1 - (skipped & rules[rule + Column.IsBare]);
        faults =
          (((count - rules[rule + Column.LeastCount]) | (Most.Count - count)) >> 31) |
          (cells[countCell + 1] & rules[rule + Column.OverflowMask]);
      }
      if ((faults | ((end - cell - sizeCells) >> 31) | (isBlank & isKept)) !== 0) break;
      shapes[length] = shape;
      starts[length] = cell;
      sizes[length] = sizeCells << 2;
      length = (length + isKept) | 0;
      cell = (cell + sizeCells) | 0;
    }
    run.length = length;
    return cell;
  }
}
