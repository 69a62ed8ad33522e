/** The copying core that all collectors share: the scan loop, and all around it that is not needed for every word. */
import { type Address, halvesOf, type Reference, TWO_TO_32 } from '../heap/word.js';
import type { Arena, Cell } from './arena.js';
import { type Blocks, createBlocks } from './blocks.js';
import type { HeapContext } from './collector.js';
import type { GcListener } from './events.js';
import { ObjectTracer } from './object-tracer.js';
import { Plan } from './plan.js';
import type { CopyPolicy } from './policy.js';
import {
  ASK,
  BY_LOW_BYTE,
  BY_OBJECT,
  createScanLoop,
  type MOVE,
  PAGE_CELLS,
  PAGE_SHIFT,
  type Rarities,
  type ScanLoop,
  STAY,
} from './scan-loop.js';
import type { Pending, Stream } from './stream.js';

export class Copier {
  readonly objects: ObjectTracer;
  /** By page. It spans every low half, so that any reference can be looked up. */
  private readonly fates = new Uint8Array(TWO_TO_32 / 4 / PAGE_CELLS);
  private readonly blocks: Blocks;
  private readonly rare: Rarities;
  private readonly loop: ScanLoop;
  private readonly hole: number | undefined;
  private listener: GcListener | undefined;
  /** Cell and tag of each object copied to a `listed` stream and not yet scanned. */
  private listed: number[] = [];

  constructor(
    private readonly context: HeapContext,
    private readonly arena: Arena,
    private readonly policy: CopyPolicy,
  ) {
    const { model } = context;
    const plans = model.shapes.map((shape) => new Plan(shape, model, policy.treat(shape), policy.chains !== 'never'));
    const tell = (type: 'visit' | 'update') => (slot: Cell) => {
      if (slot !== arena.spareCell) this.listener?.({ type, slot: arena.addressOf(slot) });
    };
    this.hole = model.scheme.hole === undefined ? undefined : halvesOf(model.scheme.hole)[0];
    this.blocks = createBlocks(context, arena, plans, (cell) => this.fates[cell >> PAGE_SHIFT] !== STAY);
    this.rare = {
      observed: false,
      totals: { objects: 0, cells: 0 },
      visited: tell('visit'),
      updated: tell('update'),
      copied: ({ name }, { displacement, shape }, from, to, cells) => {
        const [old, fresh] = [from, to].map((cell) => arena.addressOf(cell) + displacement);
        this.listener?.({ type: 'copy', from: old, to: fresh, bytes: cells * 4, object: shape.type, space: name });
      },
      streamFor: (plan, from, cells, fate) => this.streamFor(plan, from, cells, fate),
      afterCopy: ({ mode }, plan, to) => {
        if (mode === 'listed') this.listed.push(to, plan.shape.tag);
        if (plan.eager) this.scanFields(plan, to);
      },
      scanIrregular: (at, tag) => (arena.cells[at] === this.hole ? arena.wordCells : this.scanObject(at, tag)),
      skipAfter: (at) => this.skipAfter(at),
    };
    this.loop = createScanLoop(model, arena, this.blocks, this.fates, policy, this.rare);
    this.objects = new ObjectTracer({
      forwardSlot: (slot) => this.forwardSlot(slot),
      forwardReference: (reference) => this.forwardReference(reference),
      emit: (event) => this.listener?.(event),
      scannedKeys: (vector, moved) => policy.scannedKeys?.(vector, moved),
    });
  }

  begin(listener: GcListener | undefined): void {
    this.listener = listener;
    this.rare.observed = listener !== undefined;
    Object.assign(this.rare.totals, { objects: 0, cells: 0 });
  }

  copied(): { objects: number; bytes: number } {
    return { objects: this.rare.totals.objects, bytes: this.rare.totals.cells * 4 };
  }

  /** Sets the fate of the pages that hold these cells. */
  condemn(from: Cell, to: Cell, fate: typeof STAY | typeof MOVE | typeof ASK): void {
    this.fates.fill(fate, from >> PAGE_SHIFT, (to + PAGE_CELLS - 1) >> PAGE_SHIFT);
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
    this.loop(from, to, this.arena.wordCells, 0);
  }

  scan({ stream, from, to }: Pending): void {
    const { wordCells } = this.arena;
    if (stream.mode === 'objects') this.loop(from, to, BY_OBJECT, stream.tag ?? this.context.model.anyTag);
    else if (stream.mode === 'words') this.loop(from, to, wordCells, 0);
    else if (stream.mode === 'cars') this.loop(from, to, 2 * wordCells, 0);
    else if (stream.mode === 'low-byte') this.loop(from, to, BY_LOW_BYTE, 0);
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
    if (!arena.contains(address) || this.fates[at >> PAGE_SHIFT] === STAY || staysPut(at)) return reference;
    return blocks.isForwarded(arena.cells, at)
      ? this.referenceOf(blocks.forwardedTo(arena.cells, at, reference - address))
      : undefined;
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
    const { cells, spareCell, wordCells, high } = this.arena;
    const outer = cells[spareCell];
    cells[spareCell] = low;
    cells[spareCell + 1] = high;
    this.loop(spareCell, spareCell + 1, wordCells, 0);
    const moved = cells[spareCell];
    cells[spareCell] = outer;
    return moved;
  }

  private streamFor(plan: Plan, from: Cell, cells: number, fate: number): Stream | undefined {
    const { policy, arena } = this;
    const asks = fate === ASK || plan.ask || cells * 4 >= (policy.largeBytes ?? Number.POSITIVE_INFINITY);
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
