import type { Address } from '../../memory/word.js';
import type { Shape } from '../../model/shape.js';
import type { Cell } from '../arena.js';
import { Blocks } from '../blocks.js';
import { type HeapContext, limitIn } from '../collector.js';
import { HeapExhausted } from '../findings.js';
import { type Area, Heap } from '../heap.js';
import { Granules } from './granules.js';
import { Marker } from './marker.js';

/** With no limit, a collection is due after this much allocation, or as much as is live. */
const LEAST_STEP_BYTES = 8 * 2 ** 20;

/** One space and no copy reserve. A subclass says how room is found, and how it is got back. */
export abstract class InPlaceHeap extends Heap {
  readonly oldest = 0;
  override readonly hasBarrier: boolean = false;
  protected readonly blocks = new Blocks(this.model, this.memory, this.arena);
  protected readonly granules = new Granules(this.model);
  /** In granules. */
  protected readonly limit: number;
  /** The bytes in use at which a collection is due, though there is room. */
  protected dueBytes = 0;

  constructor(context: HeapContext) {
    super(context);
    this.limit = Math.floor((limitIn(context.sizes) ?? this.largestHeap) / this.granules.bytes);
    this.scheduleNext(0);
  }

  /** The first granule of so many that are now taken, or -1 if there is no such room. */
  protected abstract claim(granules: number): number;
  /** The granule after the last that is in use. */
  protected abstract get top(): number;
  /** How many granules `claim` could give at once by a mere bump. */
  protected abstract get room(): number;

  take(shape: Shape, cells: number): Cell {
    const { granules } = this;
    const wanted = granules.countFor(cells);
    let first = this.mayCollect && this.usedBytes() + 4 * cells > this.dueBytes ? -1 : this.claim(wanted);
    if (first < 0 && this.mayCollect) {
      this.collect('auto', 'allocation');
      first = this.claim(wanted);
    }
    if (first < 0) {
      const [used, limit] = [this.usedBytes(), this.limit * granules.bytes];
      throw new HeapExhausted(4 * cells, used, limit - used, limit);
    }
    const at = granules.cellOf(first);
    if (at + cells > this.arena.spareCell) this.arena.reserveCells(at + cells);
    this.arena.born(at, shape.block.pageType);
    return at;
  }

  override roomFor({ leastCells, block }: Shape): number {
    const { granules } = this;
    if (granules.countFor(leastCells) * granules.bytes !== 4 * leastCells || block.pageType !== undefined) return 0;
    return Math.min(this.room * granules.bytes, this.dueBytes - this.usedBytes()) / 4;
  }

  noteStore(_object: unknown, _slot: Address, _barrier: boolean): void {}

  generationOf(): number {
    return 0;
  }

  areas(): Area[] {
    const [usedBytes, start] = [this.usedBytes(), this.arena.addressOf(this.granules.cellOf(0))];
    const isBounded = limitIn(this.context.sizes) !== undefined;
    const bytes = (isBounded ? this.limit : this.top) * this.granules.bytes;
    return [{ name: 'heap', generation: 0, start, bytes, usedBytes, wastedBytes: 0, flags: [] }];
  }

  protected policy(): undefined {
    return undefined;
  }

  /** The granule at an address, which may lie outside the heap. */
  protected granuleAt(address: Address): number {
    return this.arena.contains(address) ? this.granules.of(Math.floor(this.arena.cellOf(address))) : -1;
  }

  protected addressOf(granule: number): Address {
    return this.arena.addressOf(this.granules.cellOf(granule));
  }

  /** Marks all that the roots reach. Its weak edges are then still to be settled. */
  protected mark(movesLater = false): Marker {
    const marker = new Marker(
      this.context,
      this.arena,
      this.blocks,
      this.granules,
      this.top,
      movesLater,
      this.listener,
    );
    const { tracer, survivor } = marker;
    const [roots, drain] = [() => this.traceRoots(tracer), () => marker.drain()];
    this.findLive(tracer, { roots, drain, phase: 'mark stack', survivor });
    return marker;
  }

  /** A heap with a limit is collected only when it is full. */
  protected scheduleNext(usedBytes: number): void {
    const { sizes } = this.context;
    const usual = limitIn(sizes) === undefined ? Math.max(LEAST_STEP_BYTES, usedBytes) : Number.POSITIVE_INFINITY;
    this.dueBytes = usedBytes + (sizes.nursery ?? usual);
  }
}
