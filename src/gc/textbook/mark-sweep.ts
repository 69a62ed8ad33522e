import type { Collection } from '../events.js';
import { FreeListHeap } from './free-list-heap.js';

/**
 * McCarthy's collector. The mark phase sets a bit for each object that the roots reach, and the sweep puts all else on
 * free lists. Nothing moves, so an address stays good for as long as its object lives, and the heap may fragment.
 */
export class MarkSweepHeap extends FreeListHeap {
  protected runPasses(): Collection['kind'] {
    this.pass('mark, then sweep', () => {
      const { live, starts, tracer, survivor } = this.mark();
      tracer.settleWeak(survivor);
      this.listener?.({ type: 'traced' });
      this.work.sweptBytes += (this.top - this.room) * this.granules.bytes;
      this.phase('sweep', 'sweep the heap');
      this.free.sweep(live, (start, end) => this.freed(start, end));
      return { keptObjects: starts.tally(), keptBytes: live.tally() * this.granules.bytes };
    });
    this.scheduleNext(this.usedBytes());
    return 'full';
  }
}
