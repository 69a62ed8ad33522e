/** Links the objects whose edges are plain without opening them. It is the one walk, compiled to a plan for each kind. */
import { halvesOf } from '../memory/word.js';
import { plainEdgesIn } from '../model/edges.js';
import { HeapObject } from '../model/object.js';
import type { Place, Shape } from '../model/shape.js';
import { counterColumns, type Run } from '../snapshot/strides.js';
import type { Adjacency } from './graph.js';
import { linkRun, Plan } from './graph-loops.js';
import binary from './graph-loops.ts?wasm';
import type { Node, ObjectIndex } from './object-index.js';

const MOST_RAW_ELEMENTS = 32;

/** A field's cell, and the mask for the cell after that. Undefined unless a reference fills the first of them. */
function fieldColumns({ offset, packed }: Place, bits: number): [number, number] | undefined {
  const { shift = 0, width = bits } = packed ?? {};
  if (shift % 32 !== 0 || width < 32) return undefined;
  return [offset / 4 + shift / 32, halvesOf((1n << BigInt(width)) - 1n)[1]];
}

/** From `FirstElementCell` to `LeastCount`. Undefined if the loop cannot count the elements. */
function elementColumns({ elementsAreValues, block, counter, headBytes }: Shape): number[] | undefined {
  if (!elementsAreValues) return [0, 0, 0, 0, 0];
  if (counter === undefined || block.elements?.count !== undefined) return undefined;
  const { counts = 0 } = counter.bits;
  const { cell, mask, shift } = counterColumns(counter);
  return counts < 0 ? undefined : [headBytes / 4, cell, mask, shift, counts];
}

export class PlainLinker {
  private readonly loop: typeof linkRun;
  private readonly plans: Int32Array;
  private readonly fields: Int32Array;
  /** In order, and ending with infinity. */
  private readonly singletons: Float64Array;
  private readonly next: Int32Array;
  /** By shape: its plan from `FirstField` to `LeastCount`, if it can have one. */
  private readonly columns: (readonly number[] | undefined)[];
  /** By shape. Telling a variant takes time, and most have their block's own edges. */
  private readonly needsVariant: readonly boolean[];

  constructor(
    private readonly index: ObjectIndex,
    private readonly graph: Adjacency,
  ) {
    const { workspace, snapshot, kinds } = index;
    const { shapes, bits, singletonReferences } = snapshot.model;
    this.needsVariant = shapes.map(({ block, variants }) =>
      variants.some((variant) => variant.block.fields !== block.fields || variant.block.elements !== block.elements),
    );
    const fields: number[] = [];
    this.columns = shapes.map((shape) => {
      const own = shape.referencePlaces.map((place) => fieldColumns(place, bits));
      const elements = elementColumns(shape);
      if (plainEdgesIn(shape) === 'none' || this.needsVariant[shape.index] || snapshot.weaknessOf) return undefined;
      if (elements === undefined || !own.every((field) => field !== undefined)) return undefined;
      return [fields.length, fields.push(...own.flat()), ...elements];
    });
    this.singletons = workspace.arrayOf(Float64Array, [...singletonReferences, Number.POSITIVE_INFINITY]).sort();
    this.fields = workspace.arrayOf(Int32Array, fields);
    this.plans = workspace.array(Int32Array, kinds.length * Plan.All);
    this.next = workspace.array(Int32Array, 1);
    this.loop = workspace.compiled({ linkRun }, binary).linkRun;
  }

  /** The one that is being linked. */
  get node(): Node {
    return this.next[0];
  }

  /** Goes through the heap's next run. `linkOther` must link each object that no plan fits. */
  link(run: Run, linkOther: (node: Node, object: HeapObject) => void): void {
    const { index, columns, next } = this;
    const { model, memory, spaces } = index.snapshot;
    for (let at = 0; at < run.length; at++) {
      if (columns[run.shapes[at]] !== undefined) at = this.linkPlain(run, at);
      index.checkCount(next[0]);
      if (at === run.length || index.isCounted[run.shapes[at]] === 0) continue;
      const shape = model.shapes[run.shapes[at]];
      const address = run.base + 4 * run.starts[at];
      const object = this.needsVariant[shape.index]
        ? spaces.open(shape, address)
        : new HeapObject(model, memory, shape, address);
      linkOther(next[0], object);
      this.planFor(index.kindOf[next[0]++], object);
    }
  }

  private linkPlain({ cells, shapes, starts, sizes, length }: Run, at: number): number {
    const { isCounted, bounds, marks, kindOf, tags, traits, units, spaces, unit, snapshot } = this.index;
    const { offsets, targets } = this.graph;
    const { tagMask, bits } = snapshot.model;
    return this.loop(
      this.plans,
      this.fields,
      tags,
      this.singletons,
      isCounted,
      bounds,
      marks,
      kindOf,
      traits,
      units,
      cells,
      shapes,
      starts,
      sizes,
      offsets,
      targets,
      this.next,
      at,
      length,
      cells.length,
      targets.length,
      spaces.length,
      1 / unit,
      tagMask,
      bits === 64 ? -1 : 0,
    );
  }

  /** Lets the loop link the next objects that are like this one. */
  private planFor(kind: number, object: HeapObject): void {
    const { shape, memory, address } = object;
    const columns = this.columns[shape.index];
    if (columns === undefined) return;
    const isByHeader = plainEdgesIn(shape) === 'regular';
    if (isByHeader && !shape.block.isRegular?.(object)) return;
    const isRaw = shape.block.elements?.rawAmong?.(object);
    if (isRaw !== undefined && (object.count > MOST_RAW_ELEMENTS || shape.counter?.offset !== 0)) return;
    let rawBits = 0;
    for (let element = 0; isRaw !== undefined && element < object.count; element++)
      if (isRaw(element)) rawBits |= 1 << element;
    const header = [-Number(isByHeader), memory.low(address), memory.high(address)];
    this.plans.set([shape.index + 1, ...header, ...columns, rawBits], kind * Plan.All);
  }
}
