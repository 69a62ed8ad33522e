import {
  type Address,
  type Area,
  alignUp,
  bytesIn,
  type Cell,
  type Collection,
  type CollectionRequest,
  type CollectorDefinition,
  type Copier,
  type CopyPolicy,
  Heap,
  type HeapContext,
  type HeapNeed,
  type HeapObject,
  MOVE,
  PAGE_CELLS,
  SemispacePair,
  type Shape,
  type SizeClass,
  STAY,
} from '../../src/plugin.js';
import { builds } from './build.js';

/** After a major collection the heap doubles unless this much of a half is free. */
export const DEFAULT_HEAP_MIN_FREE = 4 * 2 ** 20;
/** It halves after more than this many majors in a row leave it under a quarter full. */
const HEAP_SHRINK_COUNTS = 10;
/** About what `memory-statistics` shows to be live when the interpreter starts. */
const LIBRARY_BYTES = 384 * 2 ** 10;
/** These are built in the heap when they do not fit on what is left of the stack. */
const BUILT_IN_HEAP = ['vector', 'string', 'bytevector'];

/** Cheney on the M.T.A.: the C stack is the nursery, and the heap is two semispaces. */
class ChickenHeap extends Heap {
  readonly oldest = 1;
  override readonly growsDown = true;
  private readonly stackCells: number;
  /** The stack grows downwards from `stackCells`; each block here is a frame of its own. */
  private stackPointer: Cell;
  private readonly semispaces: SemispacePair;
  /** Both halves together. */
  private heapBytes: number;
  private readonly maxHeapBytes: number;
  private lowMajors = 0;
  /** `C_mutate`'s log of slots; a locative is logged whole, as the locative table would find it. */
  private mutations: (Address | HeapObject)[] = [];
  /** The start of the blocks that the current value has had to put straight into the heap. */
  private spilledFrom: Cell | undefined = undefined;

  constructor(context: HeapContext) {
    super(context);
    const { budget = Number.POSITIVE_INFINITY } = context.sizes;
    // The stack holds objects too, so it comes out of a budget.
    const { nursery = Math.min(builds[this.model.bits].stackBytes, alignUp(budget / 4, 8)), heap = nursery } =
      context.sizes;
    const maxHeap = Math.min(context.sizes.maxHeap ?? this.largestHeap - nursery, budget - nursery);
    if (nursery < (context.sizes.nursery ?? builds[this.model.bits].stackBytes))
      this.remarked.add('The stack was cut to a quarter of the budget, as -:s would cut it.');
    this.stackCells = alignUp(nursery / 4, 2);
    this.stackPointer = this.stackCells;
    this.heapBytes = Math.min(heap, maxHeap);
    this.maxHeapBytes = maxHeap;
    const first = alignUp(this.stackCells, PAGE_CELLS);
    this.semispaces = new SemispacePair(this.arena, first, Math.ceil(maxHeap / 8) + this.stackCells, 'objects');
    this.arena.reserveCells(first);
  }

  take(shape: Shape, cells: number): Cell {
    const at = this.stackPointer - cells;
    if (at < 1 || shape.block.dataAlignment !== undefined) return this.takeSlowly(shape, cells);
    this.stackPointer = at;
    return at;
  }

  override roomFor(): number {
    return this.stackPointer - 1;
  }

  override settle(): void {
    const { arena, memory, model } = this;
    for (let at = this.spilledFrom ?? Number.POSITIVE_INFINITY; at < this.semispaces.stream.free; ) {
      const object = model.blockAt(memory, arena.addressOf(at));
      object?.eachReference((_, slot) => this.noteStore(object, slot, true));
      at += object === undefined ? 1 : object.size / 4;
    }
    this.spilledFrom = undefined;
  }

  noteStore(object: HeapObject, slot: Address, barrier: boolean): void {
    if (this.isOnStack(slot)) return;
    if (object.shape.type === 'weak') this.mutations.push(object);
    else if (barrier && this.isOnStack(Number(this.model.referenceIn(this.memory, slot)))) this.mutations.push(slot);
  }

  generationOf(address: Address): number {
    return this.isOnStack(address) ? 0 : 1;
  }

  holds(address: Address): boolean {
    return this.isOnStack(address) ? this.arena.cellOf(address) >= this.stackPointer : this.semispaces.holds(address);
  }

  usedBytes(): number {
    return (this.stackCells - this.stackPointer + this.semispaces.usedCells) * 4;
  }

  areas(): Area[] {
    const { arena, semispaces } = this;
    const area = (name: string, generation: number, start: Cell, bytes: number, usedCells: number): Area => ({
      name,
      generation,
      start: arena.addressOf(start),
      bytes,
      usedBytes: usedCells * 4,
      wastedBytes: 0,
      protection: 'rw-',
      flags: [],
    });
    return [
      area('stack', 0, 0, this.stackCells * 4, this.stackCells - this.stackPointer),
      area(
        'fromspace',
        1,
        semispaces.start,
        Math.max(Math.floor(this.heapBytes / 2), semispaces.usedCells * 4),
        semispaces.usedCells,
      ),
    ];
  }

  protected policy(): CopyPolicy {
    return this.semispaces.policy('never');
  }

  protected runPasses(request: CollectionRequest): Collection['kind'] {
    if (request !== 'full') {
      this.minor();
      if (this.semispaces.usedCells * 8 <= this.heapBytes) return 'minor';
    }
    this.major();
    return 'full';
  }

  private isOnStack(address: Address): boolean {
    return address >= this.arena.start && address < this.arena.addressOf(this.stackCells);
  }

  private takeSlowly(shape: Shape, cells: number): Cell {
    // On 32 bits a header at an odd word puts the data on an 8-byte boundary.
    const below = (): Cell =>
      this.stackPointer -
      cells -
      Number(shape.block.dataAlignment !== undefined && (this.stackPointer - cells) % 2 === 0);
    let fits = below() >= 1;
    if (!fits && this.mayCollect) {
      const isBuiltInHeap = BUILT_IN_HEAP.includes(shape.type);
      const isCramped = (this.semispaces.usedCells + cells + 2 * this.stackCells) * 8 > this.heapBytes;
      this.collect(isBuiltInHeap && isCramped ? 'full' : 'auto', 'allocation');
      fits = !isBuiltInHeap && below() >= 1;
    }
    if (fits) {
      this.stackPointer = below();
      return this.stackPointer;
    }
    if (this.mayCollect) this.growForBigObject(cells * 4);
    this.growToHold(this.semispaces.usedCells * 4, cells * 4);
    this.spilledFrom ??= this.semispaces.stream.free;
    return this.semispaces.bump(cells, this.model, shape.block.dataAlignment);
  }

  private minor(): void {
    const { stream } = this.semispaces;
    this.runPass({
      title: 'minor: the stack to the end of fromspace',
      prepare: (copier) => {
        stream.name = 'fromspace';
        stream.scan = stream.free;
        this.arena.reserveCells(stream.free + 2 * (this.stackCells - this.stackPointer));
        copier.condemn(0, this.stackCells, MOVE);
      },
      roots: (copier) => {
        this.phase('mutation log');
        for (const entry of this.mutations) {
          if (typeof entry === 'number') copier.forwardSlot(entry);
          else copier.objects.traceFields(entry);
        }
        this.forwardRoots(copier);
      },
      drain: (copier) => copier.drain(stream),
      release: (copier) => this.emptyStack(copier),
    });
  }

  private major(): void {
    const { semispaces } = this;
    let old = { from: 0, to: 0 };
    this.runPass({
      title: 'major: the stack and fromspace to tospace',
      weakSymbols: true,
      prepare: (copier) => {
        semispaces.stream.name = 'tospace';
        old = semispaces.flip(copier, this.stackCells - this.stackPointer);
        copier.condemn(0, this.stackCells, MOVE);
      },
      roots: (copier) => this.forwardRoots(copier),
      drain: (copier) => copier.drain(semispaces.stream),
      release: (copier) => {
        semispaces.release(copier, old);
        this.emptyStack(copier);
        this.resize(semispaces.usedCells * 4);
      },
    });
  }

  private emptyStack(copier: Copier): void {
    copier.condemn(0, this.stackCells, STAY);
    this.stackPointer = this.stackCells;
    this.mutations = [];
    this.spilledFrom = undefined;
  }

  /** The real runtime copies everything once more to resize. Only addresses would show it, so only the limit changes. */
  private resize(liveBytes: number): void {
    const before = this.heapBytes;
    const wantedHalf = liveBytes + DEFAULT_HEAP_MIN_FREE;
    this.lowMajors = liveBytes < before / 8 ? this.lowMajors + 1 : 0;
    if (this.lowMajors > HEAP_SHRINK_COUNTS && wantedHalf * 4 <= before) this.heapBytes = before / 2;
    else if (before / 2 < wantedHalf) this.grow();
    this.growToHold(liveBytes, 0);
    if (this.heapBytes === before) return;
    this.lowMajors = 0;
    this.note(`the heap ${this.heapBytes > before ? 'grows' : 'shrinks'} from ${before} to ${this.heapBytes} bytes`);
  }

  private grow(extraBytes = 0): void {
    const grown = Math.max(this.heapBytes * 2 + extraBytes, this.heapBytes + this.stackCells * 8);
    this.heapBytes = Math.min(this.maxHeapBytes, grown);
  }

  /** `allocate_vector_2` wants room for the object and for a stackful after it. */
  private growForBigObject(bytes: number): void {
    const wantedHalf = (this.semispaces.usedCells + this.stackCells) * 4 + bytes;
    while (this.heapBytes < Math.min(wantedHalf * 2, this.maxHeapBytes)) this.grow(bytes);
  }

  private growToHold(liveBytes: number, wantedBytes: number): void {
    const half = liveBytes + wantedBytes;
    if (half * 2 > this.maxHeapBytes) {
      throw this.exhausted((wantedBytes || half - Math.floor(this.maxHeapBytes / 2)) / 4, this.maxHeapBytes, liveBytes);
    }
    while (half * 2 > this.heapBytes) this.grow();
  }
}

export function maxHeapOption(mebibytes: number): string {
  return `-:hm${mebibytes}m`;
}

/** At its maximum size, the heap ends the program as soon as a major collection leaves too little of a half free. */
function heapNeeded(classes: readonly SizeClass[]): HeapNeed {
  const withHoles = bytesIn(
    classes.map((each) => ({ ...each, bytes: alignUp(each.bytes, each.shape.block.dataAlignment ?? 1) })),
  );
  return {
    wastedBytes: withHoles - bytesIn(classes),
    copyBytes: withHoles,
    runtimeBytes: 2 * (DEFAULT_HEAP_MIN_FREE + LIBRARY_BYTES),
    option: maxHeapOption,
  };
}

export const chickenCollector: CollectorDefinition = {
  name: 'mta',
  summary: 'Cheney on the M.T.A.: the C stack as nursery, two heap halves and a mutation log',
  traits: {
    conservativeStack: false,
    scansStatic: false,
    zeroesMemory: false,
    checksRange: true,
    growsHeap: true,
    dispatchesOnSlots: false,
  },
  remedies: {
    barrier: 'store with C_mutate(&C_block_item(object, i), value), which logs the slot',
    local:
      'the C stack is never scanned: make a root with CHICKEN_new_gc_root, fill it with CHICKEN_gc_root_set, and read it back with CHICKEN_gc_root_ref',
    uninitialised: 'fill every slot, with C_SCHEME_UNDEFINED if need be, before the next call or allocation',
    static:
      'store only immediates or other static objects there, or register the slot with C_gc_protect and store with C_mutate',
    rawBits: 'store C_fix(n), or keep the bits in a pointer object (C_mpointer) or a byte block',
  },
  createHeap: (context) => new ChickenHeap(context),
  heapNeeded,
};
