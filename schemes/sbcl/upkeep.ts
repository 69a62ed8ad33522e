/** What the collector of a running SBCL knows beyond its spaces. */
import type { Address, AddressRange, CollectionUnderWay, CoreHeap, DumpedProcess, Upkeep } from '../../src/plugin.js';
import type { Learnt } from './learn.js';
import { type Pages, variable } from './process-spaces.js';
import { stacksOf, threadsOf } from './threads.js';

/** A card that is clean has this bit, in every release. One that is marked, or kept marked, lacks it. */
const CLEAN_BIT = 1;

export function collectionIn(process: DumpedProcess, pages: Pages): CollectionUnderWay | undefined {
  const { memory } = process;
  if (!variable(process, 'gc_active_p', 1)) return undefined;
  return {
    isCondemned: (address) => address >= pages.start && address < pages.end,
    // An instance may gain a word for its hash as it moves. Its mark then has its old size.
    grownFrom: (address) => (memory.low(address) >>> 8) * memory.wordBytes,
  };
}

/** A store marks the card of its slot, or in anything but a simple vector that of the object's header. */
function cardTable(process: DumpedProcess, { build }: Learnt, pages: Pages): Upkeep['barrier'] {
  const { memory } = process;
  const { cardBytes } = build;
  const [table, mask] = [variable(process, 'gc_card_mark'), variable(process, 'gc_card_table_mask', 4)];
  if (cardBytes === undefined || !table || !mask || !memory.covers(table, mask + 1)) return undefined;
  const cards = memory.bytes(table, mask + 1);
  const isClean = (address: Address): boolean => (cards[Math.floor(address / cardBytes) & mask] & CLEAN_BIT) !== 0;
  const generations = Int8Array.from(pages.list, ({ generation, isFree }) => (isFree ? -1 : generation));
  const generationOf = (address: number): number =>
    address >= pages.start && address < pages.end ? generations[((address - pages.start) / pages.pageBytes) | 0] : -1;
  return {
    name: 'the card table',
    overlooks(slot, target, holder, shape) {
      const young = generationOf(target);
      if (young < 0 || young >= generationOf(holder) || !isClean(slot)) return false;
      return shape?.type === 'vector' || isClean(holder);
    },
  };
}

/** A thread that is allocating has words that are not yet written, and pages that are not yet counted. */
function isAllocating(process: DumpedProcess, learnt: Learnt): boolean {
  const { memory } = process;
  const index = learnt.threadSlots().get('pseudo-atomic-bits');
  return threadsOf(process, learnt).some(
    (thread) => index === undefined || memory.number(thread + index * memory.wordBytes) !== 0,
  );
}

function uncountedParts({ start, pageBytes, list }: Pages): AddressRange[] {
  return list.flatMap(({ usedBytes, isFree }, page) =>
    isFree || usedBytes === pageBytes
      ? []
      : { start: start + page * pageBytes + usedBytes, end: start + (page + 1) * pageBytes },
  );
}

/**
 * Outside its spaces, SBCL has objects only on stacks and in arenas. A program may also write a header in memory from C, as
 * static vectors are made. T is such an object in some releases.
 */
function foreignTest(
  process: DumpedProcess,
  { model, memory }: CoreHeap,
  isInStack: (address: Address) => boolean,
): Upkeep['mayHoldForeign'] {
  const hasArenas = model.asReference(variable(process, 'arena_chain') ?? 0) !== undefined;
  return (address) => {
    if (process.mappingAround(address) === undefined) return false;
    if (hasArenas || !memory.covers(address, 4) || isInStack(address)) return true;
    const block = model.blockAt(memory, address);
    return block !== undefined && block.shape.type !== 'pair' && block.isWhole();
  };
}

export function upkeepOf(
  process: DumpedProcess,
  heap: CoreHeap,
  learnt: Learnt,
  pages: Pages,
  collection: CollectionUnderWay | undefined,
): Upkeep {
  const barrier = collection === undefined ? cardTable(process, learnt, pages) : undefined;
  const isBusy = collection !== undefined || isAllocating(process, learnt);
  const reserved = { start: pages.start, end: pages.start + (variable(process, 'dynamic_space_size') ?? 0) };
  const stacks = stacksOf(process, learnt);
  const isInStack = (address: Address): boolean => stacks.some(({ start, end }) => address >= start && address < end);
  const noCards = collection
    ? 'a collection was changing the cards'
    : learnt.build.cardBytes === undefined
      ? 'this build protects its pages instead, which catches every store'
      : 'the dump lacks the card table';
  return {
    vacancies: [{ name: 'a free part of the dynamic space', ...reserved }],
    mayHoldForeign: foreignTest(process, heap, isInStack),
    leavesStray: isInStack,
    barrier,
    collection,
    unsettled: isBusy ? uncountedParts(pages) : undefined,
    unchecked: [
      'Objects on a stack or in memory from C were not looked into.',
      ...(barrier ? [] : [`Stores that mark no card were not looked for: ${noCards}.`]),
      ...(isBusy ? ['The newest objects were not checked, since a thread was making some.'] : []),
      ...(collection
        ? ['The dump does not say which object the collector was scanning. Weak references were not checked.']
        : []),
    ],
  };
}
