/** Numbers a snapshot's objects in the order of their addresses, so that all else about them can be flat arrays. */
import { firstEndingAfter } from '../memory/ranges.js';
import type { Address, Reference } from '../memory/word.js';
import type { HeapObject } from '../model/object.js';
import { countedShape, type Snapshot } from '../snapshot/snapshot.js';
import type { Space } from '../snapshot/space.js';
import { once } from '../support/once.js';
import { qualifierAmong } from './namesakes.js';
import { type Kind, StructKeys } from './struct-keys.js';

/** An object's number. */
export type Node = number;
export const NO_NODE = -1;

/** A bit for each place in a space where an object could start, and how many start before each 32 of those. */
interface Starts extends Pick<Space, 'start' | 'end'> {
  readonly space: Space;
  readonly firstNode: Node;
  readonly bits: Int32Array;
  readonly ranks: Uint32Array;
}

function bitCount(bits: number): number {
  const pairs = bits - ((bits >>> 1) & 0x5555_5555);
  const nibbles = (pairs & 0x3333_3333) + ((pairs >>> 2) & 0x3333_3333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f_0f0f, 0x0101_0101) >>> 24;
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
  readonly kindOf: Uint32Array;
  /** In the order of their addresses. */
  readonly spaces: readonly Space[];
  /** By node, in units of the alignment: its distance from the start of its space, and its size. */
  private readonly places: Uint32Array;
  private readonly sizes: Uint8Array;
  /** In bytes, for the few whose entry in `sizes` is 0. */
  private readonly largeSizes = new Map<Node, number>();
  private readonly starts: Starts[] = [];
  private readonly unit: number;
  private readonly perUnit: number;
  /** By kind. */
  private readonly displacements: Int32Array;
  private recent: Starts | undefined;

  /** `count` is how many objects a scan meets. */
  constructor(
    readonly snapshot: Snapshot,
    readonly count: number,
  ) {
    const { model, spaces } = snapshot;
    this.unit = model.scheme.alignment;
    this.kinds = model.shapes.map((shape) => ({ shape }));
    [this.places, this.kindOf] = [0, 1].map(() => new Uint32Array(count));
    this.sizes = new Uint8Array(count);
    this.spaces = spaces.list.filter(({ start, end }) => end > start).sort((a, b) => a.start - b.start);
    this.fill();
    this.perUnit = 1 / this.unit;
    this.displacements = Int32Array.from(this.kinds, ({ shape }) => shape.displacement);
  }

  sizeOf(node: Node): number {
    return this.sizes[node] * this.unit || (this.largeSizes.get(node) as number);
  }

  spaceOf(node: Node): Space {
    return (this.starts.findLast(({ firstNode }) => firstNode <= node) as Starts).space;
  }

  addressOf(node: Node): Address {
    return this.spaceOf(node).start + this.places[node] * this.unit;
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
    const starts = this.startsAround(reference - displacement);
    if (starts === undefined) return NO_NODE;
    const exact = (reference - displacement - starts.start) * this.perUnit;
    const place = exact | 0;
    const bits = starts.bits[place >>> 5];
    if (place >>> 0 !== exact || (bits & (1 << place)) === 0) return NO_NODE;
    const node = starts.ranks[place >>> 5] + bitCount(bits & ~(-1 << place));
    return this.displacements[this.kindOf[node]] === displacement ? node : NO_NODE;
  }

  /** The same, except that a block inside another stands for the outer one. */
  nodeOf(reference: Reference): Node {
    const node = this.nodeAt(reference);
    const inner = node === NO_NODE ? this.innerBlockAt(reference) : undefined;
    return inner === undefined ? node : this.nodeAt(inner.shape.block.enclosing?.(inner) as Reference);
  }

  innerBlockAt(reference: Reference): HeapObject | undefined {
    const { model, memory } = this.snapshot;
    const object = this.startsAround(model.addressOf(reference)) && model.objectAt(memory, reference);
    return object?.shape.block.enclosing && object.isWhole() ? object : undefined;
  }

  /** The object whose bytes include an address. */
  nodeAround(address: Address): Node {
    const starts = this.startsAround(address);
    if (starts === undefined) return NO_NODE;
    const place = Math.floor((address - starts.start) / this.unit);
    const node = starts.ranks[place >>> 5] + bitCount(starts.bits[place >>> 5] << (31 - (place & 31))) - 1;
    return node >= starts.firstNode && place < this.places[node] + this.sizeOf(node) / this.unit ? node : NO_NODE;
  }

  private startsAround(address: Address): Starts | undefined {
    const { recent } = this;
    if (recent !== undefined && address >= recent.start && address < recent.end) return recent;
    const found: Starts | undefined = this.starts[firstEndingAfter(this.starts, address)];
    if (!(found?.start <= address)) return undefined;
    this.recent = found;
    return found;
  }

  private fill(): void {
    const { snapshot, unit, places, sizes, kindOf } = this;
    const isCounted = snapshot.model.shapes.map((shape) => countedShape(snapshot, shape) !== undefined);
    const keys = new StructKeys(snapshot);
    const firstStruct = this.kinds.length;
    let node = 0;
    snapshot.spaces.scanRuns(
      'indexing',
      (space) => {
        const { start, end } = space;
        const bits = new Int32Array(Math.ceil((end - start) / unit / 32));
        this.starts.push({ space, start, end, firstNode: node, bits, ranks: new Uint32Array(bits.length) });
        return (run): undefined => {
          const first = run.base - start;
          const runKeys = keys.of(run);
          for (let at = 0; at < run.length; at++) {
            const shape = run.shapes[at];
            if (!isCounted[shape]) continue;
            const place = ((first + 4 * run.starts[at]) / unit) >>> 0;
            bits[place >>> 5] |= 1 << place;
            places[node] = place;
            if (run.sizes[at] < 256 * unit) sizes[node] = run.sizes[at] / unit;
            else this.largeSizes.set(node, run.sizes[at]);
            kindOf[node++] = runKeys[at] < 0 ? shape : firstStruct + runKeys[at];
          }
        };
      },
      this.spaces,
    );
    for (const kind of keys.kinds) this.kinds.push(kind);
    for (const { firstNode, bits, ranks } of this.starts)
      for (let word = 0, rank = firstNode; word < bits.length; rank += bitCount(bits[word++])) ranks[word] = rank;
  }
}
