/** A snapshot's objects and edges as flat arrays: which objects are alive, and a shortest path to each. */
import type { Address, Reference } from '../memory/word.js';
import { type EdgeVisitor, eachEdge, type Strength } from '../model/edges.js';
import type { HeapObject } from '../model/object.js';
import { countedShape, type Root, type Snapshot } from '../snapshot/snapshot.js';
import { grouped } from '../support/english.js';
import { LayoutError } from '../support/errors.js';
import { NumberList } from '../support/number-list.js';
import { NO_NODE, type Node, ObjectIndex } from './object-index.js';
import { PlainLinker } from './plain-linker.js';

/** What the graph and its dominator tree take together. */
const BYTES_PER_OBJECT = 44;
const BYTES_PER_EDGE = 8;
/** Until the edges have been counted, an object is taken to have this many. */
const USUAL_EDGES = 2;
const MOST_EDGES = 2 ** 32 - 1;
const MOST_OBJECTS = 2 ** 31 - 2;

/** Edges by the node that they leave: those of node n are `targets` from `offsets[n]` up to `offsets[n + 1]`. */
export interface Adjacency {
  readonly offsets: Uint32Array;
  readonly targets: Int32Array;
}

/** `from` is the object or a block inside it. `partner` is what must be alive for an entry of a weak table to last. */
export type LinkVisitor = (target: Node, isWeak: boolean, from: HeapObject, slot: Address, partner: Node) => void;

function checkRoom(objects: number, edges: number, availableBytes: number): void {
  const needed = objects * BYTES_PER_OBJECT + edges * BYTES_PER_EDGE;
  const mebibytes = (bytes: number): string => `${grouped(Math.ceil(bytes / 2 ** 20))} MiB`;
  if (objects > MOST_OBJECTS || edges > MOST_EDGES)
    throw new LayoutError(`a graph can have ${grouped(MOST_OBJECTS)} objects and ${grouped(MOST_EDGES)} edges at most`);
  if (needed > availableBytes)
    throw new LayoutError(
      `the graph of ${grouped(objects)} objects needs about ${mebibytes(needed)} of memory, and ${mebibytes(availableBytes)} can be had (override that with --limit memory=N). The census needs none of it`,
    );
}

/** How many objects there are, and how many words they have that could be edges. */
function measure(snapshot: Snapshot): { objects: number; words: number } {
  const { model, spaces } = snapshot;
  const isCounted = model.shapes.map((shape) => countedShape(snapshot, shape) !== undefined);
  const [totals, { shapes }] = [new Float64Array(2), model];
  spaces.scanRuns('counting', () => (run) => {
    for (let at = 0; at < run.length; at++) {
      if (!isCounted[run.shapes[at]]) continue;
      const { elementsAreValues, headBytes } = shapes[run.shapes[at]];
      totals[0]++;
      totals[1] += elementsAreValues ? run.sizes[at] : headBytes;
    }
    return true;
  });
  return { objects: Math.round(totals[0]), words: Math.ceil(totals[1] / model.wordBytes) };
}

export class HeapGraph implements Adjacency {
  readonly index: ObjectIndex;
  /** One more node, after the objects, whose edges lead to the roots. */
  readonly top: Node;
  /** The strong edges. */
  readonly offsets: Uint32Array;
  targets: Int32Array;
  /** Pairs of a node and what it refers to weakly, in the order of the first. Every entry of a weak table is here. */
  readonly weakEdges = new NumberList();
  /** Threes of a weak table's vector, a partner and a target: the target lives if the other two do. */
  readonly ephemerons = new NumberList();
  private edgeCount = 0;

  constructor(
    readonly snapshot: Snapshot,
    availableBytes = Number.POSITIVE_INFINITY,
  ) {
    const { objects, words } = measure(snapshot);
    checkRoom(objects, Math.min(words, objects * USUAL_EDGES), availableBytes);
    this.index = new ObjectIndex(snapshot, objects);
    this.top = objects;
    this.offsets = new Uint32Array(objects + 2);
    // The pages that no edge reaches are never touched, and cost nothing.
    this.targets = new Int32Array(Math.min(MOST_EDGES, words + objects));
    this.link();
    checkRoom(objects, this.edgeCount, availableBytes);
  }

  /** An object's edges, with those of the blocks that lie inside it. `from` is whichever of them has the edge. */
  eachEdgeOf(object: HeapObject, visit: (from: HeapObject, ...edge: Parameters<EdgeVisitor>) => void): void {
    const blocks = new Map<Reference, HeapObject | undefined>([[object.reference, object]]);
    const end = object.address + object.size;
    for (const from of blocks.values()) {
      if (from === undefined) continue;
      eachEdge(from, (target, ...rest) => {
        if (target > object.reference && target < end && !blocks.has(target))
          blocks.set(target, this.index.innerBlockAt(target));
        visit(from, target, ...rest);
      });
    }
  }

  /** Makes a function that goes through an object's edges as the graph has them, in its order. */
  linkWalker(visit: LinkVisitor): (node: Node, object: HeapObject) => void {
    const { index, snapshot } = this;
    let [own, isWeakHolder] = [NO_NODE, false];
    let from: HeapObject;
    const link: EdgeVisitor = (reference, slot, strength, other) => {
      const target = slot < 0 ? index.nodeOf(reference) : index.nodeInSlot(reference);
      if (target === NO_NODE || target === own) return;
      const partner = other === undefined ? NO_NODE : index.nodeOf(other);
      visit(target, isWeakHolder || strength === 'weak' || partner !== NO_NODE, from, slot, partner);
    };
    const linkFrom = (
      block: HeapObject,
      reference: Reference,
      slot: Address,
      strength: Strength,
      other?: Reference,
    ): void => {
      from = block;
      link(reference, slot, strength, other);
    };
    return (node, object) => {
      own = node;
      from = object;
      isWeakHolder = snapshot.weaknessOf?.(object) !== undefined;
      if (object.shape.block.rest === undefined) eachEdge(object, link);
      else this.eachEdgeOf(object, linkFrom);
    };
  }

  /** The node that a root keeps alive. A word on a stack may point anywhere into code, as a return address does. */
  nodeOfRoot({ reference, kind }: Root): Node {
    const { index } = this;
    const node = index.nodeOf(reference);
    return node === NO_NODE && kind === 'stack' ? index.codeAround(Number(reference)) : node;
  }

  /** Adds strong edges, given as pairs of nodes. */
  addEdges(pairs: NumberList): void {
    const { offsets, top } = this;
    const added = new Uint32Array(top + 1);
    for (let at = 0; at < pairs.length; at += 2) added[pairs.at(at)]++;
    let shift = pairs.length / 2;
    this.reserve(this.edgeCount + shift);
    this.edgeCount += shift;
    // From the last node back, the edges after each one that gains some move up, to leave it room.
    for (let node = top, end = offsets[top + 1]; shift > 0; node--) {
      const start = offsets[node + 1];
      offsets[node + 1] += shift;
      if (added[node] === 0) continue;
      this.targets.copyWithin(start + shift, start, end);
      [end, shift] = [start, shift - added[node]];
    }
    for (let at = 0; at < pairs.length; at += 2) {
      const from = pairs.at(at);
      this.targets[offsets[from + 1] - added[from]--] = pairs.at(at + 1);
    }
  }

  private reserve(edges: number): void {
    if (edges <= this.targets.length) return;
    checkRoom(this.top, edges, Number.POSITIVE_INFINITY);
    const larger = new Int32Array(Math.min(MOST_EDGES, 2 * edges));
    larger.set(this.targets.subarray(0, this.edgeCount));
    this.targets = larger;
  }

  private append(target: Node): void {
    if (this.edgeCount === this.targets.length) this.reserve(this.edgeCount + 1);
    this.targets[this.edgeCount++] = target;
  }

  private link(): void {
    const { snapshot, index, offsets, weakEdges, ephemerons } = this;
    const linkOpened = this.linkWalker((target, isWeak, _from, _slot, partner) => {
      if (!isWeak) return this.append(target);
      weakEdges.push(linker.node);
      weakEdges.push(target);
      if (partner !== NO_NODE) for (const each of [linker.node, partner, target]) ephemerons.push(each);
    });
    const linker: PlainLinker = new PlainLinker(index, {
      append: (target) => this.append(target),
      linkOpened,
      finish: (node) => {
        offsets[node + 1] = this.edgeCount;
      },
    });
    snapshot.spaces.scanRuns('linking', () => (run) => void linker.link(run), index.spaces);
    index.checkCount(linker.node, true);
    offsets[this.top + 1] = this.edgeCount;
  }
}
