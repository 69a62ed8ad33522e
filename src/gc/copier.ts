/** The visitor that all copying collectors share: Cheney's `scan` and `forward`, on the low halves of references. */
import { type Address, halvesOf, type Reference, TWO_TO_32 } from '../memory/word.js';
import type { Arena, Cell } from './arena.js';
import { Blocks } from './blocks.js';
import type { HeapContext } from './collector.js';
import type { GcListener } from './events.js';
import { forwardingMarks, type Marks } from './forwarding-marks.js';
import { ASK, PAGE_CELLS, PAGE_SHIFT, type PageAction, STAY } from './page-actions.js';
import { Plan } from './plan.js';
import type { CopyPolicy } from './policy.js';
import { BULK_CELLS } from './quick-cases.js';
import { type CopierParts, type CopyingLoop, compileLoop, mayCompile, type Stride } from './quick-loop.js';
import type { Pending, Stream } from './stream.js';
import { Tracer } from './trace.js';

/** A smaller heap is collected in less time than a loop takes to compile. */
const WORTH_COMPILING_BYTES = 2 ** 15;
/** The engine optimises a function far better between its calls than in the middle of a long one. */
const CELLS_AT_ONCE = 2 ** 12;

export class Copier {
  readonly objects: Tracer;
  /** By page. It spans every low half, so that any reference can be looked up. */
  private readonly pageActions = new Uint8Array(TWO_TO_32 / 4 / PAGE_CELLS);
  private readonly totals = { objects: 0, cells: 0, tails: 0 };
  private readonly blocks: Blocks;
  private readonly marks: Marks;
  private readonly plans: readonly Plan[];
  private readonly parts: CopierParts;
  private readonly hole: number | undefined;
  /** The quick loops, with the array and the number of shapes that they were compiled for. */
  private readonly loops = new Map<Stride, CopyingLoop>();
  private loopsCells: Int32Array | undefined = undefined;
  private loopsShapes = 0;
  private isQuick = false;
  private listener: GcListener | undefined = undefined;
  private tagsByCell = new Uint8Array(0);

  constructor(
    private readonly context: HeapContext,
    private readonly arena: Arena,
    private readonly policy: CopyPolicy,
  ) {
    const { model, memory, forwarding } = context;
    const { pageActions, totals } = this;
    const plans = model.shapes.map((shape) => new Plan(shape, policy.treat(shape), policy.chains !== 'never'));
    const isMoving = (cell: Cell): boolean => pageActions[cell >> PAGE_SHIFT] !== STAY;
    const blocks = new Blocks(model, memory, arena);
    const marks = forwardingMarks(model, forwarding, arena, blocks, isMoving);
    blocks.follow = (at, tag) => (isMoving(at) ? (this.copyOf(at, tag) ?? at) : at);
    this.hole = model.scheme.hole === undefined ? undefined : halvesOf(model.scheme.hole)[0];
    [this.blocks, this.marks, this.plans] = [blocks, marks, plans];
    this.parts = {
      ...{ model, arena, blocks, marks, plans, policy, pageActions, totals },
      tags: () => this.tags(),
      forward: (slot) => this.forward(slot),
      scanAny: (at, tag) => this.scanAny(at, tag),
      skipAfter: (at) => this.skipAfter(at),
    };
    this.objects = new Tracer(model, memory, arena, blocks, {
      reach: (at, tag) => this.reach(at, tag),
      reachFrom: (from, to) => this.scanWords(from, to),
      scannedKeys: (vector, moved) => policy.scannedKeys?.(vector, moved),
    });
  }

  begin(listener: GcListener | undefined, usedBytes: number): void {
    this.isQuick = listener === undefined && usedBytes >= WORTH_COMPILING_BYTES && mayCompile();
    this.listener = listener;
    this.objects.listener = listener;
    Object.assign(this.totals, { objects: 0, cells: 0, tails: 0 });
  }

  copied(): { objects: number; bytes: number } {
    return { objects: this.totals.objects, bytes: this.totals.cells * 4 };
  }

  /** Sets the action of the pages that hold these cells. */
  condemn(from: Cell, to: Cell, action: PageAction): void {
    this.pageActions.fill(action, from >> PAGE_SHIFT, (to + PAGE_CELLS - 1) >> PAGE_SHIFT);
    this.marks.forget?.(from, to);
  }

  /** Forwards the word in a slot, in the arena or outside it. */
  forwardSlot(slot: Address): void {
    this.objects.traceSlot(slot);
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
    else if (stream.mode === 'listed') this.scanRange(from, to, 'listed');
  }

  /** Scans until the stream's scan pointer meets its free pointer. Says whether there was anything to do. */
  drain(stream: Stream): boolean {
    const hasWork = stream.scan < stream.free;
    // A list leaves only a few objects pending at a time, so the quick loop follows the free pointer where it can.
    const chases = this.isQuick && stream.mode === 'objects' && this.plans.every((plan) => plan.stream === stream);
    const { tag = this.context.model.anyTag } = stream;
    while (stream.scan < stream.free)
      if (chases) stream.scan = this.quickLoop('chasing')(stream.scan, stream.scan + CELLS_AT_ONCE, tag);
      else this.scan(stream.takePending());
    return hasWork;
  }

  /** Scans the object at `at` and returns its size. */
  scanObject(at: Cell, tag = this.context.model.anyTag): number {
    const { blocks } = this;
    const shape = blocks.shapeAt(this.arena.cells, tag, at);
    const cells = blocks.size(this.arena.cells, shape, at);
    this.objects.traceBlock(shape, at);
    return cells;
  }

  /** The plan and size of the block at `at`. */
  measure(at: Cell, tag = this.context.model.anyTag): { plan: Plan; cells: number } {
    const shape = this.blocks.shapeAt(this.arena.cells, tag, at);
    return { plan: this.plans[shape.index], cells: this.blocks.size(this.arena.cells, shape, at) };
  }

  /** Where an object is after this pass, or undefined if nothing has reached it. */
  survivor(reference: Reference, staysPut: (at: Cell) => boolean): Reference | undefined {
    const { model } = this.context;
    const address = model.addressOf(reference);
    const at = this.arena.cellOf(address);
    if (!this.arena.contains(address) || this.pageActions[at >> PAGE_SHIFT] === STAY || staysPut(at)) return reference;
    const copy = this.copyOf(at, model.tagOf(reference));
    return copy === undefined ? undefined : reference + 4 * (copy - at);
  }

  private copyOf(at: Cell, tag: number): Cell | undefined {
    const { cells, lows } = this.arena;
    return this.marks.isForwarded(cells, at) ? (this.marks.forwardedTo(cells, at, tag) - lows[tag]) >>> 2 : undefined;
  }

  private scanRange(from: Cell, to: Cell, stride: Stride, tag = this.context.model.anyTag): void {
    if (this.isQuick) {
      for (let at = from; at < to; ) at = this.quickLoop(stride)(at, Math.min(to, at + CELLS_AT_ONCE), tag);
    } else if (stride === 'objects' || stride === 'chasing') for (let at = from; at < to; ) at += this.scanAny(at, tag);
    else if (stride === 'listed') for (let at = from; at < to; ) at += this.scanAny(at, this.tags()[at]);
    else {
      for (let at = from; at < to; at += stride === 'low-byte' ? this.arena.wordCells : stride) {
        this.forwardChain(at);
        if (stride === 'low-byte' && this.context.model.isReferenceTag[this.arena.tagAt(at)] === 0)
          at += this.skipAfter(at);
      }
    }
  }

  /** Only the quick loop keeps count of the cdrs that chains have left. */
  private hasSettledCdrs(): boolean {
    return this.isQuick && this.policy.chains !== 'never' && this.totals.tails === 0;
  }

  private quickLoop(stride: Stride): CopyingLoop {
    const { arena, blocks, loops } = this;
    if (this.loopsCells !== arena.cells || this.loopsShapes !== blocks.usualShapes.size) {
      this.loopsCells = arena.cells;
      this.loopsShapes = blocks.usualShapes.size;
      loops.clear();
    }
    if (!loops.has(stride)) loops.set(stride, compileLoop(this.parts, stride));
    return loops.get(stride) as CopyingLoop;
  }

  private forwardChain(first: Cell): void {
    const { model } = this.context;
    const onlyTag = this.policy.chains === 'pairs' ? model.shape('pair')?.tag : undefined;
    for (let slot = first; slot >= 0; slot = this.forward(slot)) {
      this.tell('visit', slot);
      if (slot !== first && onlyTag !== undefined && this.arena.tagAt(slot) !== onlyTag) return;
    }
  }

  /** Points a slot at its target's new place, copying the target if need be. Returns the cdr to go on with, or -1. */
  private forward(slot: Cell): Cell {
    const { arena, blocks, marks } = this;
    const m = arena.cells;
    const from = arena.targetOf(slot);
    const action = from < 0 ? STAY : this.pageActions[from >> PAGE_SHIFT];
    if (action === STAY) return -1;
    const tag = arena.tagAt(slot);
    if (marks.isForwarded(m, from)) {
      m[slot] = marks.forwardedTo(m, from, tag);
      this.tell('update', slot);
      return -1;
    }
    const plan = this.plans[blocks.shapeAt(m, tag, from).index];
    const cells = blocks.size(m, plan.shape, from);
    const stream = this.streamFor(plan, from, cells, action);
    if (stream === undefined) return -1;
    const to = this.copy(plan, from, cells, stream);
    m[slot] = arena.lows[tag] + (to << 2);
    this.tell('update', slot);
    if (stream.mode === 'listed') this.tags()[to] = tag;
    if (plan.eager) this.objects.traceFieldsAt(plan.shape, to);
    return plan.chainCell < 0 ? -1 : to + plan.chainCell;
  }

  private copy(plan: Plan, from: Cell, cells: number, stream: Stream): Cell {
    const { arena, blocks } = this;
    const { shape, displacement } = plan;
    const m = arena.cells;
    if (stream.free + cells > stream.limit) this.policy.refill(stream, cells);
    const to = stream.free;
    stream.free = (to + cells) | 0;
    if (shape.knowsItsPlace) blocks.object(shape, from).willMoveTo(arena.addressOf(to));
    if (cells >= BULK_CELLS) m.copyWithin(to, from, from + cells);
    else for (let i = 0; i < cells; i++) m[to + i] = m[from + i];
    this.marks.markForwarded(m, from, (arena.lows[shape.tag] + (to << 2)) | 0, shape.tag);
    arena.moved(from, to);
    if (plan.clearsPadding) blocks.clearPadding(m, shape, to, cells);
    this.totals.objects++;
    this.totals.cells += cells;
    this.listener?.({
      type: 'copy',
      from: arena.addressOf(from) + displacement,
      to: arena.addressOf(to) + displacement,
      bytes: cells * 4,
      object: shape.type,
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

  /** The loop works on the arena's cells, so a reference from elsewhere is lent the spare one. */
  private reach(at: Cell, tag: number): Cell {
    const { cells, spareCell, lows, highs } = this.arena;
    const [outerLow, outerHigh] = [cells[spareCell], cells[spareCell + 1]];
    cells[spareCell] = lows[tag] + (at << 2);
    cells[spareCell + 1] = highs[tag];
    this.scanWords(spareCell, spareCell + 1);
    const moved = (cells[spareCell] - lows[tag]) >>> 2;
    cells[spareCell] = outerLow;
    cells[spareCell + 1] = outerHigh;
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

  /** A boxed object's header is stepped over like any immediate, so its slots and its pad word are met one by one. */
  private skipAfter(at: Cell): number {
    const { blocks, arena } = this;
    const shape = blocks.find(arena.cells, this.context.model.anyTag, at);
    if (shape === undefined || (this.plans[shape.index].boxed && blocks.isPlain(arena.cells, shape, at))) return 0;
    return this.scanObject(at) - arena.wordCells;
  }

  private tags(): Uint8Array {
    const { length } = this.arena.cells;
    if (this.tagsByCell.length < length && this.plans.some(({ stream }) => stream.mode === 'listed'))
      this.tagsByCell = new Uint8Array(length);
    return this.tagsByCell;
  }
}
