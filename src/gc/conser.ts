import type { Address } from '../heap/word.js';
import type { Place, Shape } from '../model/shape.js';
import { lacks } from '../model/standard.js';
import type { Heap } from './heap.js';
import type { Machine } from './machine.js';
import type { Roots } from './roots.js';

/** Makes pairs from roots as compiled code would: a bump and a few stores, with no datum in between. */
export class Conser {
  private readonly heap: Heap;
  private readonly roots: Roots['space'];
  private readonly shape: Shape;
  private readonly cells: number;
  private readonly car: number;
  private readonly cdr: number;
  private readonly header: Place | undefined;
  private readonly wide: boolean;

  constructor(private readonly machine: Machine) {
    const shape = machine.model.shape('pair');
    if (shape === undefined) throw lacks(machine.model, 'pair');
    this.heap = machine.heap;
    this.roots = machine.roots.space;
    this.shape = shape;
    this.cells = shape.sizeFor(0) >> 2;
    this.car = (shape.place('car')?.offset ?? 0) >> 2;
    this.cdr = (shape.place('cdr')?.offset ?? 0) >> 2;
    this.header = shape.places.find(({ role }) => role === 'header');
    this.wide = machine.model.bits === 64;
  }

  /** A root's slot as `cons` and `move` take it. */
  cellOf(slot: Address): number {
    return (slot - this.roots.start) >> 2;
  }

  cons(carRoot: number, cdrRoot: number, into: number): void {
    const { heap, header, car, cdr } = this;
    heap.mayCollect = true;
    const at = heap.take(this.shape, this.cells);
    heap.mayCollect = false;
    const { arena } = heap;
    const m = arena.cells;
    const roots = this.roots.cells;
    if (header !== undefined) m[at + (header.offset >> 2)] = header.initialLow;
    m[at + car] = roots[carRoot];
    m[at + cdr] = roots[cdrRoot];
    if (this.wide) {
      if (header !== undefined) m[at + (header.offset >> 2) + 1] = header.initialHigh;
      m[at + car + 1] = roots[carRoot + 1];
      m[at + cdr + 1] = roots[cdrRoot + 1];
      roots[into + 1] = arena.high;
    }
    roots[into] = arena.low + (at << 2) + this.shape.displacement;
    this.machine.onAllocate?.(arena.addressOf(at) + this.shape.displacement, this.shape, this.cells * 4);
  }

  move(from: number, to: number): void {
    const roots = this.roots.cells;
    roots[to] = roots[from];
    if (this.wide) roots[to + 1] = roots[from + 1];
  }
}
