import {
  type Address,
  ASK,
  type Cell,
  type Collection,
  type CollectionRequest,
  type CollectorDefinition,
  type Copier,
  type CopyPolicy,
  type HeapContext,
  type HeapObject,
  limitIn,
  MOVE,
  PAGE_CELLS,
  PagedHeap,
  PageTable,
  type Pending,
  type Plan,
  type Region,
  type Shape,
  STAY,
  Stream,
  type Treatment,
} from '../../src/plugin.js';
import { FORCED_FULL, PageBudget, smallerStep, withSecondTry } from '../page-budget.js';
import { WEAK_PAGES } from './data.js';
import { DirtyVector } from './dirty-vector.js';
import { Nursery } from './nursery.js';
import { pair_tag, vector_tag } from './tags.js';

const OLDEST = 4;
const DATA_TYPES = ['string', 'bytevector', 'flonum', 'bignum', 'pointer'];
/** Their parts are copied with them, which is why they can sit on pages that are never scanned. */
const EAGER_DATA_TYPES = ['ratio', 'complex'];

/** The level that collection number `n` takes: every 4th reaches generation 1, every 16th generation 2, and so on. */
function scheduledLevel(n: number): number {
  return [255, 63, 15, 3].reduce((level, mask) => level + Number((n & mask) === mask), 0);
}

function isBornElsewhere({ type }: Shape): boolean {
  return type === 'weak' || type === 'code';
}

class VicareHeap extends PagedHeap {
  readonly oldest = OLDEST;
  protected readonly pages: PageTable;
  private readonly nursery: Nursery;
  private readonly dirty: DirtyVector;
  private readonly budget: PageBudget;
  private readonly streams = {
    pair: new Stream('pairs', 'cars'),
    pointers: new Stream('pointers', 'words'),
    symbol: new Stream('symbols', 'words'),
    code: new Stream('code', 'objects', vector_tag),
    weak: new Stream(WEAK_PAGES, 'never'),
    data: new Stream('data', 'never'),
  };
  /** Weak pairs and boot code are born on generation-0 pages of their own. */
  private readonly newWeakPairs = new Stream(WEAK_PAGES, 'never');
  private bootPage: Region | undefined = undefined;
  private bornElsewhereCells = 0;
  /** During a pass: the generation that survivors go to, the filled pages not yet scanned, and what stays. */
  private target = 0;
  private readonly queues = new Map<Stream, Pending[]>();
  private readonly staying = new Set<Region>();
  private weakRegions: Region[] = [];
  private copying: Copier | undefined = undefined;
  /** During a pass: the bytes in use before it, which counts no object twice. */
  private bytesBeforePass: number | undefined = undefined;
  private readonly nurseryCells: number;

  constructor(context: HeapContext) {
    super(context);
    const { nursery } = context.sizes;
    const maxHeap = limitIn(context.sizes) ?? this.largestHeap;
    this.pages = new PageTable(this.arena, PAGE_CELLS, maxHeap);
    this.dirty = new DirtyVector(this.arena, this.pages);
    this.budget = new PageBudget(context, this.pages, OLDEST);
    // The nursery's pages count towards the limit, and its survivors need room too.
    const usual = Math.min(this.model.wordBytes * 2 ** 20, maxHeap / 8);
    this.nurseryCells = Math.ceil(Math.min(nursery ?? usual, maxHeap / 4) / 4);
    const wanted = nursery ?? this.model.wordBytes * 2 ** 20;
    if (4 * this.nurseryCells < wanted) this.remarked.add(smallerStep('the nursery', wanted));
    this.nursery = new Nursery(this.arena, this.pages, this.nurseryCells, (cells, type, wanted) =>
      this.newRegion(cells, type, 0, wanted),
    );
    this.memory.pageType = (address) => this.pages.at(this.arena.cellOf(address))?.type.name;
  }

  take(shape: Shape, cells: number): Cell {
    const { stream } = this.nursery;
    const at = stream.free;
    if (at + cells > stream.limit || isBornElsewhere(shape)) return this.takeSlowly(shape, cells);
    stream.free = at + cells;
    return at;
  }

  override roomFor(shape: Shape): number {
    return isBornElsewhere(shape) ? 0 : this.nursery.stream.limit - this.nursery.stream.free;
  }

  noteStore(_: HeapObject, slot: Address, barrier: boolean): void {
    if (barrier && this.arena.contains(slot) && this.generationOf(slot) > 0) this.dirty.mark(this.arena.cellOf(slot));
  }

  /** Every page is mapped alike, whether or not it holds code. */
  protected override protection(): string {
    return 'rwx';
  }

  protected isDirty(region: Region): boolean {
    return this.dirty.isDirty(region);
  }

  protected policy(): CopyPolicy {
    return {
      chains: 'pairs-and-tail',
      largeBytes: PAGE_CELLS * 4,
      treat: (shape) => this.treatment(shape),
      refill: (stream, cells) => {
        if (stream.mode !== 'never' && stream.limit > 0) this.enqueue(stream.takePending());
        if (cells <= PAGE_CELLS && this.pages.extend(stream)) return;
        this.zeroTail(stream);
        const region = this.newRegion(cells, stream, this.target);
        this.pages.fillWith(stream, region);
        if (stream === this.streams.weak) this.weakRegions.push(region);
      },
      place: (plan, at, cells) => this.place(plan, at, cells),
    };
  }

  protected runPasses(request: CollectionRequest): Collection['kind'] {
    const level = this.levelFor(request);
    const { pages } = this;
    const condemned = Array.from({ length: level + 1 }, (_, generation) => [...pages.inGeneration(generation)]).flat();
    this.target = Math.min(level + 1, OLDEST);
    this.bytesBeforePass = this.usedBytes();
    this.runPass({
      title: `${level === 0 ? 'generation 0' : `generations 0 to ${level}`} into generation ${this.target}`,
      prepare: (copier) => {
        this.copying = copier;
        pages.closeAll();
        const used = condemned.reduce((cells, region) => cells + region.usedCells, 0);
        this.arena.reserveCells(pages.touchedEnd + 2 * used + 8 * PAGE_CELLS);
        for (const region of condemned)
          copier.condemn(region.start, region.limit, region.large || region.type.name === WEAK_PAGES ? ASK : MOVE);
      },
      roots: (copier) => {
        this.phase('dirty cards');
        // At the top level the survivors' generation is itself condemned, and no card matters.
        this.dirty.scan(copier, level, this.target);
        this.forwardRoots(copier);
      },
      drain: (copier) => this.drain(copier),
      findWeak: (copier) => this.findWeakPairs(copier),
      release: (copier) => this.release(copier, condemned),
    });
    this.budget.record(level === OLDEST, 1);
    return level === OLDEST ? 'full' : 'minor';
  }

  private levelFor(request: CollectionRequest): number {
    if (request !== 'auto') return request === 'full' ? OLDEST : 0;
    const level = scheduledLevel(this.collections.length);
    if (level === OLDEST || !this.budget.isTight(this.nurseryCells * 4)) return level;
    this.remarked.add(FORCED_FULL);
    return OLDEST;
  }

  private takeSlowly(shape: Shape, cells: number): Cell {
    if (!this.mayCollect) return this.takeWithoutCollecting(shape, cells);
    const isDue = isBornElsewhere(shape)
      ? this.bornElsewhereCells > this.nurseryCells && !this.booting
      : this.nursery.isFull(cells);
    if (isDue) this.collect('auto', 'allocation');
    return withSecondTry(
      () => this.takeWithoutCollecting(shape, cells),
      () => {
        this.remarked.add(FORCED_FULL);
        this.collect('full', 'allocation');
      },
    );
  }

  private takeWithoutCollecting(shape: Shape, cells: number): Cell {
    if (!isBornElsewhere(shape)) return this.nursery.extend(cells);
    if (shape.type === 'code') return this.takeForCode(cells);
    const stream = this.newWeakPairs;
    if (stream.free + cells > stream.limit) this.pages.fillWith(stream, this.newBirthRegion(cells, stream));
    stream.free += cells;
    return stream.free - cells;
  }

  /** Code gets whole pages, except that the boot loader packs small objects into its current page. */
  private takeForCode(cells: number): Cell {
    const current = this.booting && cells < PAGE_CELLS ? this.bootPage : undefined;
    const region =
      current !== undefined && current.top + cells <= current.limit
        ? current
        : this.newBirthRegion(cells, this.streams.code);
    const at = region.top;
    region.large = cells >= PAGE_CELLS;
    this.pages.setTop(region, at + cells);
    const isRoomier = region.limit - region.top > (current === undefined ? -1 : current.limit - current.top);
    if (this.booting && !region.large && isRoomier) this.bootPage = region;
    return at;
  }

  private newBirthRegion(cells: number, type: Stream): Region {
    const region = this.newRegion(cells, type, 0);
    this.arena.reserveCells(region.limit);
    this.arena.cells.fill(0, region.start, region.limit);
    this.bornElsewhereCells += region.limit - region.start;
    return region;
  }

  private newRegion(cells: number, type: Stream, generation: number, wantedCells = cells): Region {
    const region = this.pages.allocate(cells, type, generation);
    if (region === undefined) throw this.exhausted(wantedCells, this.pages.limitBytes, this.bytesBeforePass);
    return region;
  }

  private treatment({ type }: Shape): Treatment {
    const { streams } = this;
    if (type === 'pair' || type === 'symbol' || type === 'code' || type === 'weak') return { stream: streams[type] };
    if (DATA_TYPES.includes(type)) return { stream: streams.data };
    if (EAGER_DATA_TYPES.includes(type)) return { stream: streams.data, eager: true, clearsPadding: true };
    return { stream: streams.pointers, eager: type === 'closure', clearsPadding: type !== 'port' };
  }

  private place(plan: Plan, at: Cell, cells: number): Stream | undefined {
    const region = this.pages.at(at) as Region;
    if (region.type.name === WEAK_PAGES) return this.streams.weak;
    if (region.large) {
      this.staying.add(region);
      this.copying?.condemn(region.start, region.limit, STAY);
      this.enqueue({ stream: plan.stream, from: at, to: at + cells });
      this.keep(at, cells, 'large: only its pages are relabelled');
      return undefined;
    }
    if (plan.shape.type !== 'vector') return plan.stream;
    // A large vector is copied this once, to pages of its own.
    const own = this.newRegion(cells, plan.stream, this.target);
    const stream = new Stream('large vector', 'words');
    own.large = true;
    this.pages.fillWith(stream, own);
    this.enqueue({ stream: plan.stream, from: own.start, to: own.start + cells });
    return stream;
  }

  private enqueue(pending: Pending): void {
    const queue = this.queues.get(pending.stream);
    if (queue === undefined) this.queues.set(pending.stream, [pending]);
    else queue.push(pending);
  }

  /** Filled pages first, the newest first within each type, and then the open ones. */
  private drain(copier: Copier): void {
    const { pair, pointers, symbol, code } = this.streams;
    for (let hadWork = true; hadWork; ) {
      hadWork = false;
      for (const stream of [pair, pointers, symbol, code]) {
        const queue = this.queues.get(stream) ?? [];
        this.queues.delete(stream);
        for (const pending of queue.reverse()) copier.scan(pending);
        hadWork ||= queue.length > 0;
      }
      for (const stream of [pair, symbol, pointers, code]) hadWork = copier.drain(stream) || hadWork;
    }
  }

  private findWeakPairs(copier: Copier): void {
    for (const region of this.weakRegions) {
      for (let at = region.start; at < region.end; at += 2 * this.arena.wordCells) {
        copier.objects.holdsWeakly(this.model.objectAt(this.memory, this.arena.addressOf(at) + pair_tag) as HeapObject);
      }
    }
    this.weakRegions = [];
  }

  private zeroTail(stream: Stream): void {
    if (stream.free < stream.limit) this.arena.cells.fill(0, stream.free, stream.limit);
  }

  private release(copier: Copier, condemned: readonly Region[]): void {
    for (const stream of Object.values(this.streams)) this.zeroTail(stream);
    this.pages.closeAll();
    for (const region of condemned) {
      copier.condemn(region.start, region.limit, STAY);
      if (this.staying.has(region)) this.pages.relabel(region, this.target);
      else if (!this.nursery.keeps(region)) this.pages.free(region);
    }
    this.staying.clear();
    this.bytesBeforePass = undefined;
    this.nursery.reset();
    this.bootPage = undefined;
    this.bornElsewhereCells = 0;
  }
}

export const vicareCollector: CollectorDefinition = {
  name: 'generational',
  summary: 'a nursery and five generations on typed pages, with a dirty vector',
  traits: {
    conservativeStack: false,
    scansStatic: false,
    zeroesMemory: false,
    checksRange: false,
    dispatchesOnSlots: false,
    rootRegisters: 10,
  },
  remedies: {
    barrier: "after the assignment, mark the slot's page in the dirty vector: IK_SIGNAL_DIRT(pcb, (ikptr_t)&slot)",
    local: 'register the variable around the allocation: pcb->root9 = &s_obj; … pcb->root9 = NULL;',
    uninitialised:
      'fill every slot before the next allocation, or use ika_vector_alloc_and_init or ika_struct_alloc_and_init',
    static:
      'keep the object in the Scheme heap; or hold the value with ik_register_to_avoid_collecting instead, and fetch it with ik_retrieve_to_avoid_collecting at each use, since it still moves',
    rawBits: 'store IK_FIX(n), or box the bits in a pointer object (ika_pointer_alloc) or a bytevector',
  },
  createHeap: (context) => new VicareHeap(context),
};
