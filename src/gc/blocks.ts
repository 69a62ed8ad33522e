import type { Memory } from '../memory/memory.js';
import type { Model } from '../model/model.js';
import { HeapObject } from '../model/object.js';
import type { Shape } from '../model/shape.js';
import type { Arena, Cell } from './arena.js';
import { CorruptHeap } from './findings.js';

/** The cells that tell one regular block from another: its first two, and the one that leads to its type. */
const START_CELLS = 3;

/** Reads the arena's blocks off the block table, without a bigint or an object for each. */
export class Blocks {
  /** By tag and type byte, once they have been met: one more than the index of the usual shape for them, or 0. */
  readonly usual: Uint16Array;
  /** The shapes that `usual` names, and the pair's, whose chains may be long. */
  readonly usualShapes: Set<Shape>;
  /** Where the type byte is in a block. */
  readonly keyCell: number;
  readonly keyShift: number;
  /** Where a block that may have been copied in this pass is now. */
  follow: (at: Cell, tag: number) => Cell = (at) => at;
  /** By tag and type byte: the shape, where that byte settles it. */
  private readonly settled: (Shape | undefined)[];
  private readonly examined: Uint8Array;
  private readonly keyMask: bigint;
  /** By shape: when its blocks are plain, and how the last one started that turned out to be. */
  private readonly plainness: readonly Plainness[];
  private readonly plainStarts: Int32Array;

  constructor(
    private readonly model: Model,
    private readonly memory: Memory,
    private readonly arena: Arena,
  ) {
    this.keyCell = model.keyedByTopByte ? arena.wordCells - 1 : 0;
    this.keyShift = model.keyedByTopByte ? 24 : 0;
    this.keyMask = 0xffn << BigInt(model.keyedByTopByte ? model.bits - 8 : 0);
    this.settled = new Array((model.anyTag + 1) << 8).fill(undefined);
    this.examined = new Uint8Array(this.settled.length);
    this.usual = new Uint16Array(this.settled.length);
    this.usualShapes = new Set(model.shapes.filter((shape) => shape === model.shape('pair')));
    this.plainness = model.shapes.map(plainnessOf);
    this.plainStarts = new Int32Array(START_CELLS * model.shapes.length);
  }

  /** The shape of the block at `at`, behind a reference with this tag or `Model.anyTag`; undefined if it has none. */
  find(m: Int32Array, tag: number, at: Cell): Shape | undefined {
    const index = (tag << 8) | ((m[(at + this.keyCell) | 0] >>> this.keyShift) & 0xff);
    return this.settled[index] ?? this.classify(m, tag, at, index);
  }

  /** The same, but a block with no shape is a corrupt heap. */
  shapeAt(m: Int32Array, tag: number, at: Cell): Shape {
    const shape = this.find(m, tag, at);
    if (shape === undefined) throw new CorruptHeap('its first word belongs to no type', this.arena.addressOf(at));
    return shape;
  }

  count(m: Int32Array, shape: Shape, at: Cell): number {
    if (shape.counting === 'own') return shape.counter?.at(m, at) ?? 0;
    return shape.counting === 'via word 0' ? this.countViaWord0(m, shape, at) : this.object(shape, at).count;
  }

  /** In cells. */
  size(m: Int32Array, shape: Shape, at: Cell): number {
    if (shape.fixedCells !== 0) return shape.fixedCells;
    const bytes = shape.block.rest ? this.object(shape, at).size : shape.sizeFor(this.count(m, shape, at));
    if (at + bytes / 4 > m.length)
      throw new CorruptHeap(`a ${shape.type} runs past the end of the heap`, this.arena.addressOf(at));
    return bytes >>> 2;
  }

  object(shape: Shape, at: Cell): HeapObject {
    return new HeapObject(this.model, this.memory, shape, this.arena.addressOf(at));
  }

  /** Whether a block's edges into the arena are just its runs of value fields and its elements, and all strong. */
  isPlain(m: Int32Array, shape: Shape, at: Cell): boolean {
    const plainness = this.plainness[shape.index];
    if (plainness === 'always' || (plainness === 'by page' && this.arena.hasNoPageTypes)) return true;
    if (plainness === 'by page') return !shape.mayBeUnlike(this.memory, this.arena.addressOf(at));
    return plainness === 'by start' && (this.knowsPlain(m, shape, at) || this.learnPlain(m, shape, at));
  }

  /** Whether a block starts like the last of its shape that turned out to be plain, and so is plain too. */
  knowsPlain(m: Int32Array, { index, descriptor }: Shape, at: Cell): boolean {
    const [starts, row] = [this.plainStarts, START_CELLS * index];
    const typeCell = at + (descriptor === undefined ? 0 : descriptor.offset >> 2);
    return m[at] === starts[row] && m[at + 1] === starts[row + 1] && m[typeCell] === starts[row + 2] && m[at] !== 0;
  }

  /** The other kinds of block that may have this one's type byte. */
  sharingKey(shape: Shape): Shape[] {
    return this.model.shapes.filter(
      ({ pattern, block, index, tag }) =>
        index !== shape.index &&
        block.variant === undefined &&
        (tag === shape.tag || this.model.scheme.walkable) &&
        ((pattern.value ^ shape.pattern.value) & pattern.mask & shape.pattern.mask & this.keyMask) === 0n,
    );
  }

  clearPadding(m: Int32Array, shape: Shape, at: Cell, cells: number): void {
    if (shape.elementsAreValues) {
      for (let i = shape.headCells + this.count(m, shape, at) * this.arena.wordCells; i < cells; i++) m[at + i] = 0;
      return;
    }
    for (const { role, offset, bytes } of shape.places) {
      if (role === 'padding') m.fill(0, at + offset / 4, at + (offset + bytes) / 4);
    }
  }

  private classify(m: Int32Array, tag: number, at: Cell, index: number): Shape | undefined {
    if (this.examined[index] === 0) {
      this.examined[index] = 1;
      const needsMore = ({ pattern }: Shape): boolean => (pattern.mask & ~this.keyMask) !== 0n;
      const candidates = this.model.findCandidates(tag, index & 0xff);
      // Like the real collectors, this trusts a type byte that only one block has.
      if (candidates.length === 1 || (candidates.length > 1 && !needsMore(candidates[0])))
        this.settled[index] = candidates[0];
      const likeliest = candidates.find((each) => !needsMore(each) && each.pattern.mask !== 0n) ?? candidates[0];
      if (likeliest !== undefined) {
        this.usual[index] = likeliest.index + 1;
        this.usualShapes.add(likeliest);
      }
    }
    return this.model.classify(tag, m[at], this.arena.wordCells === 2 ? m[at + 1] : 0);
  }

  /** A forwarding mark may have overwritten the count in the old copy of a descriptor. */
  private countViaWord0(m: Int32Array, shape: Shape, at: Cell): number {
    const { arena, model } = this;
    const descriptor = arena.targetOf(at);
    if (descriptor < 0) return this.object(shape, at).count;
    const tag = arena.tagAt(at);
    const rule = shape.block.elements?.count;
    const offset = typeof rule === 'object' ? rule.offset : 0;
    return model.fixnumCounter.at(m, this.follow(descriptor, tag) + ((model.distances[tag] + offset) >> 2));
  }

  private learnPlain(m: Int32Array, shape: Shape, at: Cell): boolean {
    const { arena, model } = this;
    const object = this.object(shape, at);
    // A type in the arena is an edge to follow, and cannot be read while it is being moved.
    const type = shape.descriptor && object.targetAt(shape.descriptor);
    if (type !== undefined && arena.contains(model.addressOf(type))) return false;
    if (shape.block.isRegular?.(object) === false || shape.block.elements?.rawAmong?.(object)) return false;
    const typeCell = at + ((shape.descriptor?.offset ?? 0) >> 2);
    this.plainStarts.set([m[at], m[at + 1], m[typeCell]], START_CELLS * shape.index);
    return true;
  }
}

/** When the block table alone gives a collector all the edges of a shape's blocks. */
type Plainness = 'always' | 'by start' | 'by page' | 'never';

export function plainnessOf(shape: Shape): Plainness {
  const { edges, hasPlainFields, referencePlaces, descriptor, unlikeVariants, block } = shape;
  if (edges === 'asked' || block.elements?.firstKey !== undefined) return 'never';
  if (unlikeVariants.some((variant) => variant.block.pageType === undefined)) return 'never';
  if (edges === 'plain' && hasPlainFields) return unlikeVariants.length === 0 ? 'always' : 'by page';
  const packsOnlyItsType = referencePlaces.every((place) => !place.packed || (place === descriptor && !place.offset));
  return packsOnlyItsType && unlikeVariants.length === 0 ? 'by start' : 'never';
}
