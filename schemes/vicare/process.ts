/** The heap of an Ikarus or Vicare that was dumped while it ran. No page can be parsed, so it is traced from the roots. */
import {
  type Address,
  type AddressRange,
  type Core,
  type CoreHeap,
  type DumpedProcess,
  type HeapObject,
  once,
  type ProcessFormat,
  type Root,
  type Space,
  type Upkeep,
  walk,
} from '../../src/plugin.js';
import { framesIn } from './frames.js';
import { PAGE_BYTES, type PageType, Pcb } from './pcb.js';
import { pair_tag, vector_tag } from './tags.js';

/** Where the collector puts each type of block. The rest go on pages of pointers. Any may be in the nursery. */
const HOMES: Readonly<Record<string, PageType>> = {
  ...{ string: 'data', bytevector: 'data', flonum: 'data', bignum: 'data', ratio: 'data', complex: 'data' },
  ...{ pointer: 'data', 'system-continuation': 'data', symbol: 'symbols', weak: 'weak', code: 'code' },
};
/** By the generation of a target: the bits of a card that make its collection look there. */
const SEEN_BY = [0x8, 0xc, 0xe, 0xf];
/** The frame of a running function has no mask, and its words may lie beyond the stack pointer. */
const NEWEST_FRAME_WORDS = 256;
const RECENT_C_WORDS = 128;

const within = ({ start, end }: AddressRange, address: Address): boolean => address >= start && address < end;

/** Compiled code keeps the allocation pointer and the frame pointer in registers, and saves them when it calls C. */
interface Registers {
  readonly allocation: Address;
  readonly frame: Address;
  /** All of them, if compiled code was running. */
  readonly inUse: readonly number[];
}

function registersOf({ threads }: DumpedProcess, pcb: Pcb): Registers {
  const running = threads.find(({ stackPointer }) => within(pcb.stack, stackPointer));
  const inUse = running?.registers ?? [];
  return {
    allocation: Math.max(pcb.word('allocation'), ...inUse.filter((word) => within(pcb.nursery, word))),
    frame: running?.stackPointer ?? pcb.word('frame'),
    inUse,
  };
}

function heapPages(pcb: Pcb): Address[] {
  const pages: Address[] = [];
  for (let page = pcb.covered.start; page < pcb.covered.end; page += PAGE_BYTES)
    if (pcb.typeAt(page) !== 'hole' && pcb.typeAt(page) !== 'stack') pages.push(page);
  return pages;
}

function heapSpace(pcb: Pcb, pages: readonly Address[], { allocation }: Registers): Space {
  const isUsed = (address: Address): boolean =>
    !['hole', 'stack'].includes(pcb.typeAt(address)) && !(within(pcb.nursery, address) && address >= allocation);
  const holds: Space['holds'] = (address, object) => {
    if (object === undefined || !isUsed(address)) return isUsed(address);
    const [type, last] = [pcb.typeAt(address), address + object.size - 1];
    const isAtHome = type === 'nursery' || type === (HOMES[object.shape.type] ?? 'pointers');
    return isAtHome && isUsed(last) && (type === 'code' || pcb.typeAt(last) === type);
  };
  return { name: 'heap', start: pages[0], end: (pages.at(-1) ?? 0) + PAGE_BYTES, ranges: [], isTraced: true, holds };
}

/** What `ik_collect` starts from. */
function rootsOf(pcb: Pcb, { model, memory }: CoreHeap, { frame, inUse }: Registers): Root[] {
  const exact = (slots: readonly Address[], kind: Root['kind'], name: string): Root[] =>
    slots.flatMap((slot) => {
      const reference = model.asReference(pcb.wordAt(slot));
      return reference === undefined ? [] : { reference, kind, name, slot };
    });
  const { wordBytes } = memory;
  const base = pcb.word('frameBase') - wordBytes;
  // In the middle of a function, the first whole frame may be a few words on.
  let [top, frames] = [frame, framesIn(memory, frame, base)];
  while (frames === undefined && top < Math.min(base, frame + NEWEST_FRAME_WORDS * wordBytes)) {
    top += wordBytes;
    frames = framesIn(memory, top, base);
  }
  const newest = Array.from({ length: inUse.length === 0 ? 0 : (top - frame) / wordBytes }, (_, i) =>
    pcb.wordAt(frame, i),
  );
  const guesses = [...inUse, ...newest].filter((word) => model.asReference(word) !== undefined);
  return [
    ...exact(pcb.registeredSlots(), 'variable', 'a C variable that the pcb names as a root'),
    ...exact(pcb.avoidanceSlots(), 'variable', 'an object registered to avoid collecting'),
    ...exact(pcb.callbackSlots(), 'variable', 'a callback from C'),
    ...exact(frames?.slots ?? [], 'stack', 'the stack'),
    ...exact([pcb.slot('next_k')], 'stack', 'the stack'),
    ...guesses.map((reference): Root => ({ reference, kind: 'stack', name: 'the stack' })),
    ...(frames?.code ?? []).map((reference): Root => ({ reference, kind: 'permanent space', name: 'the stack' })),
    ...(['symbol_table', 'gensym_table', 'arg_list', 'base_rtd'] as const).flatMap((name) =>
      exact([pcb.slot(name)], 'permanent space', `the pcb's ${name}`),
    ),
    ...exact(pcb.guardedSlots(), 'permanent space', 'a guardian'),
  ];
}

function symbolsFrom({ model, memory, follow, spaces: [heap] }: CoreHeap, roots: readonly Root[]): HeapObject[] {
  const symbols: HeapObject[] = [];
  const visit = (object: HeapObject): undefined => void (object.shape.type === 'symbol' && symbols.push(object));
  const isHeld = (reference: number): boolean => heap.holds?.(model.addressOf(reference)) === true;
  const starts = roots.flatMap(({ reference, slot, kind }) =>
    slot === undefined && kind === 'stack' ? [] : follow(reference),
  );
  walk(model, memory, starts, visit, { everything: true, weak: false, follow: isHeld });
  return symbols;
}

function dirtyVector(pcb: Pcb, { inUse }: Registers): Upkeep['barrier'] {
  return {
    name: 'the dirty vector',
    overlooks(slot, reference) {
      const target = Number(reference);
      const young = pcb.generationAt(target);
      if (young >= pcb.generationAt(slot) || pcb.typeAt(target) === 'hole') return false;
      // Compiled code stores first, and then marks the page.
      const isCarded = pcb.typeAt(slot) !== 'code' && pcb.typeAt(slot) !== 'data';
      return isCarded && (pcb.dirtAt(slot) & SEEN_BY[young]) === 0 && !inUse.includes(target);
    },
  };
}

/** The collector marks a pair or a number as moved before it has filled the copy, which it then has in a C variable. */
function halfCopied({ threads: [thread], memory }: DumpedProcess, pcb: Pcb): AddressRange[] {
  const { wordBytes } = memory;
  const recent = Array.from({ length: RECENT_C_WORDS }, (_, index) => pcb.wordAt(thread?.stackPointer ?? 0, index));
  const starts = [...(thread?.registers ?? []), ...recent].flatMap((word) => {
    const tag = word % (2 * wordBytes);
    const isPair = tag === pair_tag || tag === wordBytes;
    const isOther = tag === vector_tag && pcb.wordAt(word - tag) % 8 === 7;
    return pcb.isNewAt(word) && (isPair || isOther) ? word - tag : [];
  });
  return [...new Set(starts)].sort((a, b) => a - b).map((start) => ({ start, end: start + wordBytes }));
}

export const processFormat: ProcessFormat = {
  recognises: (process) => process.symbol('the_pcb') !== undefined && process.symbol('ik_collect') !== undefined,

  open(process, mount): Core {
    const pcb = new Pcb(process);
    const [registers, pages] = [registersOf(process, pcb), heapPages(pcb)];
    const isCollecting = pages.some((page) => pcb.isNewAt(page));
    const collection = isCollecting ? { isCondemned: (address: Address) => !pcb.isNewAt(address) } : undefined;
    process.memory.pageType = (address) => pcb.typeAt(address);
    const spaces = [heapSpace(pcb, pages, registers)];
    const heap = mount({ bits: process.bits, edition: pcb.isVicare ? '0.4' : undefined, spaces, collection });
    const roots = once(() => rootsOf(pcb, heap, registers));
    const symbols = once(() => symbolsFrom(heap, roots()));
    // The table of symbols is weak. A variable is a live symbol with a value.
    const unbound = heap.model.immediates.singleton('unbound')?.word;
    const variables = once(() => symbols().flatMap((each) => (each.word('value') === unbound ? [] : each.reference)));
    return {
      heap,
      version: undefined,
      start: 0,
      countedAs: {},
      roots,
      usedBytes: pages.length * PAGE_BYTES - Math.max(0, pcb.nursery.end - registers.allocation),
      upkeep: {
        mayHoldForeign: () => false,
        barrier: isCollecting ? undefined : dirtyVector(pcb, registers),
        collection,
        unsettled: isCollecting ? halfCopied(process, pcb) : undefined,
        unchecked: [
          'Only reachable objects were checked. Nothing marks where one starts, so a reference with the wrong tag or into the middle of one shows only if the words or the page there do not fit.',
          ...(isCollecting ? ['The dirty vector, weak references and the newest copies were not checked.'] : []),
        ],
      },
      notes: [
        'Its pages cannot be scanned, so only reachable objects are counted.',
        ...(pcb.isVicare ? ["Vicare's pcb is read as its source has it. That has been run on Ikarus only."] : []),
      ],
      packages: () => [{ names: [''], present: symbols, references: variables, inherited: () => [] }],
      homeOf: () => undefined,
    };
  },
};
