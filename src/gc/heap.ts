import type { Memory } from '../memory/memory.js';
import type { Address } from '../memory/word.js';
import type { Model } from '../model/model.js';
import type { HeapObject } from '../model/object.js';
import type { Shape } from '../model/shape.js';
import { LayoutError } from '../support/errors.js';
import { Arena, type Cell, largestHeap } from './arena.js';
import type { HeapContext } from './collector.js';
import { Copier } from './copier.js';
import type { Collection, CollectionRequest, GcListener, Pass } from './events.js';
import { HeapExhausted } from './findings.js';
import type { Survivor } from './held-edges.js';
import type { CopyPolicy } from './policy.js';
import type { Tracer } from './trace.js';
import { Work } from './work.js';

/** A space, or a run of pages, as the page map shows it. */
export interface Area {
  /** The space's name or the pages' type. */
  readonly name: string;
  readonly generation: number;
  readonly start: Address;
  readonly bytes: number;
  readonly usedBytes: number;
  /** Room in it that nothing can be given any more. */
  readonly wastedBytes: number;
  /** Pages, where the collector has them. */
  readonly pages?: number;
  /** What the process may do there, as in `rwx` or `rw-`. It is left out where the model does not know. */
  readonly protection?: string;
  readonly flags: readonly ('large' | 'pinned' | 'dirty')[];
}

export interface FreeChunk {
  readonly address: Address;
  readonly bytes: number;
}

/** How one pass finds the live objects, whatever it does to them. */
export interface TraceSteps {
  /** Traces every root, in the runtime's order. */
  roots(): void;
  /** Scans until nothing is left. `phase` names what is scanned. */
  drain(): void;
  readonly phase: string;
  readonly survivor: Survivor;
  /** Whether the symbol table lets go of symbols that nothing else reaches. */
  readonly weakSymbols?: boolean;
}

/** What a copying collector does in one pass. */
export interface PassSteps {
  readonly title: string;
  /** Condemns pages, and reserves all the room that copying may need: the arena cannot grow during a pass. */
  prepare(copier: Copier): void;
  /** Forwards every root, in the runtime's order. */
  roots(copier: Copier): void;
  /** Scans until nothing is left. */
  drain(copier: Copier): void;
  /** Whether the symbol table lets go of symbols that nothing else reaches. */
  readonly weakSymbols?: boolean;
  /** Runs when all that is live has been found, before weak references are settled. */
  findWeak?(copier: Copier): void;
  /** Whether an object on a condemned page survives without moving. */
  staysPut?(at: Cell): boolean;
  release(copier: Copier): void;
}

/** A collected heap. A subclass supplies an allocator, a barrier and a schedule; tracing and copying are shared. */
export abstract class Heap {
  readonly model: Model;
  readonly memory: Memory;
  readonly arena: Arena;
  readonly collections: Collection[] = [];
  readonly work = new Work();
  /** Whether it must be told of stores. */
  readonly hasBarrier: boolean = true;
  listener: GcListener | undefined = undefined;
  /** Whether `take` may collect. It is false while words that no root knows of are held. */
  mayCollect = false;
  /** Whether code is being loaded from a boot image, which some runtimes place differently. */
  booting = false;
  /** The generation that `generationOf` gives to survivors of a full collection. */
  abstract readonly oldest: number;
  /** Whether each block is born below the one before, as on a stack. */
  readonly growsDown: boolean = false;
  /** Whether an allocation that finds no room collects and tries again. */
  readonly collectsWhenFull: boolean = true;
  /** What `remarks` gives: above all, how a size has forced it off the runtime's usual schedule. */
  protected readonly remarked = new Set<string>();
  private passes: Pass[] = [];
  private kept = { objects: 0, bytes: 0 };
  private copier: Copier | undefined = undefined;

  constructor(protected readonly context: HeapContext) {
    this.model = context.model;
    this.memory = context.memory;
    this.arena = new Arena(context.model, context.memory);
    const { nursery = 0, heap = 0, maxHeap } = context.sizes;
    if (Math.max(nursery, heap, maxHeap ?? 0) > this.largestHeap) {
      throw new LayoutError(
        `a heap on ${this.model.label} can span at most ${Math.floor(this.largestHeap / 2 ** 20)}m`,
      );
    }
    if (maxHeap !== undefined && heap > maxHeap) throw new LayoutError('--heap is larger than --max-heap');
  }

  /** Room for one object, of a size in cells. */
  abstract take(shape: Shape, cells: number): Cell;
  /** Told of each store into an existing object. `barrier` is false for a plain C assignment. */
  abstract noteStore(object: HeapObject, slot: Address, barrier: boolean): void;
  abstract generationOf(address: Address): number;
  /** Whether the address lies among objects that have not been freed or moved away. */
  abstract holds(address: Address): boolean;
  abstract usedBytes(): number;
  abstract areas(): Area[];
  /** How it copies, if it does. */
  protected abstract policy(): CopyPolicy | undefined;
  /** Runs the passes of one collection and says which kind it turned out to be. */
  protected abstract runPasses(request: CollectionRequest): Collection['kind'];

  /** How many cells `take` could give for blocks of this shape, one after another, by a mere bump. 0 is always safe. */
  roomFor(_shape: Shape): number {
    return 0;
  }

  /** Told when all the blocks of a value are filled in. */
  settle(): void {}

  /** Told before each store into an existing object. */
  willStore(_object: HeapObject, _slot: Address): void {}

  /** Told when the program holds no word that it has not put in a variable. Garbage may be freed, but nothing moved. */
  reclaim(): void {}

  /** Whether the object that was at an address before the last pass is still there. */
  stayed(address: Address): boolean {
    return this.holds(address);
  }

  /** The holes between its objects, if it allocates from such. */
  freeList(): FreeChunk[] | undefined {
    return undefined;
  }

  /** The references to the object at an address, if it counts them. */
  countOf(_address: Address): number | undefined {
    return undefined;
  }

  /** What a report must say of the run so far. */
  remarks(): string[] {
    return [...this.remarked];
  }

  collect(request: CollectionRequest, cause: Collection['cause'] = 'request'): Collection {
    const { work } = this;
    const [before, workBefore, freedBefore] = [this.usedBytes(), work.totalBytes, work.freedBytes];
    work.peakBytes = Math.max(work.peakBytes, before);
    this.passes = [];
    const kind = this.runPasses(request);
    // Each pass takes in the survivors of the one before, so the last has seen them all.
    const { title: _, ...survivors } = this.passes[this.passes.length - 1];
    const usedBytes = this.usedBytes();
    const collection = {
      kind,
      cause,
      ...survivors,
      freedBytes: Math.max(0, before - usedBytes),
      usedBytes,
      passes: this.passes,
    };
    work.freedBytes = freedBefore + before - usedBytes;
    work.longestPauseBytes = Math.max(work.longestPauseBytes, work.totalBytes - workBefore);
    this.collections.push(collection);
    return collection;
  }

  protected get largestHeap(): number {
    return largestHeap(this.model);
  }

  /** One pass of the shared copier. */
  protected runPass(steps: PassSteps): void {
    this.copier ??= new Copier(this.context, this.arena, this.policy() as CopyPolicy);
    const { copier } = this;
    const survivor: Survivor = (reference) => copier.survivor(reference, (at) => steps.staysPut?.(at) ?? false);
    this.pass(steps.title, () => {
      const before = this.usedBytes();
      this.kept = { objects: 0, bytes: 0 };
      copier.begin(this.listener, before);
      steps.prepare(copier);
      const [roots, drain] = [() => steps.roots(copier), () => steps.drain(copier)];
      this.findLive(copier.objects, {
        roots,
        drain,
        phase: 'copied objects',
        survivor,
        weakSymbols: steps.weakSymbols,
      });
      steps.findWeak?.(copier);
      copier.objects.settleWeak(survivor);
      this.listener?.({ type: 'traced' });
      const { objects, bytes } = copier.copied();
      this.work.peakBytes = Math.max(this.work.peakBytes, before + bytes);
      steps.release(copier);
      return { copiedObjects: objects, copiedBytes: bytes, keptObjects: this.kept.objects, keptBytes: this.kept.bytes };
    });
  }

  /** Any pass. `run` says what survived it. */
  protected pass(title: string, run: () => Partial<Pass>, isEager?: boolean): void {
    this.listener?.({ type: 'begin', title });
    const pass = { title, copiedObjects: 0, copiedBytes: 0, keptObjects: 0, keptBytes: 0, ...run() };
    this.work.tracedBytes += pass.copiedBytes + pass.keptBytes;
    this.work.movedBytes += pass.copiedBytes;
    if (!isEager) this.passes.push(pass);
    this.listener?.({ type: 'end', pass, ...(isEager && { isEager }) });
  }

  /** Traces from the roots until all that is live has been reached. The weak edges are then still to be settled. */
  protected findLive(tracer: Tracer, { roots, drain, phase, survivor, weakSymbols }: TraceSteps): void {
    roots();
    this.phase(phase);
    drain();
    if (!weakSymbols) {
      this.traceInterned(tracer);
      drain();
    }
    while (tracer.reachDependents(survivor)) drain();
    if (weakSymbols) this.sweepSymbols(survivor);
    this.phase('weak references');
  }

  protected phase(name: string, text?: string): void {
    this.listener?.({ type: 'phase', name, ...(text && { text }) });
  }

  protected note(text: string, changed: readonly Address[] = []): void {
    this.listener?.({ type: 'note', text, changed });
  }

  /** Counts what survives in place. */
  protected keep(at: Cell, cells: number, reason: string): void {
    this.kept.objects++;
    this.kept.bytes += cells * 4;
    this.listener?.({ type: 'keep', address: this.arena.addressOf(at), bytes: cells * 4, reason });
  }

  /** The exact roots, then static space where the runtime scans it. */
  protected traceRoots(tracer: Tracer): void {
    this.phase('roots');
    for (const slot of this.context.roots.exact.keys()) tracer.traceSlot(slot);
    if (!this.context.traits.scansStatic) return;
    this.phase('static space');
    for (const object of this.context.statics) tracer.traceObject(object);
  }

  protected forwardRoots(copier: Copier): void {
    this.traceRoots(copier.objects);
  }

  protected exhausted(wantedCells: number, limitBytes: number, liveBytes = this.usedBytes()): HeapExhausted {
    const wasted = this.areas().reduce((sum, area) => sum + area.wastedBytes, 0);
    return new HeapExhausted(wantedCells * 4, liveBytes, wasted, limitBytes);
  }

  private traceInterned(tracer: Tracer): void {
    const { roots } = this.context;
    let table = '';
    for (const slot of roots.interned.values()) {
      if (this.listener !== undefined && table !== roots.tableOf(slot)) {
        table = roots.tableOf(slot);
        this.phase(table);
      }
      tracer.traceSlot(slot);
    }
  }

  private sweepSymbols(survivor: Survivor): void {
    const { roots, model, memory } = this.context;
    for (const [key, slot] of roots.interned) {
      const moved = survivor(model.referenceIn(memory, slot) ?? 0);
      if (moved !== undefined) model.setReference(memory, slot, moved);
      else {
        roots.interned.delete(key);
        roots.release(slot);
      }
    }
  }
}
