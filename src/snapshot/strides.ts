/**
 * The common case of a scan, compiled to tables: a block whose first word gives its shape and whose size follows from
 * a small count. The loop works on small integers alone, so it allocates nothing.
 */
import { halvesOf } from '../memory/word.js';
import type { Model } from '../model/model.js';
import { patternOf, type Shape } from '../model/shape.js';

/** Some blocks that lie in one segment. */
export class Run {
  static readonly LONGEST = 2 ** 11;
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

/** The columns of a rule. Its block has `HEAD_BITS` bits, and `ELEMENT_BITS` for each that the counter counts. */
const LOW_MASK = 0;
const HIGH_MASK = 1;
const LOW = 2;
const HIGH = 3;
const SHAPE = 4;
const HEAD_BITS = 5;
const ELEMENT_BITS = 6;
const COUNT_CELL = 7;
const COUNT_SHIFT = 8;
const COUNT_MASK = 9;
/** The part of the next cell that belongs to the counter too. It must be zero. */
const OVERFLOW_MASK = 10;
const LEAST_COUNT = 11;
const IS_BARE = 12;
const COLUMNS = 13;
const MOST_COUNT = 2 ** 20;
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
      return { shape, rule, keyMask, key, isBare: mask === 0n };
    });
    const byKey = isValueByte.map((isValue, byte) =>
      known.filter(({ keyMask, key, isBare }) => (isBare ? isValue : (byte & keyMask) === key)),
    );
    this.shapesByKey = byKey.map((each) => each.map(({ shape }) => shape));
    this.rules = new Int32Array(COLUMNS * byKey.reduce((sum, { length }) => sum + length + 1, 0));
    let end = 0;
    for (const [key, each] of byKey.entries()) {
      this.firstRules[key] = end;
      for (const { rule } of [...each, { rule: MATCHES_ALL }]) {
        this.rules.set(rule, end);
        end += COLUMNS;
      }
    }
  }

  /**
   * Adds the blocks from a cell on, as far as they end before `limit`, start before `stop` and fit in the run. It halts at a
   * word of all zeros or all ones. Returns the cell that it has come to.
   */
  advance(run: Run, from: number, stop: number, limit: number, skipsBare: boolean): number {
    const { rules, firstRules, model } = this;
    const { cells, shapes, starts, sizes } = run;
    const highCell = model.bits === 64 ? 1 : 0;
    const keyCell = model.keyedByTopByte ? highCell : 0;
    const keyShift = model.keyedByTopByte ? 24 : 0;
    const roundBits = 8 * model.scheme.alignment - 1;
    const skipped = skipsBare ? 1 : 0;
    let cell = from;
    // Each test is made every time: a branch that has never run would cost V8 its optimised code.
    while (cell < stop && run.length < Run.LONGEST) {
      const low = cells[cell];
      const high = cells[cell + highCell];
      let rule = firstRules[(cells[cell + keyCell] >> keyShift) & 0xff] - COLUMNS;
      do rule += COLUMNS;
      while (
        (((low & rules[rule + LOW_MASK]) ^ rules[rule + LOW]) |
          ((high & rules[rule + HIGH_MASK]) ^ rules[rule + HIGH])) !==
        0
      );
      const countCell = Math.min(cell + rules[rule + COUNT_CELL], cells.length - 2);
      const count = (cells[countCell] & rules[rule + COUNT_MASK]) >> rules[rule + COUNT_SHIFT];
      const headBits = rules[rule + HEAD_BITS];
      const sizeCells = ((headBits + Math.imul(count, rules[rule + ELEMENT_BITS]) + roundBits) & ~roundBits) >> 5;
      const isKept = 1 - (skipped & rules[rule + IS_BARE]);
      const isBlank = Math.clz32((low ^ high) | (((low + 1) | 0) & ~1)) >> 5;
      // Any of these is negative if something is amiss.
      const margins = (count - rules[rule + LEAST_COUNT]) | (MOST_COUNT - count) | (limit - 2 - cell - sizeCells);
      if (((margins >> 31) | (cells[countCell + 1] & rules[rule + OVERFLOW_MASK]) | (isBlank & isKept)) !== 0) break;
      shapes[run.length] = rules[rule + SHAPE];
      starts[run.length] = cell;
      sizes[run.length] = sizeCells << 2;
      run.length += isKept;
      cell += sizeCells;
    }
    return cell;
  }
}
