import { Bitmap } from '../../memory/bitmap.js';

/** Chunks of up to this many granules have a list for each size, and larger ones a list for each power of two. */
const EXACT_SIZES = 32;
const LISTS = EXACT_SIZES + 32;
const NONE = -1;
/** Fresh room is taken from above `top` in steps of this many granules. */
const FRESH_STEP = 4096;

function listFor(size: number): number {
  return size <= EXACT_SIZES ? size : EXACT_SIZES + Math.clz32(EXACT_SIZES) - Math.clz32(size) + 1;
}

function grown(array: Int32Array, length: number): Int32Array {
  const larger = new Int32Array(length);
  larger.set(array);
  return larger;
}

/**
 * Segregated free lists, in granules. Neighbours coalesce. A real allocator threads its lists through the free chunks;
 * these are kept beside the heap, so that they need no room in any scheme's smallest block.
 */
export class FreeLists {
  /** All from here up to the limit is free, and on no list. */
  top = 0;
  used = 0;
  private isTaken = new Bitmap(0);
  private readonly heads = new Int32Array(LISTS).fill(NONE);
  /** A free chunk's size stands at its first granule and at its last, and its links at its first. */
  private sizes: Int32Array = new Int32Array(0);
  private nexts: Int32Array = new Int32Array(0);
  private previouses: Int32Array = new Int32Array(0);
  /** What is left of the chunk that is being split. */
  private next = 0;
  private end = 0;

  constructor(private readonly limit: number) {}

  get room(): number {
    return this.end - this.next;
  }

  isUsed(granule: number): boolean {
    return granule >= 0 && this.isTaken.has(granule) && (granule < this.next || granule >= this.end);
  }

  /** The first granule of so many, or -1 if no chunk is that large. */
  claim(size: number): number {
    if (size > this.end - this.next && !this.open(size)) return NONE;
    this.used += size;
    this.next += size;
    return this.next - size;
  }

  release(start: number, size: number): void {
    this.used -= size;
    this.add(start, start + size);
  }

  /** Frees all but what is live. `freed` is told of each run that was in use. */
  sweep(live: Bitmap, freed?: (start: number, end: number) => void): void {
    this.close();
    const { isTaken, top } = this;
    for (let start = live.next(0, false); start < top; ) {
      const taken = Math.min(top, isTaken.next(start));
      const end = Math.min(top, live.next(start), taken > start ? taken : isTaken.next(start, false));
      if (taken === start) {
        this.release(start, end - start);
        freed?.(start, end);
      }
      start = live.next(end, false);
    }
  }

  /** In the order of their addresses, without what lies above `top`. */
  *chunks(): Generator<{ start: number; size: number }> {
    for (let start = 0; start < this.top; start++) {
      if (this.isUsed(start)) continue;
      const size = start === this.next && this.room > 0 ? this.room : this.sizes[start];
      if (start + size < this.top) yield { start, size };
      start += size - 1;
    }
  }

  /** Takes the smallest chunk that fits, or else fresh room, to split. */
  private open(size: number): boolean {
    this.close();
    let start = NONE;
    for (let list = listFor(size); list < LISTS && start === NONE; list++)
      for (start = this.heads[list]; start !== NONE && this.sizes[start] < size; ) start = this.nexts[start];
    if (start !== NONE) this.unlink(start);
    else if (this.top + size > this.limit) return false;
    this.next = start === NONE ? this.top : start;
    this.end = start === NONE ? this.raiseTop(Math.max(size, FRESH_STEP)) : start + this.sizes[start];
    this.isTaken.setRange(this.next, this.end);
    return true;
  }

  private close(): void {
    const { next, end } = this;
    this.next = this.end = 0;
    if (next < end) this.add(next, end);
  }

  private raiseTop(size: number): number {
    this.top = Math.min(this.limit, this.top + size);
    if (this.top > this.sizes.length) {
      const length = Math.min(this.limit, 2 * this.top);
      this.isTaken = this.isTaken.grown(length);
      [this.sizes, this.nexts, this.previouses] = [this.sizes, this.nexts, this.previouses].map((each) =>
        grown(each, length),
      );
    }
    return this.top;
  }

  private add(from: number, to: number): void {
    const { isTaken, sizes, heads } = this;
    isTaken.clearRange(from, to);
    const start = from > 0 && !isTaken.has(from - 1) ? from - sizes[from - 1] : from;
    const end = to < this.top && !isTaken.has(to) ? to + sizes[to] : to;
    if (start < from) this.unlink(start);
    if (end > to) this.unlink(to);
    if (end === this.top) {
      this.top = start;
      return;
    }
    const list = listFor(end - start);
    sizes[start] = sizes[end - 1] = end - start;
    this.previouses[start] = NONE;
    this.nexts[start] = heads[list];
    if (heads[list] !== NONE) this.previouses[heads[list]] = start;
    heads[list] = start;
  }

  private unlink(start: number): void {
    const next = this.nexts[start];
    const previous = this.previouses[start];
    if (previous === NONE) this.heads[listFor(this.sizes[start])] = next;
    else this.nexts[previous] = next;
    if (next !== NONE) this.previouses[next] = previous;
  }
}
