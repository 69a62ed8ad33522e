import type { Address } from '../memory/word.js';
import type { HeapObject } from '../model/object.js';
import type { Shape } from '../model/shape.js';
import type { Cell } from './arena.js';
import { type HeapContext, limitIn, withBothNames } from './collector.js';
import type { Collection } from './events.js';
import { type Area, Heap } from './heap.js';
import type { CopyPolicy, Rehash } from './policy.js';
import { SemispacePair } from './semispace-pair.js';
import type { ScanMode } from './stream.js';

export interface SemispaceOptions {
  readonly scan: ScanMode;
  readonly chains: CopyPolicy['chains'];
  /** Bytes allocated between collections. If left out, it is 8 MiB or what is live, whichever is more. */
  readonly nursery?: number;
  /** Both halves together. If left out, as much as the simulator can hold. */
  readonly heap?: number;
  readonly zeroesFromSpace?: boolean;
  /** What is done to each vector with hash keys that is scanned. */
  scannedKeys?(vector: HeapObject): Rehash;
}

const DEFAULT_NURSERY = 8 * 2 ** 20;

/** Cheney's collector: two semispaces, one upward pointer, and no generations, barrier or pinning. */
export class SemispaceHeap extends Heap {
  readonly oldest = 0;
  override readonly hasBarrier: boolean = this.noteStore !== SemispaceHeap.prototype.noteStore;
  private readonly semispaces: SemispacePair;
  private readonly halfCells: number;
  /** With no limit, a half is shown only as far as the next collection. */
  private readonly limit: number | undefined;
  /** Where allocation stops to see whether a collection is due, or more of the arena must be backed. */
  private checkpoint: Cell = 0;
  private due: Cell = 0;

  constructor(
    context: HeapContext,
    private readonly options: SemispaceOptions,
  ) {
    super(context);
    this.limit = limitIn(context.sizes) ?? options.heap;
    this.halfCells = Math.floor((this.limit ?? this.largestHeap) / 8);
    this.semispaces = new SemispacePair(this.arena, 0, this.halfCells, options.scan);
    this.scheduleNext();
  }

  take(shape: Shape, cells: number): Cell {
    const { stream } = this.semispaces;
    const at = stream.free;
    if (at + cells > this.checkpoint || (shape.block.dataAlignment ?? shape.block.pageType) !== undefined)
      return this.takeSlowly(shape, cells);
    stream.free = at + cells;
    return at;
  }

  override roomFor(): number {
    return this.checkpoint - this.semispaces.stream.free;
  }

  noteStore(): void {}

  generationOf(): number {
    return 0;
  }

  holds(address: Address): boolean {
    return this.semispaces.holds(address);
  }

  usedBytes(): number {
    return this.semispaces.usedCells * 4;
  }

  areas(): Area[] {
    const start = this.arena.addressOf(this.semispaces.start);
    return [
      {
        name: 'semispace',
        generation: 0,
        start,
        bytes: Math.max(
          this.usedBytes(),
          (this.limit === undefined ? this.due - this.semispaces.start : this.halfCells) * 4,
        ),
        usedBytes: this.usedBytes(),
        wastedBytes: 0,
        flags: [],
      },
    ];
  }

  protected policy(): CopyPolicy {
    return {
      ...this.semispaces.policy(this.options.chains),
      scannedKeys: (vector) => this.options.scannedKeys?.(vector),
    };
  }

  protected runPasses(): Collection['kind'] {
    const { semispaces } = this;
    let old = { from: 0, to: 0 };
    this.runPass({
      title: 'from-space to to-space',
      prepare: (copier) => {
        old = semispaces.flip(copier, 0);
      },
      roots: (copier) => this.forwardRoots(copier),
      drain: (copier) => copier.drain(semispaces.stream),
      release: (copier) => {
        semispaces.release(copier, old);
        if (!this.options.zeroesFromSpace) return;
        this.arena.cells.fill(0, old.from, old.to);
        this.note('from-space is zeroed');
      },
    });
    this.scheduleNext();
    return 'full';
  }

  private scheduleNext(): void {
    const { sizes } = this.context;
    const nursery =
      sizes.nursery ?? sizes.budget ?? this.options.nursery ?? Math.max(DEFAULT_NURSERY, this.usedBytes());
    this.due = Math.min(this.semispaces.stream.free + Math.floor(nursery / 4), this.semispaces.start + this.halfCells);
    this.checkpoint = 0;
  }

  private takeSlowly(shape: Shape, cells: number): Cell {
    const { semispaces } = this;
    if (this.mayCollect && semispaces.stream.free + cells > this.due) {
      if (this.options.nursery !== undefined && this.due === semispaces.start + this.halfCells)
        this.remarked.add('A half filled before a collection was due, so the model collected early.');
      this.collect('auto', 'allocation');
    }
    if (semispaces.usedCells + cells > this.halfCells) throw this.exhausted(cells, this.halfCells * 8);
    const at = semispaces.bump(cells, this.model, shape.block.dataAlignment);
    this.arena.born(at, shape.block.pageType);
    this.checkpoint = Math.min(
      this.mayCollect || at < this.due ? this.due : semispaces.start + this.halfCells,
      this.arena.spareCell,
    );
    return at;
  }

  override settle(): void {
    this.checkpoint = Math.min(this.checkpoint, this.due);
  }
}

/** The collector that a scheme gets from its description alone. */
export const semispaceCollector = withBothNames({
  name: 'semispace',
  summary: "Cheney's copying collector over two halves",
  traits: {
    conservativeStack: false,
    scansStatic: false,
    zeroesMemory: false,
    checksRange: true,
    dispatchesOnSlots: false,
  },
  remedies: {},
  createHeap(context) {
    const { walkable, blocks } = context.model.scheme;
    const scan = walkable && blocks.every(({ pageType }) => pageType === undefined) ? 'objects' : 'listed';
    return new SemispaceHeap(context, { scan, chains: 'never' });
  },
});
