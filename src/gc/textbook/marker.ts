/**
 * Tricolour marking. An object is white until it is reached, grey while it waits on the mark stack, and black once its
 * slots have been scanned.
 */
import { Bitmap } from '../../memory/bitmap.js';
import type { Arena, Cell } from '../arena.js';
import type { Blocks } from '../blocks.js';
import type { HeapContext } from '../collector.js';
import type { GcListener } from '../events.js';
import type { Survivor } from '../held-edges.js';
import { Tracer, type Visitor } from '../trace.js';
import type { Granules } from './granules.js';
import { WorkList } from './work-list.js';

export class Marker implements Visitor {
  readonly tracer: Tracer;
  /** By granule: those that marked objects cover, and those at which they start. */
  readonly live: Bitmap;
  readonly starts: Bitmap;
  /** By cell, if objects are to move: the slots that lead to any. */
  readonly slots: Bitmap | undefined;
  private readonly stack = new WorkList();

  /** `top` is the granule after the last object. */
  constructor(
    private readonly context: HeapContext,
    private readonly arena: Arena,
    private readonly blocks: Blocks,
    private readonly granules: Granules,
    top: number,
    readonly movesLater: boolean,
    private readonly listener: GcListener | undefined,
  ) {
    this.live = new Bitmap(top);
    this.starts = new Bitmap(top);
    this.slots = movesLater ? new Bitmap(granules.cellOf(top)) : undefined;
    this.tracer = new Tracer(context.model, context.memory, arena, blocks, this);
    this.tracer.listener = listener;
  }

  readonly survivor: Survivor = (reference) => {
    const address = this.context.model.addressOf(reference);
    const isDead = this.arena.contains(address) && !this.live.has(this.granules.of(this.arena.cellOf(address)));
    return isDead ? undefined : reference;
  };

  reach(at: Cell, tag: number, slot: Cell): Cell {
    const { live, blocks, arena } = this;
    const granule = this.granules.of(at);
    if (granule >= live.length) return at;
    if (slot >= 0) this.slots?.set(slot);
    if (live.has(granule)) return at;
    const shape = blocks.shapeAt(arena.cells, tag, at);
    live.setRange(granule, granule + this.granules.countFor(blocks.size(arena.cells, shape, at)));
    this.starts.set(granule);
    this.stack.push(at, shape.index);
    this.listener?.({ type: 'mark', reference: arena.addressOf(at) + shape.displacement });
    return at;
  }

  drain(): void {
    const { stack, tracer, arena } = this;
    while (!stack.isEmpty) {
      const at = stack.pop();
      const shape = this.context.model.shapes[stack.beside];
      this.listener?.({ type: 'scan', reference: arena.addressOf(at) + shape.displacement });
      tracer.traceBlock(shape, at);
    }
  }
}
