/** Numbers a snapshot's objects in the order of their addresses, so that all else about them can be flat arrays. */

import { qualifierAmong } from '../census/namesakes.js';
import { type Kind, StructKeys } from '../census/struct-keys.js';
import type { Address, Reference } from '../memory/word.js';
import type { Workspace } from '../memory/workspace.js';
import type { HeapObject } from '../model/object.js';
import { countedShape, type Snapshot } from '../snapshot/snapshot.js';
import type { Space } from '../snapshot/space.js';
import { Run } from '../snapshot/strides.js';
import { LayoutError } from '../support/errors.js';
import { once } from '../support/once.js';
import { Bound, bitCount, boundAfter, codeAround, Mark, nodeStarting, numberRun, Tag, Trait } from './graph-loops.js';
import binary from './graph-loops.ts?wasm';

/** An object's number. */
export type Node = number;
export const NO_NODE = -1;

const PLACES_PER_MARK = 32;

function marksFor({ start, end }: Space, unit: number): number {
  return Math.ceil((end - start) / unit / PLACES_PER_MARK);
}

/** What an index takes besides its arrays by node. */
export function bytesOfMarks({ model, spaces }: Snapshot): number {
  return spaces.list.reduce((sum, space) => sum + 4 * Mark.All * marksFor(space, model.scheme.alignment), 0);
}

export class ObjectIndex {
  readonly kinds: Kind[];
  /** Writes a structure's name so that it differs from those of the others here. */
  readonly qualifier = once(() => qualifierAmong(this.kinds.flatMap(({ typeName }) => typeName ?? [])));
  /** By kind: the name of its structure, or else its type. */
  readonly kindNames = once((): string[] =>
    this.kinds.map(({ shape, typeName }) =>
      typeName === undefined ? (countedShape(this.snapshot, shape) ?? shape).type : this.qualifier()(typeName),
    ),
  );
  /** By node: its place in `kinds`. */
  readonly kindOf: Int32Array;
  /** By node: its size, in units of the alignment. */
  readonly units: Uint32Array;
  readonly unit: number;
  /** In the order of their addresses. */
  readonly spaces: readonly Space[];
  /** The tables that lead from an address to a node. `graph-loops.ts` has their columns. */
  readonly bounds: Float64Array;
  readonly marks: Int32Array;
  readonly tags: Int32Array;
  readonly traits: Int32Array;
  /** By shape: 1 if its blocks are objects. */
  readonly isCounted: Int32Array;
  /** By space. */
  private readonly firstNodes: Node[] = [];

  /** `count` is how many objects a scan meets. */
  constructor(
    readonly snapshot: Snapshot,
    readonly count: number,
    readonly workspace: Workspace,
  ) {
    const { model, spaces } = snapshot;
    this.unit = model.scheme.alignment;
    this.kinds = model.shapes.map((shape) => ({ shape }));
    this.isCounted = workspace.arrayOf(
      Int32Array,
      model.shapes.map((shape) => (countedShape(snapshot, shape) ? 1 : 0)),
    );
    // A compiled loop has no bounds, so it has a run to spare for a file that changes as it is read.
    this.kindOf = workspace.array(Int32Array, count + Run.LONGEST);
    this.units = workspace.array(Uint32Array, count + Run.LONGEST);
    this.spaces = spaces.list.filter(({ start, end }) => end > start).sort((a, b) => a.start - b.start);
    let marks = 0;
    const bounds = this.spaces.flatMap((space) => {
      const row = [space.start, space.end, marks];
      marks += marksFor(space, this.unit);
      return row;
    });
    this.bounds = workspace.arrayOf(Float64Array, [
      ...bounds,
      Number.POSITIVE_INFINITY,
      Number.POSITIVE_INFINITY,
      marks,
    ]);
    this.marks = workspace.array(Int32Array, marks * Mark.All);
    this.fill();
    this.traits = workspace.arrayOf(
      Int32Array,
      this.kinds.flatMap(({ shape }) => [shape.displacement, Number(shape.type === 'code')]),
    );
    const mayBeInner = (tag: number): boolean =>
      model.shapes.some((shape) => shape.tag === tag && shape.block.enclosing);
    this.tags = workspace.arrayOf(
      Int32Array,
      [...model.displacements].flatMap((displacement, tag) => [displacement, Number(mayBeInner(tag))]),
    );
  }

  /** Told how many objects a later scan has met, so far or in all. */
  checkCount(met: number, isDone = false): void {
    if (met > this.count || (isDone && met < this.count))
      throw new LayoutError('the file changed while it was being read');
  }

  sizeOf(node: Node): number {
    return this.units[node] * this.unit;
  }

  spaceOf(node: Node): Space {
    return this.spaces[this.placeOfSpace(node)];
  }

  addressOf(node: Node): Address {
    const { bounds, marks } = this;
    const bound = this.placeOfSpace(node) * Bound.All;
    const first = bounds[bound + Bound.FirstMark];
    let row = first | 0;
    for (let end = bounds[bound + Bound.All + Bound.FirstMark] | 0; end - row > 1; ) {
      const middle = (row + end) >>> 1;
      if (marks[middle * Mark.All + Mark.Rank] > node) end = middle;
      else row = middle;
    }
    let bits = marks[row * Mark.All + Mark.Bits];
    for (let before = marks[row * Mark.All + Mark.Rank]; before < node; before++) bits &= bits - 1;
    return bounds[bound + Bound.Start] + ((row - first) * PLACES_PER_MARK + 31 - Math.clz32(bits & -bits)) * this.unit;
  }

  referenceOf(node: Node): Reference {
    return this.addressOf(node) + this.kinds[this.kindOf[node]].shape.displacement;
  }

  objectOf(node: Node): HeapObject {
    return this.snapshot.spaces.open(this.kinds[this.kindOf[node]].shape, this.addressOf(node));
  }

  /** The object that a reference leads to: its start, and with its tag. */
  nodeAt(reference: Reference): Node {
    const { displacements, tagMask } = this.snapshot.model;
    const displacement = displacements[reference & tagMask];
    const address = reference - displacement;
    const node = nodeStarting(this.bounds, this.marks, this.boundAfter(address), 1 / this.unit, address);
    return node !== NO_NODE && this.traits[this.kindOf[node] * Trait.All + Trait.Displacement] === displacement
      ? node
      : NO_NODE;
  }

  /** The same, except that a block inside another stands for the outer one. */
  nodeOf(reference: Reference): Node {
    const node = this.nodeAt(reference);
    const inner = node === NO_NODE ? this.innerBlockAt(reference) : undefined;
    return inner === undefined ? node : this.nodeAt(inner.shape.block.enclosing?.(inner) as Reference);
  }

  /** The same, for what a slot holds. The runtime's collector trusts a reference into code there, so it is not opened. */
  nodeInSlot(reference: Reference): Node {
    const { model } = this.snapshot;
    const node = this.nodeAt(reference);
    if (node !== NO_NODE || this.tags[(reference & model.tagMask) * Tag.All + Tag.MayBeInner] === 0) return node;
    const code = this.codeAround(model.addressOf(reference));
    return code === NO_NODE ? this.nodeOf(reference) : code;
  }

  innerBlockAt(reference: Reference): HeapObject | undefined {
    const { model, memory } = this.snapshot;
    const address = model.addressOf(reference);
    const object = address >= this.bounds[this.boundAfter(address)] ? model.objectAt(memory, reference) : undefined;
    return object?.shape.block.enclosing && object.isWhole() ? object : undefined;
  }

  /** The code object whose bytes include an address. */
  codeAround(address: Address): Node {
    const { bounds, marks, kindOf, traits, units, unit } = this;
    return codeAround(bounds, marks, kindOf, traits, units, this.boundAfter(address), 1 / unit, address);
  }

  private boundAfter(address: Address): number {
    return boundAfter(this.bounds, this.spaces.length, address);
  }

  private placeOfSpace(node: Node): number {
    return this.firstNodes.findLastIndex((first) => first <= node);
  }

  private fill(): void {
    const { snapshot, workspace, isCounted, marks, kindOf, units, unit } = this;
    const keys = new StructKeys(snapshot, workspace, snapshot.namedTypes);
    const loop = workspace.compiled({ numberRun }, binary).numberRun;
    const firstStruct = this.kinds.length;
    let node = 0;
    const visitorFor = ({ start }: Space): ((run: Run) => undefined) => {
      const firstMark = this.bounds[this.firstNodes.length * Bound.All + Bound.FirstMark];
      this.firstNodes.push(node);
      return (run) => {
        const { shapes, starts, sizes, length, base } = run;
        const firstPlace = firstMark * PLACES_PER_MARK + (base - start) / unit;
        node = loop(
          isCounted,
          shapes,
          starts,
          sizes,
          keys.of(run),
          marks,
          kindOf,
          units,
          length,
          node,
          firstStruct,
          firstPlace,
          1 / unit,
        );
        this.checkCount(node);
      };
    };
    snapshot.spaces.scanRuns('indexing', visitorFor, this.spaces, workspace);
    this.checkCount(node, true);
    for (const kind of keys.kinds) this.kinds.push(kind);
    for (let row = 0, rank = 0; row < marks.length; row += Mark.All) {
      marks[row + Mark.Rank] = rank;
      rank += bitCount(marks[row + Mark.Bits]);
    }
  }
}
