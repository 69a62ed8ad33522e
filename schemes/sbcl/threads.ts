/** What the threads of a running SBCL keep alive. */
import type { Address, AddressRange, Core, DumpedProcess, HeapObject, Root } from '../../src/plugin.js';
import { slotNamed } from '../lisp/image.js';
import type { Learnt } from './learn.js';
import { variable } from './process-spaces.js';

/** A function that calls no other may keep words this far beyond the stack pointer. */
const RED_ZONE_BYTES = 128;
const MOST_THREADS = 2 ** 16;

/** The address of each thread's structure. */
export function threadsOf(process: DumpedProcess, { threadSlots }: Learnt): Address[] {
  const { memory } = process;
  const next = (threadSlots().get('next') ?? 0) * memory.wordBytes;
  const threads = new Set<Address>();
  let thread = variable(process, 'all_threads') ?? 0;
  for (; thread % 8 === 0 && memory.covers(thread, next + 8) && threads.size < MOST_THREADS; ) {
    if (threads.has(thread)) break;
    threads.add(thread);
    thread = memory.number(thread + next);
  }
  return [...threads];
}

/** Each thread's control stack, and the mapping with its structure, which has the stack for signals too. */
export function stacksOf(process: DumpedProcess, learnt: Learnt): AddressRange[] {
  const { memory } = process;
  return threadsOf(process, learnt).flatMap((thread) => {
    const [start, end] = ['control-stack-start', 'control-stack-end'].map((name) =>
      memory.number(thread + (learnt.threadSlots().get(name) ?? 0) * memory.wordBytes),
    );
    return [{ start, end }, process.mappingAround(thread) ?? []].flat();
  });
}

export function* wordsIn({ memory }: DumpedProcess, { start, end }: AddressRange): Generator<number> {
  const { wordBytes } = memory;
  for (let at = start - (start % wordBytes); at < end && memory.covers(at, wordBytes); at += wordBytes)
    yield memory.number(at);
}

/** Special variables, by where a thread keeps its value of each. */
function localSymbols(core: Core): Map<number, HeapObject> {
  const symbols = new Map<number, HeapObject>();
  for (const symbol of core.packages().flatMap((each) => each.present())) {
    const index = symbol.shape.place('tls index') ? Number(symbol.word('tls index')) : symbol.bits('tls index');
    if (index !== 0) symbols.set(index, symbol);
  }
  return symbols;
}

export function threadRoots(process: DumpedProcess, learnt: Learnt, core: Core): Root[] {
  const { model, memory, spaces } = core.heap;
  const { wordBytes } = memory;
  const symbols = localSymbols(core);
  const isInHeap = (word: number): boolean => spaces.some(({ start, end }) => word >= start && word < end);
  const roots: Root[] = [];
  for (const [nth, thread] of threadsOf(process, learnt).entries()) {
    const slot = (name: string): number => {
      const index = learnt.threadSlots().get(name);
      return index === undefined ? 0 : memory.number(thread + index * wordBytes);
    };
    const locals = [
      ...wordsIn(process, { start: thread, end: thread + (variable(process, 'dynamic_values_bytes', 4) ?? 0) }),
    ];
    const self = locals
      .map((word) => (isInHeap(word) && model.asReference(word) ? model.objectAt(memory, word) : undefined))
      .find((object) => object?.shape.type === 'struct' && /THREAD$/.test(core.structName?.(object)?.text() ?? ''));
    const given = slotNamed(self, 'NAME')?.text();
    const title = `thread ${given === undefined ? nth + 1 : JSON.stringify(given)}`;
    const bind = (place: Address, index: number, what: string): void => {
      const [symbol, held] = [symbols.get(index), memory.number(place)];
      const word = symbol && memory.word(place);
      const isBound = word !== undefined && (isInHeap(held) || model.immediates.read(word) !== undefined);
      if (!isBound && !isInHeap(held)) return;
      const name = symbol ? `${what} of ${symbol.text()} in ${title}` : `the runtime's record of ${title}`;
      const binds = symbol && isBound ? { symbol: symbol.reference, word } : undefined;
      roots.push({ reference: isInHeap(held) ? held : 0, kind: 'binding', name, binds });
    };
    for (const index of locals.keys()) bind(thread + index * wordBytes, index * wordBytes, 'the binding');
    const first = slot('binding-stack-start');
    const saved = [...wordsIn(process, { start: first, end: slot('binding-stack-pointer') })];
    for (let at = 0; at + 1 < saved.length; at += 2)
      bind(first + at * wordBytes, saved[at + 1] % 2 ** 32, 'an outer binding');

    const [start, end] = [slot('control-stack-start'), slot('control-stack-end')];
    const isInStack = (word: number): boolean => word >= start && word < end;
    const own = process.threads.find(({ id, registers }) => id === slot('os-kernel-tid') || registers.some(isInStack));
    const registers = own?.registers ?? [];
    // On arm64 Lisp has a stack of its own, which grows upwards.
    const used =
      learnt.build.architecture === 'arm64'
        ? { start, end: Math.max(start, ...[slot('control-stack-pointer'), ...registers].filter(isInStack)) }
        : { start: own && isInStack(own.stackPointer) ? own.stackPointer - RED_ZONE_BYTES : start, end };
    const held = process.held.map((each) => ({
      start: Math.max(each.start, used.start),
      end: Math.min(each.end, used.end),
    }));
    for (const words of [registers, ...held.map((range) => wordsIn(process, range))])
      for (const reference of words)
        if (isInHeap(reference)) roots.push({ reference, kind: 'stack', name: `the stack of ${title}` });
  }
  return roots.sort((a, b) => Number(a.kind === 'stack') - Number(b.kind === 'stack'));
}
