/** The quick half of a check: two passes in the order of addresses. In a sound heap they seldom leave anything to trace. */
import { AddressSet } from '../memory/address-set.js';
import { type Address, type Reference, TWO_TO_32 } from '../memory/word.js';
import { eachStoredEdge } from '../model/edges.js';
import { HeapObject } from '../model/object.js';
import type { Shape } from '../model/shape.js';
import type { Run } from '../snapshot/run.js';
import type { Snapshot } from '../snapshot/snapshot.js';
import type { AddressRange } from '../snapshot/space.js';
import { Chart } from './chart.js';
import {
  claimedObject,
  hasNonValue,
  immediateTest,
  isBare,
  isMisdescribed,
  isOverlookedRoot,
  isUnknowable,
  type WordTest,
} from './words.js';

const LISTED_REFERENCES = 10;

export class Survey {
  /** The blocks that a scan meets, dead ones too. */
  readonly chart: Chart;
  /** From each place where a scan could not go on, to the end of its range. */
  readonly uncharted: AddressRange[] = [];
  readonly isImmediate: WordTest;
  count = 0;
  /** How many blocks, alive or not, have a word that is wrong or lie over another block. */
  suspects = 0;
  private readonly faulty = new AddressSet();
  /** The descriptors that were found to be such. */
  private readonly descriptors = new Set<Reference>();
  /** How many references lead to what cannot be judged, and the first few of them. */
  readonly unjudged = { count: 0, first: [] as { slot: Address; target: Reference }[] };

  constructor(readonly snapshot: Snapshot) {
    const { model, spaces, upkeep } = snapshot;
    this.chart = new Chart(model);
    const isImmediate = immediateTest(model);
    // A stray pointer of the runtime's need not be aligned, and then no collector follows it.
    this.isImmediate = (low, high) =>
      isImmediate(low, high) || upkeep?.leavesStray?.((low >>> 0) + (high >>> 0) * TWO_TO_32) === true;
    let end = 0;
    const chartRun = ({ length, base, starts, shapes, sizes }: Run): undefined => {
      for (let at = 0; at < length; at++) {
        const address = base + 4 * starts[at];
        if (address < end) this.suspects++;
        end = address + sizes[at];
        this.chart.add(address, shapes[at]);
      }
      this.count += length;
    };
    const visitorFor = (): typeof chartRun => {
      end = 0;
      return chartRun;
    };
    spaces.scanAsItLies('charting', visitorFor, (lost) => this.uncharted.push(lost));
    this.uncharted.sort((a, b) => a.start - b.start);
    spaces.scanAsItLies('checking', () => (run) => this.checkRun(run));
  }

  /** Whether nothing at all is amiss, so that it does not matter what is alive. */
  get isClean(): boolean {
    const { model, roots } = this.snapshot;
    if (this.suspects > 0 || this.uncharted.length > 0) return false;
    for (const root of roots()) {
      if (root.slot === undefined || isUnknowable(this.snapshot, model.addressOf(root.reference))) continue;
      if (!this.isCharted(root.reference) || isOverlookedRoot(this.snapshot, root)) return false;
    }
    return true;
  }

  /** Whether a scan met this block, and found no wrong word in it. */
  isCleared(shape: Shape, address: Address): boolean {
    return this.chart.at(address) === shape && !this.faulty.has(address);
  }

  /** Whether a scan met the object that a reference leads to, or the one that encloses it. */
  isCharted(reference: Reference): boolean {
    const { model } = this.snapshot;
    if (this.chart.at(model.addressOf(reference))?.tag === model.tagOf(reference)) return true;
    const inner = claimedObject(this.snapshot, reference);
    const outer = inner?.shape.block.enclosing?.(inner);
    return outer !== undefined && outer < reference && this.isCharted(outer);
  }

  /** Each descriptor that passes is judged once. */
  isMisdescribed(object: HeapObject): boolean {
    const { block, descriptor: place } = object.shape;
    if (block.describedBy === undefined) return false;
    const descriptor = place && object.targetAt(place);
    if (descriptor !== undefined && this.descriptors.has(descriptor)) return false;
    if (isMisdescribed(this.snapshot, object)) return true;
    if (descriptor !== undefined) this.descriptors.add(descriptor);
    return false;
  }

  private checkRun({ length, cells, base, starts, shapes, sizes }: Run): undefined {
    const { model } = this.snapshot;
    for (let at = 0; at < length; at++) {
      const shape = model.shapes[shapes[at]];
      const start = starts[at];
      const isInView = start + sizes[at] / 4 <= cells.length;
      if ((isInView && this.isPlainlySound(shape, cells, start, base)) || this.isSound(shape, base + 4 * start))
        continue;
      this.suspects++;
      this.faulty.add(base + 4 * start);
    }
  }

  /** Most blocks need not be opened. It takes raw and weak elements for strong ones, so only a yes is final. */
  private isPlainlySound(shape: Shape, cells: Int32Array, start: number, base: Address): boolean {
    const { model, memory } = this.snapshot;
    if (shape.elementsAreValues && shape.counting !== 'own') return false;
    const address = base + 4 * start;
    if (shape.block.describedBy && this.isMisdescribed(new HeapObject(model, memory, shape, address))) return false;
    if (!shape.hasPlainFields) {
      const object = new HeapObject(model, memory, shape, address);
      for (const place of shape.referencePlaces) {
        const target = object.targetAt(place);
        if (target !== undefined && !this.isSoundEdge(target, address + place.offset, address, shape)) return false;
      }
    }
    const runs = shape.valueRuns;
    for (let at = 0; at < runs.length; at += 2)
      if (!this.areSound(cells, start + runs[at], start + runs[at + 1], base, address, shape)) return false;
    if (!shape.elementsAreValues) return true;
    const first = start + shape.headCells;
    const end = first + (shape.counter?.at(cells, start) ?? 0) * (model.bits >> 5);
    return this.areSound(cells, first, end, base, address, shape);
  }

  private areSound(cells: Int32Array, from: number, to: number, base: Address, holder: Address, shape: Shape): boolean {
    const { model } = this.snapshot;
    const highCell = model.bits >> 6;
    for (let cell = from; cell < to; cell += highCell + 1) {
      const low = cells[cell];
      const high = cells[cell + highCell] & -highCell;
      const target = model.referenceOf(low, high);
      if (
        !(target === undefined ? this.isImmediate(low, high) : this.isSoundEdge(target, base + 4 * cell, holder, shape))
      )
        return false;
    }
    return true;
  }

  private isSoundEdge(target: Reference, slot: Address, holder: Address, shape: Shape): boolean {
    return this.isCharted(target) && !this.snapshot.upkeep?.barrier?.overlooks(slot, target, holder, shape);
  }

  /** Whether a reference that is beyond judging is known all the same: it leads to a header that fits, or is expected. */
  private isAccountedFor(reference: Reference): boolean {
    const { model, memory, source, upkeep } = this.snapshot;
    const address = model.addressOf(reference);
    if (source === 'core') return memory.covers(address, 4);
    if (upkeep?.leavesStray?.(address)) return true;
    const object = model.objectAt(memory, reference);
    return object !== undefined && !isBare(object.shape) && object.isWhole();
  }

  private isSound(shape: Shape, address: Address): boolean {
    const { snapshot } = this;
    if (isUnknowable(snapshot, address)) return true;
    const object = snapshot.spaces.open(shape, address);
    let isSound = !hasNonValue(object, this.isImmediate) && !this.isMisdescribed(object);
    eachStoredEdge(object, (target, slot) => {
      if (this.isSoundEdge(target, slot, address, shape)) return;
      const place = snapshot.model.addressOf(target);
      if (!isUnknowable(snapshot, place)) isSound = false;
      else if (!this.isAccountedFor(target) && this.unjudged.count++ < LISTED_REFERENCES)
        this.unjudged.first.push({ slot, target });
    });
    return isSound;
  }
}
