import { type Address, hex, type Reference } from '../../memory/word.js';
import { breakEdge, eachEdge, eachStoredEdge } from '../../model/edges.js';
import type { HeapObject } from '../../model/object.js';
import type { Shape } from '../../model/shape.js';
import { grouped, plural } from '../../support/english.js';
import type { Cell } from '../arena.js';
import type { Collection, Pass } from '../events.js';
import { Counts } from './counts.js';
import { FreeListHeap } from './free-list-heap.js';
import { WorkList } from './work-list.js';

const MOST_LEAKS_NAMED = 3;
/** What a pass reports when it traces nothing. */
const UNTRACED: Partial<Pass> = {};

/**
 * Immediate reference counting. Each store adds to the count of the new target and takes from that of the old. An object
 * whose count falls to zero is freed, and so takes from the counts of all that it refers to. Nothing finds a cycle.
 */
export class RefcountHeap extends FreeListHeap {
  override readonly hasBarrier = true;
  private readonly counts = new Counts(this.context, this.arena, this.blocks, this.granules, this.work);
  /** New blocks whose slots are not yet counted; and then those that nothing may ever have referred to. */
  private readonly unfilled = new WorkList();
  private readonly young = new WorkList();
  /** The blocks whose weak edges must be broken when a target is freed. */
  private readonly weakHolders = new Map<Cell, HeapObject>();
  private beforeStore: readonly Cell[] = [];

  /** A store takes from the count of what the slot held, so a new block must hold nothing. */
  override take(shape: Shape, cells: number): Cell {
    if (this.mayCollect) this.reclaim(true);
    const at = super.take(shape, cells);
    for (let cell = at, m = this.arena.cells; cell < at + cells; cell++) m[cell] = 0;
    this.counts.born(at, shape);
    this.unfilled.push(at, 0);
    return at;
  }

  override roomFor(): number {
    return 0;
  }

  override countOf(address: Address): number {
    return this.counts.of(this.arena.cellOf(address));
  }

  override willStore(object: HeapObject, slot: Address): void {
    this.settle();
    this.beforeStore = this.counts.targetsAround(object, slot);
  }

  override noteStore(object: HeapObject, slot: Address, barrier: boolean): void {
    if (!barrier) return;
    const { counts, beforeStore } = this;
    const now = counts.targetsAround(object, slot);
    for (let i = 0; i < now.length; i++) counts.add(now[i], 1);
    for (let i = 0; i < beforeStore.length; i++) counts.add(beforeStore[i], -1);
    if (this.arena.contains(object.address)) this.noteIfWeak(this.arena.cellOf(object.address));
  }

  override settle(): void {
    const { unfilled, counts } = this;
    while (!unfilled.isEmpty) {
      const at = unfilled.pop();
      counts.addToTargetsOf(at, 1);
      this.noteIfWeak(at);
      this.young.push(at, 0);
    }
  }

  /** A new object is still in its maker's hands, and is not given up on until the next allocation. */
  override reclaim(isAllocating = false): void {
    if (!this.findGarbage(isAllocating)) return;
    if (this.listener === undefined) this.freeGarbage();
    else this.pass('a count falls to zero', () => this.freeGarbage(), true);
  }

  override remarks(): string[] {
    const { listener, counts } = this;
    this.listener = undefined;
    this.reclaim(true);
    const { starts } = this.mark();
    this.listener = listener;
    const leaked = { count: 0, bytes: 0, names: [] as string[] };
    for (const at of counts.allocated()) {
      if (starts.has(this.granules.of(at))) continue;
      const { size, shape, address } = counts.objectAt(at);
      if (leaked.count++ < MOST_LEAKS_NAMED) leaked.names.push(`the ${shape.type} at ${hex(address)}`);
      leaked.bytes += size;
    }
    if (leaked.count === 0) return [];
    const names = `${leaked.names.join(', ')}${leaked.count > MOST_LEAKS_NAMED ? ' and more' : ''}`;
    const amount = `${plural(leaked.count, 'object')} of ${grouped(leaked.bytes)} bytes in all`;
    return [`A cycle leaks ${amount}: ${names}. No root reaches them, yet their counts never fall to zero.`];
  }

  /** Counting leaves a collection nothing to find. */
  protected runPasses(): Collection['kind'] {
    this.findGarbage(true);
    this.pass('free what has a count of zero; nothing is traced', () => this.freeGarbage());
    return 'full';
  }

  /** Running out of room is the only reason to look. */
  protected override scheduleNext(): void {
    this.dueBytes = Number.POSITIVE_INFINITY;
  }

  private findGarbage(givesUpOnYoung: boolean): boolean {
    const { counts, young } = this;
    this.settle();
    counts.countRoots();
    while (givesUpOnYoung && !young.isEmpty) counts.zeros.push(young.pop(), 0);
    return counts.hasGarbage();
  }

  private freeGarbage(): Partial<Pass> {
    const { counts, granules } = this;
    const before = this.usedBytes();
    counts.listener = this.listener;
    while (counts.hasGarbage()) {
      while (counts.hasGarbage()) {
        const at = counts.zeros.pop();
        const [start, size] = [granules.of(at), granules.countFor(counts.forget(at))];
        if (this.weakHolders.size > 0) this.weakHolders.delete(at);
        this.free.release(start, size);
        this.freed(start, start + size);
      }
      if (this.weakHolders.size > 0) this.breakWeakEdges();
    }
    counts.listener = undefined;
    this.work.notePause(before - this.usedBytes(), before);
    return UNTRACED;
  }

  private noteIfWeak(at: Cell): void {
    if (this.counts.isPlain(at)) return;
    const object = this.counts.objectAt(at);
    eachEdge(object, (_target, _slot, strength) => strength === 'weak' && this.weakHolders.set(at, object));
  }

  private breakWeakEdges(): void {
    const { model, arena } = this;
    const isFreed = (target: Reference): boolean =>
      arena.contains(model.addressOf(target)) && !this.holds(model.addressOf(target));
    for (const object of this.weakHolders.values())
      eachStoredEdge(object, (target, slot, strength) => {
        if (strength !== 'weak' || !isFreed(target)) return;
        this.willStore(object, slot);
        breakEdge(object, slot);
        this.noteStore(object, slot, true);
        this.listener?.({ type: 'break', address: object.address });
      });
  }
}
