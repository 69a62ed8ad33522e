import { lacks } from '../encode/standard.js';
import type { Address } from '../memory/word.js';
import type { Machine } from './machine.js';

/** Makes pairs from roots as compiled code would: a bump and a few stores, with no datum in between. */
export interface PairAllocator {
  /** A root's slot as `cons` and `move` take it. */
  cellOf(slot: Address): number;
  cons(carRoot: number, cdrRoot: number, into: number): void;
  move(from: number, to: number): void;
}

/**
 * `promised` pairs will be made with no other allocation between them, so their room can be taken in runs. This is a
 * closure so that the pair's offsets are constants to the engine.
 */
export function createPairAllocator(machine: Machine, promised = 0): PairAllocator {
  const { model, heap } = machine;
  const { space } = machine.roots;
  const shape = model.shape('pair');
  if (shape === undefined) throw lacks(model, 'pair');
  const cells = shape.sizeFor(0) >> 2;
  const [car, cdr] = ['car', 'cdr'].map((name) => (shape.place(name)?.offset ?? 0) >> 2);
  const headerPlace = shape.places.find(({ role }) => role === 'header');
  const header = headerPlace === undefined ? -1 : headerPlace.offset >> 2;
  const { initialLow = 0, initialHigh = 0 } = headerPlace ?? {};
  const wide = model.bits === 64;
  const [low, high] = [heap.arena.lows[shape.tag], heap.arena.highs[shape.tag]];
  const step = heap.growsDown ? -cells : cells;
  /** What is left of the room that was last taken, and the arrays as they then were. */
  const run = { next: 0, end: 0, heap: heap.arena.cells, roots: space.cells };
  let unmade = promised;

  const takeRun = (): void => {
    const { onAllocate } = machine;
    const most = onAllocate === undefined ? Math.min(unmade, Math.floor(heap.roomFor(shape) / cells)) : 1;
    const count = Math.max(1, most);
    heap.mayCollect = true;
    const first = heap.take(shape, (count * cells) | 0);
    heap.mayCollect = false;
    onAllocate?.(heap.arena.addressOf(first) + shape.displacement, shape, cells * 4);
    unmade -= count;
    run.next = (heap.growsDown ? first + (count - 1) * cells : first) | 0;
    run.end = (run.next + count * step) | 0;
    run.heap = heap.arena.cells;
    run.roots = space.cells;
  };

  return {
    cellOf: (slot) => (slot - space.start) >> 2,
    cons(carRoot, cdrRoot, into) {
      if (run.next === run.end) takeRun();
      const { heap: m, roots, next: at } = run;
      run.next = (at + step) | 0;
      if (header >= 0) m[(at + header) | 0] = initialLow;
      m[(at + car) | 0] = roots[carRoot];
      m[(at + cdr) | 0] = roots[cdrRoot];
      if (wide) {
        if (header >= 0) m[(at + header + 1) | 0] = initialHigh;
        m[(at + car + 1) | 0] = roots[(carRoot + 1) | 0];
        m[(at + cdr + 1) | 0] = roots[(cdrRoot + 1) | 0];
        roots[(into + 1) | 0] = high;
      }
      roots[into] = (low + (at << 2)) | 0;
    },
    move(from, to) {
      const { roots } = run;
      roots[to] = roots[from];
      if (wide) roots[(to + 1) | 0] = roots[(from + 1) | 0];
    },
  };
}
