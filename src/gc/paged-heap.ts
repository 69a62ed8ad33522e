import type { Address } from '../memory/word.js';
import { type Area, Heap } from './heap.js';
import type { PageTable, Region } from './pages.js';

/** A heap whose page table knows every object's generation. */
export abstract class PagedHeap extends Heap {
  protected abstract readonly pages: PageTable;
  /** Whether the barrier has marked any of the region. */
  protected abstract isDirty(region: Region): boolean;

  /** Of every page, where the runtime never changes it. */
  protected protection(): Area['protection'] {
    return undefined;
  }

  generationOf(address: Address): number {
    return this.pages.at(this.arena.cellOf(address))?.generation ?? 0;
  }

  holds(address: Address): boolean {
    return this.pages.holds(address);
  }

  usedBytes(): number {
    return this.pages.usedBytes();
  }

  areas(): Area[] {
    const protection = this.protection();
    return this.pages.areas((region) => this.isDirty(region)).map((area) => ({ ...area, protection }));
  }
}
