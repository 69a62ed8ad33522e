/** Links the objects whose edges the block table gives, without opening them. A test holds it to the one walk. */
import { bitsIn, type Reference } from '../memory/word.js';
import type { Model } from '../model/model.js';
import { HeapObject } from '../model/object.js';
import type { Shape } from '../model/shape.js';
import type { Run } from '../snapshot/run.js';
import { NO_NODE, type Node, type ObjectIndex } from './object-index.js';

const MOST_RAW_ELEMENTS = 32;

/** An object that turned out to be plain. So is any other of its kind, or else any with the same first word. */
interface Example {
  readonly shape: Shape;
  readonly low: number;
  readonly high: number;
  /** A bit for each of its elements that is raw. */
  readonly rawBits: number;
}

/** What the linker needs of the graph. */
export interface Links {
  append(target: Node): void;
  /** Appends the edges of an object that the table does not give. */
  linkOpened(node: Node, object: HeapObject): void;
  finish(node: Node): void;
}

export class PlainLinker {
  /** The one that is being linked. */
  node: Node = 0;
  private readonly model: Model;
  /** By kind. */
  private readonly examples: (Example | undefined)[];

  constructor(
    private readonly index: ObjectIndex,
    private readonly links: Links,
  ) {
    this.model = index.snapshot.model;
    this.examples = index.kinds.map(() => undefined);
  }

  /** Goes through the heap's next run. */
  link(run: Run): void {
    const { index, examples, model } = this;
    const { cells, shapes, starts, sizes } = run;
    const highCell = model.bits >> 6;
    for (let at = 0; at < run.length; at++) {
      if (index.isCounted[shapes[at]] === 0) continue;
      index.checkCount(this.node + 1);
      const start = starts[at];
      const example = examples[index.kindOf[this.node]];
      const isLike =
        example?.shape.index === shapes[at] &&
        start + sizes[at] / 4 <= cells.length &&
        (example.shape.edges === 'plain' || (cells[start] === example.low && cells[start + highCell] === example.high));
      if (isLike) this.linkPlain(cells, start, example);
      else this.linkOpened(model.shapes[shapes[at]], run.base + 4 * start);
      this.links.finish(this.node++);
    }
  }

  private linkPlain(cells: Int32Array, start: number, { shape, rawBits }: Example): void {
    const { model } = this;
    const highCell = model.bits >> 6;
    const places = shape.referencePlaces;
    for (let i = 0; i < places.length; i++) {
      const { offset, packed } = places[i];
      const low = cells[start + (offset >> 2)];
      const high = cells[start + (offset >> 2) + highCell] & -highCell;
      this.add(
        packed ? model.asReference(bitsIn(low, high, packed.shift, packed.width)) : model.referenceOf(low, high),
      );
    }
    const count = shape.elementsAreValues ? (shape.counter?.at(cells, start) ?? 0) : 0;
    for (let i = 0, cell = start + shape.headCells; i < count; i++, cell += highCell + 1)
      if (((rawBits >> i) & 1) === 0) this.add(model.referenceOf(cells[cell], cells[cell + highCell] & -highCell));
  }

  private add(reference: Reference | undefined): void {
    const target = reference === undefined ? NO_NODE : this.index.nodeInSlot(reference);
    if (target !== NO_NODE && target !== this.node) this.links.append(target);
  }

  private linkOpened(shape: Shape, address: number): void {
    const { model, memory, spaces, weaknessOf } = this.index.snapshot;
    // Telling a variant takes time, and most have their block's own edges.
    const mayBeUnlike = shape.mayBeUnlike(memory, address);
    const object = mayBeUnlike ? spaces.open(shape, address) : new HeapObject(model, memory, shape, address);
    this.links.linkOpened(this.node, object);
    const isCounted = !shape.elementsAreValues || shape.counting === 'own';
    if (shape.edges === 'asked' || !isCounted || shape.unlikeVariants.length > 0 || weaknessOf !== undefined) return;
    if (shape.edges === 'regular' && !shape.block.isRegular?.(object)) return;
    const isRaw = shape.block.elements?.rawAmong?.(object);
    if (isRaw !== undefined && (object.count > MOST_RAW_ELEMENTS || shape.counter?.offset !== 0)) return;
    let rawBits = 0;
    for (let i = 0; isRaw !== undefined && i < object.count; i++) if (isRaw(i)) rawBits |= 1 << i;
    const [low, high] = [memory.low(address), memory.low(address + model.wordBytes - 4)];
    this.examples[this.index.kindOf[this.node]] = { shape, low, high, rawBits };
  }
}
