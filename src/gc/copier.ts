/**
 * The copying core that all collectors share: Cheney's `forward` and `scan` over the arena's cells, driven by plans
 * that are derived from the scheme's description. It is a closure, not a class, so that the compiler can treat each
 * scheme's masks and offsets as constants. A reference is handled by its low half, since all share the high one.
 */
import { type Address, halvesOf, type Reference, TWO_TO_32 } from '../heap/word.js';
import type { HeapObject } from '../model/object.js';
import type { Arena, Cell } from './arena.js';
import { createBlocks } from './blocks.js';
import type { HeapContext } from './collector.js';
import type { GcListener } from './events.js';
import { CorruptHeap } from './findings.js';
import { ObjectTracer } from './object-tracer.js';
import { Plan } from './plan.js';
import type { CopyPolicy } from './policy.js';
import type { Pending, Stream } from './stream.js';

/** What a pass does with the objects on a page of 4096 bytes. */
export const STAY = 0;
export const MOVE = 1;
export const ASK = 2;
const PAGE_SHIFT = 10;
export const PAGE_CELLS = 1 << PAGE_SHIFT;
/** From here a block is copied faster by the engine than by a loop. */
const BULK_CELLS = 64;

export interface Copier {
  readonly objects: ObjectTracer;
  begin(listener: GcListener | undefined): void;
  /** Sets the fate of the pages that hold these cells. */
  condemn(from: Cell, to: Cell, fate: typeof STAY | typeof MOVE | typeof ASK): void;
  /** Forwards the word in a slot, in the arena or outside it. */
  forwardSlot(slot: Address): void;
  scanWords(from: Cell, to: Cell): void;
  scan(pending: Pending): void;
  /** Scans until the stream's scan pointer meets its free pointer. Says whether there was anything to do. */
  drain(stream: Stream): boolean;
  /** Scans the object at `at` and returns its size. */
  scanObject(at: Cell, tag?: number): number;
  /** The shape and size of the block at `at`. */
  measure(at: Cell, tag?: number): { plan: Plan; cells: number };
  /** Where an object is after this pass, or undefined if nothing has reached it. */
  survivor(reference: Reference, staysPut: (at: Cell) => boolean): Reference | undefined;
  copied(): { objects: number; bytes: number };
}

export function createCopier(context: HeapContext, arena: Arena, policy: CopyPolicy): Copier {
  const { model, memory } = context;
  const { displacements, tagMask, anyTag } = model;
  const { high, low: base, wordCells } = arena;
  const wide = wordCells === 2;
  const fates = new Uint8Array(TWO_TO_32 / 4 / PAGE_CELLS);
  const plans = model.shapes.map((shape) => new Plan(shape, model, policy.treat(shape), policy.chains !== 'never'));
  const blocks = createBlocks(context, arena, plans, (cell) => fates[cell >> PAGE_SHIFT] !== STAY);
  const { find, size, count, isForwarded, forwardedTo, markForwarded } = blocks;
  const largeCells = Math.min(2 ** 30, (policy.largeBytes ?? Number.POSITIVE_INFINITY) / 4) | 0;
  const chainsEndInAnything = policy.chains === 'pairs-and-tail';
  const hole = model.scheme.hole === undefined ? undefined : halvesOf(model.scheme.hole)[0];
  /** Address and tag of each object copied to a `listed` stream and not yet scanned. */
  let listed: number[] = [];
  const pass = { objects: 0, cells: 0, listener: undefined as GcListener | undefined };
  const referenceOf = (low: number): Reference => high * TWO_TO_32 + (low >>> 0);

  function planAt(m: Int32Array, tag: number, at: Cell): Plan {
    const plan = find(m, tag, at);
    if (plan === undefined) throw new CorruptHeap('its first word belongs to no type', arena.addressOf(at));
    return plan;
  }

  function copyTo(m: Int32Array, stream: Stream, plan: Plan, from: Cell, cells: number): Cell {
    if (stream.free + cells > stream.limit) policy.refill(stream, cells);
    const to = stream.free;
    stream.free = to + cells;
    if (cells >= BULK_CELLS) m.copyWithin(to, from, from + cells);
    else if (wide) {
      for (let i = 0; i < cells; i += 2) {
        m[to + i] = m[from + i];
        m[to + i + 1] = m[from + i + 1];
      }
    } else for (let i = 0; i < cells; i++) m[to + i] = m[from + i];
    if (plan.clearsPadding) clearPadding(m, plan, to, cells);
    markForwarded(m, from, (base + (to << 2) + plan.displacement) | 0, plan.displacement);
    pass.objects++;
    pass.cells += cells;
    if (pass.listener !== undefined) reportCopy(stream, plan, from, to, cells);
    return to;
  }

  function reportCopy(stream: Stream, plan: Plan, from: Cell, to: Cell, cells: number): void {
    const [old, fresh] = [arena.addressOf(from) + plan.displacement, arena.addressOf(to) + plan.displacement];
    pass.listener?.({
      type: 'copy',
      from: old,
      to: fresh,
      bytes: cells * 4,
      object: plan.shape.type,
      space: stream.name,
    });
  }

  function clearPadding(m: Int32Array, plan: Plan, at: Cell, cells: number): void {
    if (plan.valueCells !== 0) {
      for (let i = plan.headCells + count(m, plan, at) * wordCells; i < cells; i++) m[at + i] = 0;
      return;
    }
    for (const { role, offset, bytes } of plan.shape.places)
      if (role === 'padding') m.fill(0, at + offset / 4, at + (offset + bytes) / 4);
  }

  /** Copies an object that needs a decision, a hole or a place on the list. Returns -1 if it stays where it is. */
  function copyWithCare(m: Int32Array, plan: Plan, from: Cell, cells: number, fate: number): Cell {
    const asks = policy.place !== undefined && (fate === ASK || plan.ask || cells >= largeCells);
    const stream = asks ? policy.place?.(plan, from, cells) : plan.stream;
    if (stream === undefined) return -1;
    if (plan.alignsData && ((stream.free + wordCells) * 4) % (plan.shape.block.dataAlignment ?? 1) !== 0) {
      m[stream.free++] = hole ?? 0;
      pass.listener?.({
        type: 'note',
        text: 'a hole word aligns the data of the next block',
        changed: [arena.addressOf(stream.free - 1)],
      });
    }
    const to = copyTo(m, stream, plan, from, cells);
    if (stream.mode === 'listed') listed.push(to, plan.shape.tag);
    if (plan.eager) scanFields(m, plan, to);
    return to;
  }

  /** The low half of where a reference into the arena leads once its target is safe. */
  function forward(m: Int32Array, low: number): number {
    const tag = low & tagMask;
    const displacement = displacements[tag];
    const from = (low - displacement - base) >>> 2;
    const fate = fates[from >> PAGE_SHIFT];
    if (fate === STAY) return low;
    if (isForwarded(m, from)) return forwardedTo(m, from, displacement);
    const plan = planAt(m, tag, from);
    const cells = size(m, plan, from);
    const isOrdinary = fate === MOVE && !plan.unusual && cells < largeCells;
    const to = isOrdinary ? copyTo(m, plan.stream, plan, from, cells) : copyWithCare(m, plan, from, cells, fate);
    if (to < 0) return low;
    if (plan.chainCell >= 0) copyChain(m, plan, to + plan.chainCell);
    return (base + (to << 2) + displacement) | 0;
  }

  /** Copies the rest of a list into the cells after its first pair. The cars wait for the scan. */
  function copyChain(m: Int32Array, plan: Plan, firstCdr: Cell): void {
    const { displacement, leastCells, chainCell } = plan;
    const tag = plan.shape.tag;
    for (let slot = firstCdr; ; ) {
      const low = m[slot];
      const from = (low - displacement - base) >>> 2;
      const fate = (low & tagMask) === tag && (!wide || m[slot + 1] === high) ? fates[from >> PAGE_SHIFT] : STAY;
      if (fate === STAY || isForwarded(m, from) || find(m, tag, from) !== plan) {
        if (fate !== STAY || chainsEndInAnything) forwardCell(m, slot);
        return;
      }
      pass.listener?.({ type: 'visit', slot: arena.addressOf(slot) });
      const to =
        fate === MOVE && !plan.unusual
          ? copyTo(m, plan.stream, plan, from, leastCells)
          : copyWithCare(m, plan, from, leastCells, fate);
      if (to < 0) return;
      m[slot] = base + (to << 2) + displacement;
      pass.listener?.({ type: 'update', slot: arena.addressOf(slot) });
      slot = to + chainCell;
    }
  }

  function forwardCell(m: Int32Array, slot: Cell): void {
    if (pass.listener !== undefined) forwardSlot(arena.addressOf(slot));
    else if (displacements[m[slot] & tagMask] >= 0 && (!wide || m[slot + 1] === high)) m[slot] = forward(m, m[slot]);
  }

  function forwardReference(reference: Reference): Reference {
    return Math.floor(reference / TWO_TO_32) === high ? referenceOf(forward(arena.cells, reference | 0)) : reference;
  }

  function forwardSlot(slot: Address): void {
    pass.listener?.({ type: 'visit', slot });
    const low = memory.low(slot);
    if (displacements[low & tagMask] < 0 || memory.high(slot) !== high) return;
    const moved = forward(arena.cells, low);
    if (moved === low) return;
    memory.setLow(slot, moved);
    pass.listener?.({ type: 'update', slot });
  }

  function scanCells(m: Int32Array, from: Cell, to: Cell, step: number): void {
    for (let slot = from; slot < to; slot += step) forwardCell(m, slot);
  }

  function scanFields(m: Int32Array, plan: Plan, at: Cell): void {
    if (plan.irregular === undefined) scanCells(m, at + plan.firstValue, at + plan.valuesEnd, wordCells);
    else objects.traceFields(blocks.object(plan, at));
  }

  function scanBlock(m: Int32Array, plan: Plan, at: Cell): number {
    const cells = size(m, plan, at);
    scanFields(m, plan, at);
    if (plan.valueCells === 0) return cells;
    const first = at + plan.headCells;
    if (plan.plainElements || !objects.traceSpecialElements(blocks.object(plan, at))) {
      scanCells(m, first, first + count(m, plan, at) * wordCells, wordCells);
    }
    return cells;
  }

  function scanObjects(m: Int32Array, from: Cell, to: Cell, tag: number): void {
    for (let at = from; at < to; ) at += !wide && m[at] === hole ? 1 : scanBlock(m, planAt(m, tag, at), at);
  }

  /** A boxed object's header is stepped over like any immediate, so its slots and its pad word are met one by one. */
  function scanByLowByte(m: Int32Array, from: Cell, to: Cell): void {
    for (let at = from; at < to; ) {
      const plan = displacements[m[at] & tagMask] < 0 ? find(m, anyTag, at) : undefined;
      const isHeader = plan !== undefined && plan.shape.pattern.mask !== 0n;
      if (isHeader) pass.listener?.({ type: 'visit', slot: arena.addressOf(at) });
      if (isHeader && !plan.boxed) at += scanBlock(m, plan, at);
      else {
        if (!isHeader) forwardCell(m, at);
        at += wordCells;
      }
    }
  }

  function scanListed(m: Int32Array): void {
    while (listed.length > 0) {
      const batch = listed;
      listed = [];
      for (let i = 0; i < batch.length; i += 2) scanBlock(m, planAt(m, batch[i + 1], batch[i]), batch[i]);
    }
  }

  function scan({ stream, from, to }: Pending): void {
    const m = arena.cells;
    if (stream.mode === 'objects') scanObjects(m, from, to, stream.tag ?? anyTag);
    else if (stream.mode === 'words') scanCells(m, from, to, wordCells);
    else if (stream.mode === 'cars') scanCells(m, from, to, 2 * wordCells);
    else if (stream.mode === 'low-byte') scanByLowByte(m, from, to);
    else if (stream.mode === 'listed') scanListed(m);
  }

  const objects = new ObjectTracer({
    forwardSlot,
    forwardReference,
    emit: (event) => pass.listener?.(event),
    scannedKeys: (vector: HeapObject, moved) => policy.scannedKeys?.(vector, moved),
  });

  return {
    objects,
    forwardSlot,
    scan,
    begin(listener) {
      pass.objects = 0;
      pass.cells = 0;
      pass.listener = listener;
    },
    condemn: (from, to, fate) => void fates.fill(fate, from >> PAGE_SHIFT, (to + PAGE_CELLS - 1) >> PAGE_SHIFT),
    scanWords: (from, to) => scanCells(arena.cells, from, to, wordCells),
    drain(stream) {
      const hasWork = stream.scan < stream.free;
      while (stream.scan < stream.free) scan(stream.takePending());
      return hasWork;
    },
    scanObject: (at, tag = anyTag) => scanBlock(arena.cells, planAt(arena.cells, tag, at), at),
    measure(at, tag = anyTag) {
      const plan = planAt(arena.cells, tag, at);
      return { plan, cells: size(arena.cells, plan, at) };
    },
    survivor(reference, staysPut) {
      const address = model.addressOf(reference);
      const at = arena.cellOf(address);
      if (!arena.contains(address) || fates[at >> PAGE_SHIFT] === STAY || staysPut(at)) return reference;
      return isForwarded(arena.cells, at) ? referenceOf(forwardedTo(arena.cells, at, reference - address)) : undefined;
    },
    copied: () => ({ objects: pass.objects, bytes: pass.cells * 4 }),
  };
}
