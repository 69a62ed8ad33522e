import { list } from '../datum/datum.js';
import type { Address } from '../memory/word.js';
import type { HeapObject } from '../model/object.js';
import { storageOf } from '../model/parts.js';
import type { Held } from '../model/value.js';
import type { Machine } from './machine.js';

/** Makes pairs from roots as compiled code would: a bump and a few stores, with no datum in between. */
export interface PairAllocator {
  /** A root's slot as `cons` and `move` take it. */
  cellOf(slot: Address): number;
  cons(carRoot: number, cdrRoot: number, into: number): void;
  /** Makes so many pairs of one item, and keeps only the last. */
  consAndDrop(itemRoot: number, count: number, into: number): void;
  move(from: number, to: number): void;
  /** Stores a root's word in an element of the vector that another root holds, with the barrier. */
  storer(vectorRoot: number): (index: number, from: number) => void;
}

function vectorIn(machine: Machine, root: number): HeapObject {
  return machine.object(machine.memory.word(machine.roots.space.start + 4 * root)) as HeapObject;
}

/** For a scheme whose pairs are unusual. One with none gets vectors of two. */
function slowAllocator(machine: Machine): PairAllocator {
  const { memory, model, roots } = machine;
  const slotOf = (cell: number): Address => roots.space.start + 4 * cell;
  const held = (cell: number): Held => ({ kind: 'held', slot: slotOf(cell) });
  return {
    cellOf: (slot) => (slot - roots.space.start) >> 2,
    cons(car, cdr, into) {
      const pair = model.shape('pair') ? list([held(car)], held(cdr)) : undefined;
      const made = machine.allocate(pair ?? { kind: 'vector', items: [held(car), held(cdr)] });
      memory.copyWord(slotOf(into), made);
      roots.release(made);
    },
    consAndDrop(item, count, into) {
      for (let left = count; left > 0; left--) this.cons(item, item, into);
    },
    move: (from, to) => memory.copyWord(slotOf(to), slotOf(from)),
    storer: (vectorRoot) => (index, from) => {
      const storage = storageOf(vectorIn(machine, vectorRoot));
      machine.store(storage.object, storage.object.slot(storage.first + index), memory.word(slotOf(from)));
    },
  };
}

/**
 * `promised` pairs will be made with no other allocation between them, so their room can be taken in runs. This is a
 * closure so that the pair's offsets are constants to the engine.
 */
export function createPairAllocator(machine: Machine, promised = 0): PairAllocator {
  const { model, heap } = machine;
  const { space } = machine.roots;
  const shape = model.shape('pair');
  if (shape === undefined || shape.places.some(({ field, role }) => role !== 'header' && field.kind !== 'value'))
    return slowAllocator(machine);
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
    consAndDrop(itemRoot, count, into) {
      for (let left = count; left > 0; left--) {
        this.cons(itemRoot, itemRoot, into);
        // All but the last that fit in this run are copies of the one just made.
        const copies = Math.max(0, Math.min(left - 2, ((run.end - run.next) / step) | 0));
        const { heap: m, next } = run;
        const first = step > 0 ? next : next + step * (copies - 1);
        for (let i = 0; i < cells; i++) {
          const cell = m[next - step + i];
          for (let at = first + i, end = first + copies * cells; at < end; at = (at + cells) | 0) m[at] = cell;
        }
        run.next = (next + copies * step) | 0;
        left -= copies;
      }
    },
    move(from, to) {
      const { roots } = run;
      roots[to] = roots[from];
      if (wide) roots[(to + 1) | 0] = roots[(from + 1) | 0];
    },
    storer(vectorRoot) {
      const { arena } = heap;
      const vector = vectorIn(machine, vectorRoot);
      const { headCells } = vector.shape;
      const first = arena.lows[vector.shape.tag];
      if (vector.shape.block.slots !== undefined) return slowAllocator(machine).storer(vectorRoot);
      let object = vector;
      return (index, from) => {
        const { heap: m, roots } = run;
        const at = (roots[vectorRoot] - first) >>> 2;
        const slot = (at + headCells + (wide ? index << 1 : index)) | 0;
        if (heap.hasBarrier) {
          if (object.address !== arena.addressOf(at)) object = vectorIn(machine, vectorRoot);
          heap.willStore(object, arena.addressOf(slot));
        }
        m[slot] = roots[from];
        if (wide) m[(slot + 1) | 0] = roots[(from + 1) | 0];
        if (heap.hasBarrier) heap.noteStore(object, arena.addressOf(slot), true);
      };
    },
  };
}
