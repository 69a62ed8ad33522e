/**
 * The common case of a scan, compiled to tables: a block whose first word gives its shape and whose size follows from
 * a small count.
 */

import { halvesOf } from '../memory/word.js';
import type { Workspace } from '../memory/workspace.js';
import type { Model } from '../model/model.js';
import { patternOf, type Shape } from '../model/shape.js';
import { advance, Column, Most } from './stride-loops.js';
import binary from './stride-loops.ts?wasm';

/** Some blocks that lie in one segment. */
export class Run {
  static readonly LONGEST: number = Most.Blocks;
  /** The segment's cells, and the address of the first. */
  cells: Int32Array = new Int32Array(0);
  base = 0;
  length = 0;
  /** By block: its shape's index, its first cell, and its bytes. */
  readonly shapes: Int32Array;
  readonly starts: Int32Array;
  readonly sizes: Float64Array;

  constructor(workspace: Workspace) {
    this.shapes = workspace.array(Int32Array, Run.LONGEST);
    this.starts = workspace.array(Int32Array, Run.LONGEST + 1);
    this.sizes = workspace.array(Float64Array, Run.LONGEST);
  }

  add(shape: number, cell: number, size: number): void {
    this.shapes[this.length] = shape;
    this.starts[this.length] = cell;
    this.sizes[this.length++] = size;
  }
}

const KEYS = 256;

/** The size that all blocks of a shape have, or 0 if they differ. */
export function fixedSizeOf(shape: Shape): number {
  return shape.block.elements === undefined && shape.block.rest === undefined ? shape.sizeFor(0) : 0;
}

/** The bytes whose bits under a mask are these. */
function bytesLike(mask: number, bits: number): number[] {
  const bytes: number[] = [];
  for (let byte = bits; byte < KEYS; byte = (((byte | mask) + 1) & ~mask) | bits) bytes.push(byte);
  return bytes;
}

/** By a word's low byte: whether it may be a value, as the first word of a block with no header must be. */
function valueBytes({ scheme, tagMask }: Model): Uint8Array {
  const isValue = new Uint8Array(KEYS);
  const add = (mask: number, is: number): void => {
    for (const byte of bytesLike(mask, is)) isValue[byte] = 1;
  };
  for (const { tag } of scheme.references) add(tagMask, tag);
  for (const { word } of scheme.singletons) add(0xff, Number(word & 0xffn));
  for (const { mask, value } of scheme.immediates.map(({ bits }) => patternOf(bits)))
    add(Number(mask & 0xffn), Number(value & 0xffn));
  return isValue;
}

/** Where a loop finds a block's count. `overflow` is the part of the next cell that belongs to the counter too. */
export function counterColumns({
  offset,
  bits: { shift, width },
}: NonNullable<Shape['counter']>): Record<'cell' | 'shift' | 'mask' | 'overflow', number> {
  const [mask, overflow] = halvesOf(((1n << BigInt(width)) - 1n) << BigInt(shift % 32));
  return { cell: offset / 4 + (shift >> 5), shift: shift % 32, mask, overflow };
}

/** From `HeadBits` on; none for a size that no rule gives. */
function sizeColumns(model: Model, shape: Shape): number[] {
  const { elements, rest } = shape.block;
  if (fixedSizeOf(shape) > 0) return [8 * fixedSizeOf(shape)];
  const words = shape.block.fields[0]?.bits?.find(({ name }) => name === rest?.wordsIn);
  const counter = words ? { offset: 0, bits: words } : rest || elements?.count ? undefined : shape.counter;
  const counts = counter?.bits.counts ?? 0;
  if (counter === undefined || counts < 0) return [];
  const { cell, shift, mask, overflow } = counterColumns(counter);
  const each = words ? model.bits : shape.elementBits;
  const head = words ? 0 : 8 * shape.headBytes + ((elements?.terminator ?? 0) - counts) * each;
  return [head, each, cell, shift, mask, overflow, words ? 2 : counts];
}

/** Lays out each key byte's rules: the first in that byte's own row, and the others after the rule of zeros. */
function chained(rulesByKey: readonly (readonly number[][])[], workspace: Workspace): Int32Array {
  const zeros = KEYS * Column.All;
  const table = workspace.array(
    Int32Array,
    rulesByKey.reduce((cells, { length }) => cells + length * Column.All, zeros + Column.All),
  );
  let last = zeros;
  rulesByKey.forEach((rules, byte) => {
    let row = byte * Column.All;
    rules.forEach((rule, at) => {
      const hasNext = at + 1 < rules.length;
      if (hasNext) last += Column.All;
      table.set(rule, row);
      table[row + Column.Next] = hasNext ? last : zeros;
      row = last;
    });
  });
  return table;
}

export class Strides {
  /** By a first word's key byte: the shapes that may start with it, in the order to try them. */
  readonly shapesByKey: readonly (readonly Shape[])[];
  private readonly table: Int32Array;
  private readonly compiled: typeof advance;

  constructor(
    private readonly model: Model,
    workspace: Workspace,
  ) {
    const isValueByte = valueBytes(model);
    const outer = model.shapes
      .filter(({ block }) => block.variant === undefined && block.enclosing === undefined)
      .sort((a, b) => Number(a.pattern.mask === 0n) - Number(b.pattern.mask === 0n));
    const keyShift = BigInt(model.keyedByTopByte ? model.bits - 8 : 0);
    const shapesByKey = Array.from({ length: KEYS }, (): Shape[] => []);
    const rules: number[][] = [];
    for (const shape of outer) {
      const { mask, value } = shape.pattern;
      const fixedCells = (mask & ~(0xffn << keyShift)) === 0n ? fixedSizeOf(shape) / 4 : 0;
      const isBare = mask === 0n;
      rules[shape.index] = [
        ...halvesOf(mask),
        ...halvesOf(value),
        shape.index,
        +isBare,
        fixedCells,
        ...sizeColumns(model, shape),
      ];
      for (const byte of bytesLike(Number((mask >> keyShift) & 0xffn), Number((value >> keyShift) & 0xffn)))
        if (!isBare || isValueByte[byte]) shapesByKey[byte].push(shape);
    }
    this.shapesByKey = shapesByKey;
    this.table = chained(
      shapesByKey.map((shapes) => shapes.map(({ index }) => rules[index])),
      workspace,
    );
    this.compiled = workspace.compiled({ advance }, binary).advance;
  }

  /**
   * Adds the blocks from a cell on, as far as they end by `limit`, start before `stop` and fit in the run. It halts at a
   * word of all ones, and perhaps at one of all zeros. Returns the cell that it has come to.
   */
  advance(run: Run, from: number, stop: number, limit: number, skipsBare: boolean, haltsAtZeros: boolean): number {
    const { cells, shapes, starts, sizes, length } = run;
    // For one block, the call into WebAssembly would cost more than it saves.
    const loop = stop === from + 1 ? advance : this.compiled;
    const { bits, keyedByTopByte, scheme } = this.model;
    const lastCell = cells.length - 2;
    run.length = loop(
      this.table,
      cells,
      shapes,
      starts,
      sizes,
      length,
      from,
      stop,
      limit,
      lastCell,
      +skipsBare,
      +haltsAtZeros,
      bits === 64 ? 1 : 0,
      keyedByTopByte ? 24 : 0,
      8 * scheme.alignment - 1,
    );
    return starts[run.length];
  }
}
