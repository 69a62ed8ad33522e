import type { Address } from '../../memory/word.js';
import { eachEdge } from '../../model/edges.js';
import type { HeapObject } from '../../model/object.js';
import type { Shape } from '../../model/shape.js';
import type { Arena, Cell } from '../arena.js';
import type { Blocks } from '../blocks.js';
import type { HeapContext } from '../collector.js';
import type { GcListener } from '../events.js';
import { Tracer, type Visitor } from '../trace.js';
import type { Work } from '../work.js';
import type { Granules } from './granules.js';
import { WorkList } from './work-list.js';

/** The side table of a reference counter. As a visitor of the trace, it changes the count of what it reaches. */
export class Counts implements Visitor {
  listener: GcListener | undefined = undefined;
  /** Blocks whose count has been zero. It may have risen since. */
  readonly zeros = new WorkList();
  /** Two for each granule: one more than the index of the shape that starts there, and its count. */
  private table = new Int32Array(0);
  private change = 0;
  private readonly tracer: Tracer;
  /** The roots' words as they were last counted, and how many interned values have been. */
  private rootTargets: Cell[] = [];
  private spareTargets: Cell[] = [];
  private internedCount = 0;

  constructor(
    private readonly context: HeapContext,
    private readonly arena: Arena,
    private readonly blocks: Blocks,
    private readonly granules: Granules,
    private readonly work: Work,
  ) {
    this.tracer = new Tracer(context.model, context.memory, arena, blocks, this);
  }

  born(at: Cell, { index }: Shape): void {
    const row = 2 * this.granules.of(at);
    if (row >= this.table.length) {
      const larger = new Int32Array(2 * row + 1024);
      larger.set(this.table);
      this.table = larger;
    }
    this.table[row] = index + 1;
    this.table[row + 1] = 0;
  }

  of(at: Cell): number {
    return this.table[2 * this.granules.of(at) + 1];
  }

  objectAt(at: Cell): HeapObject {
    return this.tracer.open(this.shapeAt(at), at);
  }

  isPlain(at: Cell): boolean {
    return this.blocks.isPlain(this.arena.cells, this.shapeAt(at), at);
  }

  *allocated(): Generator<Cell> {
    for (let row = 0; row < this.table.length; row += 2) if (this.table[row] !== 0) yield this.granules.cellOf(row / 2);
  }

  /** Bits that merely look like a reference are passed over. */
  add(at: Cell, change: number): void {
    const { table } = this;
    const row = 2 * this.granules.of(at);
    if (at < 0 || row >= table.length || table[row] === 0) return;
    table[row + 1] += change;
    this.work.countUpdates++;
    if (table[row + 1] === 0) this.zeros.push(at, 0);
    this.listener?.({ type: 'count', address: this.arena.addressOf(at), count: table[row + 1] });
  }

  reach(at: Cell): Cell {
    this.add(at, this.change);
    return at;
  }

  addToTargetsOf(at: Cell, change: number): void {
    this.change = change;
    if (this.isPlain(at)) this.tracer.traceBlock(this.shapeAt(at), at);
    else for (const target of this.countedTargets(this.objectAt(at))) this.add(target, change);
  }

  /** What a store into a slot may stop referring to, or start to. In a weak table that is more than the slot's own. */
  targetsAround(object: HeapObject, slot: Address): Cell[] {
    const { arena } = this;
    const isPlain = arena.contains(slot) && this.isPlain(arena.cellOf(object.address));
    return isPlain ? [arena.targetOf(arena.cellOf(slot))] : this.countedTargets(object);
  }

  /** A root is a plain word with no barrier, so each is compared with what it held when it was last counted. */
  countRoots(): void {
    const { roots } = this.context;
    const [before, now] = [this.rootTargets, this.spareTargets];
    let length = 0;
    for (const slot of roots.exact.keys()) now[length++] = this.targetIn(slot);
    if (now.length > length) now.length = length;
    for (let i = 0; i < now.length; i++) if (now[i] !== before[i]) this.add(now[i], 1);
    for (let i = 0; i < before.length; i++) if (now[i] !== before[i]) this.add(before[i], -1);
    [this.rootTargets, this.spareTargets] = [now, before];
    if (roots.interned.size === this.internedCount) return;
    for (const slot of roots.internedInOrder.slice(this.internedCount)) this.add(this.targetIn(slot), 1);
    this.internedCount = roots.interned.size;
  }

  /** Whether the top of `zeros` is now a block with a count of zero. */
  hasGarbage(): boolean {
    const { zeros, table } = this;
    while (!zeros.isEmpty) {
      const at = zeros.pop();
      const row = 2 * this.granules.of(at);
      if (table[row] === 0 || table[row + 1] !== 0) continue;
      zeros.push(at, 0);
      return true;
    }
    return false;
  }

  /** Lets go of all that a dead block refers to. Returns its cells. */
  forget(at: Cell): number {
    const cells = this.blocks.size(this.arena.cells, this.shapeAt(at), at);
    this.addToTargetsOf(at, -1);
    this.table[2 * this.granules.of(at)] = 0;
    return cells;
  }

  private shapeAt(at: Cell): Shape {
    return this.context.model.shapes[this.table[2 * this.granules.of(at)] - 1];
  }

  private targetIn(slot: Address): Cell {
    const { cells, start } = this.context.roots.space;
    const cell = (slot - start) >> 2;
    return this.arena.targetIn(cells[cell], cells[cell + this.arena.wordCells - 1]);
  }

  private countedTargets(object: HeapObject): Cell[] {
    const targets: Cell[] = [];
    eachEdge(object, (target, _slot, strength) => {
      const address = this.context.model.addressOf(target);
      if (strength !== 'weak' && this.arena.contains(address)) targets.push(this.arena.cellOf(address));
    });
    return targets;
  }
}
