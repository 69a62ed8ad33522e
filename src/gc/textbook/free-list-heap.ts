import type { Address } from '../../memory/word.js';
import type { FreeChunk } from '../heap.js';
import { FreeLists } from './free-lists.js';
import { InPlaceHeap } from './in-place-heap.js';

/** A heap in which nothing moves, so that new objects go into the holes that dead ones leave. */
export abstract class FreeListHeap extends InPlaceHeap {
  protected readonly free = new FreeLists(this.limit);

  holds(address: Address): boolean {
    return this.free.isUsed(this.granuleAt(address));
  }

  usedBytes(): number {
    return this.free.used * this.granules.bytes;
  }

  override freeList(): FreeChunk[] {
    const { bytes } = this.granules;
    return Array.from(this.free.chunks(), ({ start, size }) => ({
      address: this.addressOf(start),
      bytes: size * bytes,
    }));
  }

  protected claim(granules: number): number {
    return this.free.claim(granules);
  }

  protected get top(): number {
    return this.free.top;
  }

  protected get room(): number {
    return this.free.room;
  }

  /** Told of granules that have just gone on a free list. */
  protected freed(start: number, end: number): void {
    const { granules } = this;
    this.arena.vacated(granules.cellOf(start), granules.cellOf(end));
    this.listener?.({ type: 'free', address: this.addressOf(start), bytes: (end - start) * granules.bytes });
  }
}
