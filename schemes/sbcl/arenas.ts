/** Memory outside the heap in which a program makes objects. The collector takes all of them for roots. */
import type { Address, CoreHeap, DumpedProcess, HeapObject, Space } from '../../src/plugin.js';
import { slotIndex } from '../lisp/image.js';
import { variable } from './process-spaces.js';

/** By the index of each word: the record at the start of each of an arena's blocks. */
const BLOCK = { free: 0, next: 2, base: 3, words: 4 };

export function arenaSpaces(process: DumpedProcess, { model, memory }: CoreHeap, t: bigint): Space[] {
  const { wordBytes } = memory;
  const spaces = new Map<Address, Space>();
  const addBlocks = (first: Address): void => {
    const word = (block: Address, index: number): number => memory.number(block + index * wordBytes);
    let block = first;
    for (; block % 8 === 0 && memory.covers(block, BLOCK.words * wordBytes); block = word(block, BLOCK.next)) {
      const [end, base] = [word(block, BLOCK.free), word(block, BLOCK.base)];
      const start = base > block && base <= end ? base : block + BLOCK.words * wordBytes;
      if (spaces.has(block)) break;
      // What a thread has claimed and not yet filled is zero.
      const gap: Space['gap'] = (_, address) => (word(address, 0) === 0 && word(address, 1) === 0 ? 2 * wordBytes : 0);
      spaces.set(block, { name: 'arena', start, end, ranges: [{ start, end }], isPermanent: true, gap });
    }
  };
  const seen = new Set<Address>();
  const chain = model.asReference(variable(process, 'arena_chain') ?? 0);
  let arena: HeapObject | undefined = chain === undefined ? undefined : model.objectAt(memory, chain);
  while (arena?.shape.type === 'struct' && arena.isWhole() && !seen.has(arena.address)) {
    const own = arena;
    const [first, huge, hidden, link] = ['FIRST-BLOCK', 'HUGE-OBJECTS', 'HIDDEN', 'LINK'].map((name) =>
      slotIndex(own, name),
    );
    seen.add(own.address);
    if (hidden === undefined || own.word(hidden) !== t)
      for (const index of [first, huge]) if (index !== undefined) addBlocks(Number(own.word(index)));
    arena = link === undefined ? undefined : own.follow(link);
  }
  return [...spaces.values()].filter(({ start, end }) => end > start && memory.covers(start, end - start));
}
