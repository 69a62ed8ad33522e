/** The heap of a CHICKEN program that was dumped while it ran. */
import {
  type Address,
  type AddressRange,
  type Core,
  type CoreHeap,
  type DumpedProcess,
  eachEdge,
  type HeapObject,
  LayoutError,
  once,
  type ProcessFormat,
  type Root,
  type Space,
} from '../../src/plugin.js';
import { Runtime, TOP } from './runtime.js';

const ALIGNMENT_HOLE = -2;
const SMALL_BYTES = 1024;
/** No function ever returns, so only the newest frames matter. Those of the C library may lie below them. */
const RECENT_STACK_BYTES = 2 ** 15;

/** Literals and evicted objects may be anywhere else. */
function spacesOf(process: DumpedProcess, { heap }: Runtime, stack: AddressRange): Space[] {
  const holes = [heap, stack].sort((a, b) => a.start - b.start);
  const elsewhere = process.held.flatMap(({ start, end }) =>
    [0, ...holes.map((hole) => hole.end)]
      .map((from, index) => ({ start: Math.max(start, from), end: Math.min(end, holes[index]?.start ?? end) }))
      .filter((range) => range.end > range.start),
  );
  const skip: Space['skip'] = (memory, at) => (memory.low(at) === ALIGNMENT_HOLE ? 4 : 0);
  return [
    {
      name: 'heap',
      ...heap,
      ranges: [heap],
      mayHoldDebris: true,
      skip: process.bits === 32 ? skip : undefined,
    },
    { name: 'nursery', ...stack, ranges: [], isTraced: true },
    ...elsewhere.map((range) => ({ name: 'static', ...range, ranges: [], isTraced: true })),
  ];
}

function symbolsIn({ model, memory }: CoreHeap, buckets: readonly number[]): HeapObject[] {
  const pairs = new Map<Address, HeapObject>();
  const add = (pair: HeapObject | undefined): void => {
    if (pair?.shape.places.length === 3 && pair.isWhole() && !pairs.has(pair.address)) pairs.set(pair.address, pair);
  };
  for (const word of buckets) if (model.asReference(word)) add(model.objectAt(memory, word));
  const symbols: HeapObject[] = [];
  for (const pair of pairs.values()) {
    const [symbol, next] = pair.shape.places.slice(1).map(({ field }) => pair.follow(field.name));
    if (symbol?.shape.type === 'symbol') symbols.push(symbol);
    add(next);
  }
  return symbols;
}

/**
 * Some words, and all that they lead to within the nursery. A stale word may lead to anything, and any small number looks
 * like a vector's header. So what is met on the way is not counted as objects.
 */
function reachedThrough({ model, memory }: CoreHeap, nursery: AddressRange, first: readonly number[]): Set<number> {
  const words = new Set(first);
  let budget = nursery.end - nursery.start;
  for (const word of words) {
    const object = word >= nursery.start && word < nursery.end ? model.objectAt(memory, word) : undefined;
    if (object === undefined || word + object.size > nursery.end || (object.size > budget && object.size > SMALL_BYTES))
      continue;
    budget -= object.size;
    eachEdge(object, (target) => void words.add(target));
  }
  return words;
}

export const processFormat: ProcessFormat = {
  recognises: (process) => process.symbol(TOP) !== undefined,

  open(process, mount): Core {
    const runtime = new Runtime(process);
    if (runtime.isCollecting())
      throw new LayoutError('it was dumped during a collection, when half its objects had moved. Dump it again');
    const limit = runtime.exported('C_stack_hard_limit');
    const thread = process.threads.find(({ stackPointer }) => stackPointer > limit) ?? process.threads[0];
    const pointer = (thread?.stackPointer ?? 0) - ((thread?.stackPointer ?? 0) % 8);
    const stack = { start: pointer, end: process.mappingAround(pointer)?.end ?? pointer };
    const heap = mount({ bits: process.bits, spaces: spacesOf(process, runtime, stack) });
    const { model, memory } = heap;
    const buckets = runtime.buckets();
    const symbols = symbolsIn(heap, buckets);
    if (symbols.length === 0)
      throw new LayoutError('it has no symbol table such as CHICKEN 5 has, so it is of another release');
    const isInHeap = (word: number): boolean => word >= runtime.heap.start && word < runtime.heap.end;
    const roots = (words: Iterable<number>, kind: Root['kind'], name: string, test = isInHeap): Root[] =>
      [...words].filter(test).map((reference) => ({ reference, kind, name }));
    const isReference = (word: number): boolean => model.asReference(word) !== undefined;
    // A variable that was set since the last collection may lead into the nursery.
    const isObject = (word: number): boolean => isInHeap(word) || (word >= stack.start && word < stack.end);
    const isLocative = (word: number): boolean =>
      isObject(word) && model.blockAt(memory, word)?.shape.place('strong target') !== undefined;
    const hidden = (): Root[] =>
      runtime
        .literalFrames()
        .flatMap(({ file = 'compiled code', words }) =>
          words.flatMap((word, index) => roots([word], 'variable', `variable lf[${index}] of ${file}`, isReference)),
        );
    const onStack = (): number[] => [
      ...(thread?.registers ?? []),
      ...runtime.wordsIn({ start: stack.start, end: Math.min(stack.end, stack.start + RECENT_STACK_BYTES) }),
    ];
    return {
      heap,
      version: undefined,
      start: 0,
      countedAs: {},
      roots: once(() => [
        ...hidden(),
        ...roots(runtime.gcRoots(isLocative), 'variable', 'a GC root that C code made', isObject),
        ...roots(buckets, 'permanent space', 'the symbol table', isReference),
        ...roots(runtime.finalized(), 'permanent space', 'a finalizer', isObject),
        ...process.variables.flatMap((range) =>
          roots(runtime.wordsIn(range), 'permanent space', 'a variable of C code'),
        ),
        ...roots(reachedThrough(heap, stack, onStack()), 'stack', 'the stack'),
      ]),
      structKey: (address) => memory.number(address + memory.wordBytes),
      structName: (struct) => [struct.follow('tag')].find((tag) => tag?.shape.type === 'symbol'),
      packages: () => [{ names: [''], present: () => symbols, inherited: () => [] }],
      homeOf: () => undefined,
    };
  },
};
