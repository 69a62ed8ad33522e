/** Numbers a snapshot's objects in the order of their addresses, so that all else about them can be flat arrays. */

import { qualifierAmong } from '../census/namesakes.js';
import { type Kind, StructKeys } from '../census/struct-keys.js';
import { Bitmap } from '../memory/bitmap.js';
import { rangeAround } from '../memory/ranges.js';
import type { Address, Reference } from '../memory/word.js';
import type { Model } from '../model/model.js';
import { HeapObject } from '../model/object.js';
import type { Shape } from '../model/shape.js';
import type { Run } from '../snapshot/run.js';
import { countedShape, type Snapshot } from '../snapshot/snapshot.js';
import type { AddressRange, Space } from '../snapshot/space.js';
import { LayoutError } from '../support/errors.js';
import { once } from '../support/once.js';

/** An object's number. */
export type Node = number;
export const NO_NODE = -1;

/** A space, with a bit for each place in it where an object starts. */
interface Extent extends AddressRange {
  readonly space: Space;
  readonly starts: Bitmap;
  firstNode: Node;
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
  /** By kind: one of its objects, or `NO_NODE`. */
  readonly examples = once((): Int32Array => {
    const examples = new Int32Array(this.kinds.length).fill(NO_NODE);
    for (let node = this.count - 1; node >= 0; node--) examples[this.kindOf[node]] = node;
    return examples;
  });
  /** By kind: its shape, where a struct that is a runtime object has its variant's. */
  readonly exactShapes = once((): Shape[] =>
    this.kinds.map(({ shape, typeName }, kind) =>
      typeName === undefined ? shape : (this.objectOf(this.examples()[kind])?.shape ?? shape),
    ),
  );
  /** By node: its place in `kinds`. */
  readonly kindOf: Int32Array;
  /** By node: its size, in units of the alignment. */
  readonly units: Uint32Array;
  readonly unit: number;
  /** In the order of their addresses. */
  readonly spaces: readonly Space[];
  /** By shape: 1 if its blocks are objects. */
  readonly isCounted: Uint8Array;
  private readonly model: Model;
  private readonly perUnit: number;
  private readonly extents: readonly Extent[];
  private recent: Extent | undefined = undefined;
  /** By kind: its tag. */
  private readonly tags: Int32Array;
  /** By tag: whether a reference with it may lead to a block inside another. */
  private readonly mayBeInner: readonly boolean[];

  /** `count` is how many objects a scan meets. */
  constructor(
    readonly snapshot: Snapshot,
    readonly count: number,
  ) {
    const { model, spaces } = snapshot;
    this.model = model;
    this.unit = model.scheme.alignment;
    this.perUnit = 1 / this.unit;
    this.kinds = model.shapes.map((shape) => ({ shape }));
    this.isCounted = Uint8Array.from(model.shapes, (shape) => (countedShape(snapshot, shape) ? 1 : 0));
    this.kindOf = new Int32Array(count);
    this.units = new Uint32Array(count);
    this.spaces = spaces.list.filter(({ start, end }) => end > start).sort((a, b) => a.start - b.start);
    this.extents = this.spaces.map((space) => {
      const { start, end } = space;
      return { start, end, space, starts: new Bitmap((end - start) / this.unit), firstNode: 0 };
    });
    this.fill();
    this.tags = Int32Array.from(this.kinds, ({ shape }) => shape.tag);
    this.mayBeInner = model.displacements.map((_, tag) =>
      model.shapes.some((shape) => shape.tag === tag && shape.block.enclosing !== undefined),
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
    return this.extentOf(node).space;
  }

  addressOf(node: Node): Address {
    const { start, starts, firstNode } = this.extentOf(node);
    return start + starts.select(node - firstNode) * this.unit;
  }

  referenceOf(node: Node): Reference {
    return this.addressOf(node) + this.kinds[this.kindOf[node]].shape.displacement;
  }

  objectOf(node: Node): HeapObject {
    return this.snapshot.spaces.open(this.kinds[this.kindOf[node]].shape, this.addressOf(node));
  }

  /** The same without telling its variant, which takes time. */
  openPlain(node: Node): HeapObject {
    return new HeapObject(this.model, this.snapshot.memory, this.kinds[this.kindOf[node]].shape, this.addressOf(node));
  }

  /** The object that a reference leads to: its start, and with its tag. */
  nodeAt(reference: Reference): Node {
    const address = this.model.addressOf(reference);
    const extent = this.extentAround(address);
    if (extent === undefined) return NO_NODE;
    const exact = (address - extent.start) * this.perUnit;
    const place = exact >>> 0;
    if (place !== exact || !extent.starts.has(place)) return NO_NODE;
    const node = extent.firstNode + extent.starts.rank(place);
    return this.tags[this.kindOf[node]] === this.model.tagOf(reference) ? node : NO_NODE;
  }

  /** The same, except that a block inside another stands for the outer one. */
  nodeOf(reference: Reference): Node {
    const node = this.nodeAt(reference);
    const inner = node === NO_NODE ? this.innerBlockAt(reference) : undefined;
    return inner === undefined ? node : this.nodeAt(inner.shape.block.enclosing?.(inner) as Reference);
  }

  /** The same, for what a slot holds. The runtime's collector trusts a reference into code there, so it is not opened. */
  nodeInSlot(reference: Reference): Node {
    const { model } = this;
    const node = this.nodeAt(reference);
    if (node !== NO_NODE) return node;
    const code = this.mayBeInner[model.tagOf(reference)] ? this.codeAround(model.addressOf(reference)) : NO_NODE;
    const found = code === NO_NODE ? this.nodeOf(reference) : code;
    if (found === NO_NODE) this.snapshot.spaces.isSuspect = true;
    return found;
  }

  innerBlockAt(reference: Reference): HeapObject | undefined {
    const { model, memory } = this.snapshot;
    const address = model.addressOf(reference);
    const object = this.extentAround(address) && model.objectAt(memory, reference);
    return object?.shape.block.enclosing && object.isWhole() ? object : undefined;
  }

  /** The code object whose bytes include an address. */
  codeAround(address: Address): Node {
    const extent = this.extentAround(address);
    if (extent === undefined) return NO_NODE;
    const { start, starts, firstNode } = extent;
    const place = Math.floor((address - start) * this.perUnit);
    const node = firstNode + starts.rank(place) - (starts.has(place) ? 0 : 1);
    if (node < firstNode || this.kinds[this.kindOf[node]].shape.type !== 'code') return NO_NODE;
    const least = place - this.units[node] + 1;
    return starts.previous(place, least) >= Math.max(0, least) ? node : NO_NODE;
  }

  private extentAround(address: Address): Extent | undefined {
    const { recent } = this;
    if (recent !== undefined && address >= recent.start && address < recent.end) return recent;
    const found = rangeAround(this.extents, address);
    this.recent = found ?? recent;
    return found;
  }

  private extentOf(node: Node): Extent {
    return this.extents.findLast(({ firstNode }) => firstNode <= node) as Extent;
  }

  private fill(): void {
    const { snapshot, isCounted, kindOf, units, perUnit } = this;
    const keys = new StructKeys(snapshot, snapshot.namedTypes);
    const firstStruct = this.kinds.length;
    let count = 0;
    const number = ({ start, starts }: Extent, run: Run): undefined => {
      const keysOfRun = keys.of(run);
      let node = count;
      for (let at = 0; at < run.length; at++) {
        if (isCounted[run.shapes[at]] === 0) continue;
        starts.set(((run.base - start + 4 * run.starts[at]) * perUnit) >>> 0);
        units[node] = run.sizes[at] * perUnit;
        kindOf[node++] = keysOfRun[at] < 0 ? run.shapes[at] : firstStruct + keysOfRun[at];
      }
      count = node;
      this.checkCount(count);
    };
    const visitorFor = (space: Space): ((run: Run) => undefined) => {
      const extent = this.extents[this.spaces.indexOf(space)];
      extent.firstNode = count;
      return (run) => number(extent, run);
    };
    snapshot.spaces.scanRuns('indexing', visitorFor, this.spaces);
    this.checkCount(count, true);
    for (const kind of keys.kinds) this.kinds.push(kind);
    for (const { starts } of this.extents) starts.tally();
  }
}
