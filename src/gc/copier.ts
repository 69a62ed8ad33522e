/** The copying core that all collectors share: Cheney's `scan` and `forward`, on the low halves of references. */
import { type Address, halvesOf, type Reference, TWO_TO_32 } from '../memory/word.js';
import type { Arena, Cell } from './arena.js';
import { type Blocks, createBlocks } from './blocks.js';
import type { HeapContext } from './collector.js';
import type { GcListener } from './events.js';
import { ObjectTracer } from './object-tracer.js';
import { ASK, PAGE_CELLS, PAGE_SHIFT, type PageAction, STAY } from './page-actions.js';
import { Plan } from './plan.js';
import type { CopyPolicy } from './policy.js';
import { BULK_CELLS } from './quick-cases.js';
import { type Core, compileLoop, mayCompile, type ScanLoop, type Stride } from './quick-loop.js';
import type { Pending, Stream } from './stream.js';

/** A smaller heap is collected in less time than a loop takes to compile. */
const WORTH_COMPILING_BYTES = 2 ** 15;
/** The engine optimises a function far better between its calls than in the middle of a long one. */
const CELLS_AT_ONCE = 2 ** 12;

export class Copier {
  readonly objects: ObjectTracer;
  /** By page. It spans every low half, so that any reference can be looked up. */
  private readonly pageActions = new Uint8Array(TWO_TO_32 / 4 / PAGE_CELLS);
  private readonly totals = { objects: 0, cells: 0, tails: 0 };
  private readonly blocks: Blocks;
  private readonly core: Core;
  private readonly hole: number | undefined;
  /** The quick loops, with the array and the number of plans that they were compiled for. */
  private readonly loops = new Map<Stride, ScanLoop>();
  private loopsCells: Int32Array | undefined = undefined;
  private loopsPlans = 0;
  private isQuick = false;
  private listener: GcListener | undefined = undefined;
  /** Cell and tag of each object copied to a `listed` stream and not yet scanned. */
  private listed: number[] = [];

  constructor(
    private readonly context: HeapContext,
    private readonly arena: Arena,
    private readonly policy: CopyPolicy,
  ) {
    const { model } = context;
    const { pageActions, totals } = this;
    const plans = model.shapes.map((shape) => new Plan(shape, model, policy.treat(shape), policy.chains !== 'never'));
    const blocks = createBlocks(context, arena, plans, (cell) => pageActions[cell >> PAGE_SHIFT] !== STAY);
    this.hole = model.scheme.hole === undefined ? undefined : halvesOf(model.scheme.hole)[0];
    this.blocks = blocks;
    this.core = {
      model,
      arena,
      blocks,
      plans,
      policy,
      pageActions,
      totals,
      forward: (slot) => this.forward(slot),
      scanAny: (at, tag) => this.scanAny(at, tag),
      skipAfter: (at) => this.skipAfter(at),
    };
    this.objects = new ObjectTracer({
      forwardSlot: (slot) => this.forwardSlot(slot),
      forwardReference: (reference) => this.forwardReference(reference),
      emit: (event) => this.listener?.(event),
      scannedKeys: (vector, moved) => policy.scannedKeys?.(vector, moved),
    });
  }

  begin(listener: GcListener | undefined, usedBytes: number): void {
    this.isQuick = listener === undefined && usedBytes >= WORTH_COMPILING_BYTES && mayCompile();
    this.listener = listener;
    Object.assign(this.totals, { objects: 0, cells: 0, tails: 0 });
  }

  copied(): { objects: number; bytes: number } {
    return { objects: this.totals.objects, bytes: this.totals.cells * 4 };
  }

  /** Sets the action of the pages that hold these cells. */
  condemn(from: Cell, to: Cell, action: PageAction): void {
    this.pageActions.fill(action, from >> PAGE_SHIFT, (to + PAGE_CELLS - 1) >> PAGE_SHIFT);
  }

  /** Forwards the word in a slot, in the arena or outside it. */
  forwardSlot(slot: Address): void {
    const { memory, model } = this.context;
    this.listener?.({ type: 'visit', slot });
    const low = memory.low(slot);
    if (!model.hasReferenceTag(low) || memory.high(slot) !== this.arena.high) return;
    const moved = this.forwardLow(low);
    if (moved === low) return;
    memory.setLow(slot, moved);
    this.listener?.({ type: 'update', slot });
  }

  scanWords(from: Cell, to: Cell): void {
    this.scanRange(from, to, this.arena.wordCells);
  }

  scan({ stream, from, to, areCopies }: Pending): void {
    const { wordCells } = this.arena;
    if (stream.mode === 'objects') this.scanRange(from, to, 'objects', stream.tag);
    else if (stream.mode === 'words') this.scanRange(from, to, wordCells);
    else if (stream.mode === 'pairs')
      this.scanRange(from, to, areCopies && this.hasSettledCdrs() ? 2 * wordCells : wordCells);
    else if (stream.mode === 'cars') this.scanRange(from, to, 2 * wordCells);
    else if (stream.mode === 'low-byte') this.scanRange(from, to, 'low-byte');
    else if (stream.mode === 'listed') this.scanListed();
  }

  /** Scans until the stream's scan pointer meets its free pointer. Says whether there was anything to do. */
  drain(stream: Stream): boolean {
    const hasWork = stream.scan < stream.free;
    while (stream.scan < stream.free) this.scan(stream.takePending());
    return hasWork;
  }

  /** Scans the object at `at` and returns its size. */
  scanObject(at: Cell, tag = this.context.model.anyTag): number {
    const { blocks } = this;
    const m = this.arena.cells;
    const plan = blocks.planAt(m, tag, at);
    const cells = blocks.size(m, plan, at);
    this.scanFields(plan, at);
    if (plan.valueCells === 0) return cells;
    if (!plan.plainElements) {
      if (this.objects.traceSpecialElements(blocks.object(plan, at))) return cells;
      plan.learnPlain(m, at);
    }
    this.scanWords(at + plan.headCells, at + plan.headCells + blocks.count(m, plan, at) * plan.valueCells);
    return cells;
  }

  /** The plan and size of the block at `at`. */
  measure(at: Cell, tag = this.context.model.anyTag): { plan: Plan; cells: number } {
    const plan = this.blocks.planAt(this.arena.cells, tag, at);
    return { plan, cells: this.blocks.size(this.arena.cells, plan, at) };
  }

  /** Where an object is after this pass, or undefined if nothing has reached it. */
  survivor(reference: Reference, staysPut: (at: Cell) => boolean): Reference | undefined {
    const { arena, blocks } = this;
    const address = this.context.model.addressOf(reference);
    const at = arena.cellOf(address);
    if (!arena.contains(address) || this.pageActions[at >> PAGE_SHIFT] === STAY || staysPut(at)) return reference;
    return blocks.isForwarded(arena.cells, at)
      ? this.referenceOf(blocks.forwardedTo(arena.cells, at, reference - address))
      : undefined;
  }

  private scanRange(from: Cell, to: Cell, stride: Stride, tag = this.context.model.anyTag): void {
    if (this.isQuick) {
      for (let at = from; at < to; ) at = this.quickLoop(stride)(at, Math.min(to, at + CELLS_AT_ONCE), tag);
    } else if (stride === 'objects') for (let at = from; at < to; ) at += this.scanAny(at, tag);
    else {
      for (let at = from; at < to; at += stride === 'low-byte' ? this.arena.wordCells : stride) {
        this.forwardChain(at);
        if (stride === 'low-byte' && !this.context.model.hasReferenceTag(this.arena.cells[at]))
          at += this.skipAfter(at);
      }
    }
  }

  /** Only the quick loop keeps count of the cdrs that chains have left. */
  private hasSettledCdrs(): boolean {
    return this.isQuick && this.policy.chains !== 'never' && this.totals.tails === 0;
  }

  private quickLoop(stride: Stride): ScanLoop {
    const { arena, blocks, loops } = this;
    if (this.loopsCells !== arena.cells || this.loopsPlans !== blocks.usualPlans.size) {
      this.loopsCells = arena.cells;
      this.loopsPlans = blocks.usualPlans.size;
      loops.clear();
    }
    if (!loops.has(stride)) loops.set(stride, compileLoop(this.core, stride));
    return loops.get(stride) as ScanLoop;
  }

  private forwardChain(first: Cell): void {
    const { model } = this.context;
    const onlyTag = this.policy.chains === 'pairs' ? model.shape('pair')?.tag : undefined;
    for (let slot = first; slot >= 0; slot = this.forward(slot)) {
      this.tell('visit', slot);
      if (slot !== first && onlyTag !== undefined && (this.arena.cells[slot] & model.tagMask) !== onlyTag) return;
    }
  }

  /** Points a slot at its target's new place, copying the target if need be. Returns the cdr to go on with, or -1. */
  private forward(slot: Cell): Cell {
    const { arena, blocks } = this;
    const { displacements, tagMask } = this.context.model;
    const m = arena.cells;
    const from = arena.targetOf(slot);
    const action = from < 0 ? STAY : this.pageActions[from >> PAGE_SHIFT];
    if (action === STAY) return -1;
    const tag = m[slot] & tagMask;
    const displacement = displacements[tag];
    if (blocks.isForwarded(m, from)) {
      m[slot] = blocks.forwardedTo(m, from, displacement);
      this.tell('update', slot);
      return -1;
    }
    const plan = blocks.planAt(m, tag, from);
    const cells = blocks.size(m, plan, from);
    const stream = this.streamFor(plan, from, cells, action);
    if (stream === undefined) return -1;
    const to = this.copy(plan, from, cells, stream);
    m[slot] = arena.low + (to << 2) + displacement;
    this.tell('update', slot);
    if (stream.mode === 'listed') this.listed.push(to, tag);
    if (plan.eager) this.scanFields(plan, to);
    return plan.chainCell < 0 ? -1 : to + plan.chainCell;
  }

  private copy(plan: Plan, from: Cell, cells: number, stream: Stream): Cell {
    const { arena, blocks } = this;
    const { displacement } = plan;
    const m = arena.cells;
    if (stream.free + cells > stream.limit) this.policy.refill(stream, cells);
    const to = stream.free;
    stream.free = (to + cells) | 0;
    if (cells >= BULK_CELLS) m.copyWithin(to, from, from + cells);
    else for (let i = 0; i < cells; i++) m[to + i] = m[from + i];
    blocks.markForwarded(m, from, (arena.low + (to << 2) + displacement) | 0, displacement);
    if (plan.clearsPadding) blocks.clearPadding(m, plan, to, cells);
    this.totals.objects++;
    this.totals.cells += cells;
    this.listener?.({
      type: 'copy',
      from: arena.addressOf(from) + displacement,
      to: arena.addressOf(to) + displacement,
      bytes: cells * 4,
      object: plan.shape.type,
      space: stream.name,
    });
    return to;
  }

  private tell(type: 'visit' | 'update', slot: Cell): void {
    if (this.listener !== undefined && slot !== this.arena.spareCell)
      this.listener({ type, slot: this.arena.addressOf(slot) });
  }

  private scanAny(at: Cell, tag: number): number {
    return this.arena.cells[at] === this.hole ? this.arena.wordCells : this.scanObject(at, tag);
  }

  private referenceOf(low: number): Reference {
    return this.arena.high * TWO_TO_32 + (low >>> 0);
  }

  private forwardReference(reference: Reference): Reference {
    return Math.floor(reference / TWO_TO_32) === this.arena.high
      ? this.referenceOf(this.forwardLow(reference | 0))
      : reference;
  }

  /** The loop works on the arena's cells, so a reference from elsewhere is lent the spare one. */
  private forwardLow(low: number): number {
    const { cells, spareCell, high } = this.arena;
    const outer = cells[spareCell];
    cells[spareCell] = low;
    cells[spareCell + 1] = high;
    this.scanWords(spareCell, spareCell + 1);
    const moved = cells[spareCell];
    cells[spareCell] = outer;
    return moved;
  }

  private streamFor(plan: Plan, from: Cell, cells: number, action: number): Stream | undefined {
    const { policy, arena } = this;
    const asks = action === ASK || plan.ask || cells * 4 >= (policy.largeBytes ?? Number.POSITIVE_INFINITY);
    const stream = asks && policy.place !== undefined ? policy.place(plan, from, cells) : plan.stream;
    if (
      stream !== undefined &&
      plan.alignsData &&
      ((stream.free + arena.wordCells) * 4) % (plan.shape.block.dataAlignment ?? 1) !== 0
    ) {
      arena.cells[stream.free++] = this.hole ?? 0;
      this.listener?.({
        type: 'note',
        text: 'a hole word aligns the data of the next block',
        changed: [arena.addressOf(stream.free - 1)],
      });
    }
    return stream;
  }

  private scanFields(plan: Plan, at: Cell): void {
    if (plan.irregular === undefined) this.scanWords(at + plan.firstValue, at + plan.valuesEnd);
    else this.objects.traceFields(this.blocks.object(plan, at));
  }

  /** A boxed object's header is stepped over like any immediate, so its slots and its pad word are met one by one. */
  private skipAfter(at: Cell): number {
    const plan = this.blocks.find(this.arena.cells, this.context.model.anyTag, at);
    return plan === undefined || plan.boxed ? 0 : this.scanObject(at) - this.arena.wordCells;
  }

  private scanListed(): void {
    while (this.listed.length > 0) {
      const batch = this.listed;
      this.listed = [];
      for (let i = 0; i < batch.length; i += 2) this.scanObject(batch[i], batch[i + 1]);
    }
  }
}
