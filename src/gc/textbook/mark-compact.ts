import type { Address } from '../../memory/word.js';
import type { Cell } from '../arena.js';
import type { Collection } from '../events.js';
import type { Survivor } from '../held-edges.js';
import { InPlaceHeap } from './in-place-heap.js';
import type { Marker } from './marker.js';

/**
 * Sliding compaction, which keeps objects in the order of their allocation. As in the Compressor, an object's new
 * address is the count of live granules below it in the mark bitmap, so no object needs room for a forwarding address.
 */
export class MarkCompactHeap extends InPlaceHeap {
  protected top = 0;
  /** The dense prefix ends here: the last collection found no hole below it, and moved nothing there. */
  private firstHole = 0;

  holds(address: Address): boolean {
    return this.granuleAt(address) >= 0 && this.granuleAt(address) < this.top;
  }

  override stayed(address: Address): boolean {
    return this.holds(address) && this.granuleAt(address) < this.firstHole;
  }

  usedBytes(): number {
    return this.top * this.granules.bytes;
  }

  protected get room(): number {
    return this.limit - this.top;
  }

  protected claim(granules: number): number {
    if (granules > this.room) return -1;
    this.top += granules;
    return this.top - granules;
  }

  protected runPasses(): Collection['kind'] {
    this.pass('mark, then compact', () => {
      const marker = this.mark(true);
      const { live, starts } = marker;
      const [objects, liveGranules] = [starts.tally(), live.tally()];
      this.listener?.({ type: 'traced' });
      this.firstHole = live.next(0, false);
      this.work.sweptBytes += this.usedBytes();
      this.updateReferences(marker);
      this.slide(marker);
      this.top = liveGranules;
      const [keptObjects, keptBytes] = [starts.rank(this.firstHole), this.firstHole * this.granules.bytes];
      return {
        keptObjects,
        keptBytes,
        copiedObjects: objects - keptObjects,
        copiedBytes: this.usedBytes() - keptBytes,
      };
    });
    this.scheduleNext(this.usedBytes());
    return 'full';
  }

  private updateReferences({ live, slots, tracer, survivor }: Marker): void {
    const { arena, granules, model } = this;
    const distance = (at: Cell): number => granules.bytes * (live.rank(granules.of(at)) - granules.of(at));
    const relocated: Survivor = (reference) => {
      const address = model.addressOf(reference);
      if (!this.holds(address)) return reference;
      return survivor(reference) && reference + distance(arena.cellOf(address));
    };
    this.phase('update', 'point each reference at where its target will be');
    tracer.settleWeak(relocated);
    for (let slot = slots?.next(0) ?? 0; slots !== undefined && slot < slots.length; slot = slots.next(slot + 1)) {
      const bytes = distance(arena.targetOf(slot));
      arena.cells[slot] += bytes;
      if (bytes !== 0) this.listener?.({ type: 'update', slot: arena.addressOf(slot) });
    }
  }

  /** Neighbours move as one run, unless someone is watching. */
  private slide({ live, starts }: Marker): void {
    const { arena, granules, listener } = this;
    const pageTypes = [...arena.pageTypes].filter(([at]) => live.has(granules.of(at)));
    arena.pageTypes.clear();
    for (const [at, type] of pageTypes) arena.born(granules.cellOf(live.rank(granules.of(at))), type);
    this.phase('slide', 'slide the live objects down');
    for (let start = live.next(this.firstHole), end = 0; start < live.length; start = live.next(end)) {
      end = listener === undefined ? live.next(start, false) : starts.next(start + 1);
      while (!live.has(end - 1)) end--;
      const to = live.rank(start);
      arena.cells.copyWithin(granules.cellOf(to), granules.cellOf(start), granules.cellOf(end));
      const bytes = (end - start) * granules.bytes;
      listener?.({ type: 'slide', from: this.addressOf(start), to: this.addressOf(to), bytes });
    }
  }
}
