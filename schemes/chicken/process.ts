/** The heap of a CHICKEN program that was dumped while it ran. */
import {
  type Address,
  type AddressRange,
  type Block,
  type Core,
  type CoreHeap,
  eachEdge,
  type HeapObject,
  LayoutError,
  once,
  type ProcessFormat,
  type Reference,
  type Root,
  type Scheme,
  type Upkeep,
} from '../../src/plugin.js';
import { chicken } from './index.js';
import { arrange, within } from './process-spaces.js';
import { Runtime, TOP } from './runtime.js';

const RED_ZONE_BYTES = 128;
const SMALL_BYTES = 1024;
/** No function ever returns, so only the newest frames matter. Those of the C library may lie below them. */
const RECENT_STACK_BYTES = 2 ** 15;

interface Entry {
  readonly symbol: HeapObject;
  readonly bucket: HeapObject;
  /** The table keeps only a symbol with a value, properties or a name in static memory. */
  readonly isKept: boolean;
}

/** The collector unlinks the weak bucket of a dead symbol. So it is the symbol that keeps one, and not the chain. */
function withBucketsOfSymbols(scheme: Scheme, bucketOf: ReadonlyMap<Address, Reference>): Scheme {
  const targets = ({ address }: HeapObject): Reference[] => [bucketOf.get(address) ?? []].flat();
  const blocks = scheme.blocks.map((block): Block => {
    if (block.type === 'symbol') return { ...block, implied: [{ name: 'its bucket', targets }] };
    if (block.type !== 'bucket') return block;
    return {
      ...block,
      fields: block.fields.map((field) => (field.name === 'next' ? { ...field, kind: 'weak' } : field)),
    };
  });
  return { ...scheme, blocks };
}

function entriesIn({ model, memory }: CoreHeap, buckets: readonly number[]): Entry[] {
  const pairs = new Map<Address, HeapObject>();
  const add = (pair: HeapObject | undefined): void => {
    if (pair?.shape.places.length === 3 && pair.isWhole() && !pairs.has(pair.address)) pairs.set(pair.address, pair);
  };
  for (const word of buckets) if (model.asReference(word)) add(model.objectAt(memory, word));
  const entries: Entry[] = [];
  for (const pair of pairs.values()) {
    const [symbol, next] = pair.shape.places.slice(1).map(({ field }) => pair.follow(field.name));
    if (symbol?.shape.type === 'symbol') entries.push({ symbol, bucket: pair, isKept: pair.shape.type === 'pair' });
    add(next);
  }
  return entries;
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

/** What `C_reclaim` starts from, with the stack in place of the arguments that it would be given. */
function rootsOf(
  runtime: Runtime,
  heap: CoreHeap,
  buckets: readonly number[],
  stack: AddressRange,
  registers: readonly number[],
): Root[] {
  const { model, memory } = heap;
  const scanned = heap.spaces.filter(({ isTraced }) => !isTraced);
  const isInHeap = (word: number): boolean => scanned.some((space) => within(space, word));
  const isReference = (word: number): boolean => word !== 0 && model.asReference(word) !== undefined;
  // A variable that was set since the last collection may lead into the nursery.
  const isObject = (word: number): boolean => isInHeap(word) || within(stack, word);
  const blockAt = (word: number): HeapObject | undefined => (isObject(word) ? model.blockAt(memory, word) : undefined);
  const roots = (words: Iterable<number>, kind: Root['kind'], name: string, test = isObject): Root[] =>
    [...words].filter(test).map((reference) => ({ reference, kind, name }));
  const exact = (slots: readonly Address[], kind: Root['kind'], name: string): Root[] =>
    slots
      .map((slot) => ({ reference: runtime.word(slot), kind, name, slot }))
      .filter(({ reference }) => isReference(reference));
  const wordsAt = (slots: readonly Address[]): number[] => slots.map((slot) => runtime.word(slot));
  const gcRoots = runtime.gcRoots((word) => blockAt(word)?.shape.place('strong target') !== undefined);
  const recent = { start: stack.start, end: Math.min(stack.end, stack.start + RECENT_STACK_BYTES) };
  const onStack = runtime.isCollecting() ? [] : [...registers, ...runtime.wordsIn(recent)];
  return [
    ...runtime
      .literalFrames()
      .flatMap(({ file = 'compiled code', slots }) =>
        slots
          .flatMap((slot, index) => exact([slot], 'variable', `variable lf[${index}] of ${file}`))
          .map((root) => ({ ...root, module: file })),
      ),
    ...roots(wordsAt(gcRoots), 'variable', 'a GC root that C code made'),
    ...exact(runtime.listedIn('collectibles'), 'variable', 'a C variable given to C_gc_protect'),
    ...roots(buckets, 'permanent space', 'the symbol table', isReference),
    ...runtime
      .finalized()
      .flatMap((words) =>
        roots(words, 'permanent space', 'a finalizer').map((root) => ({ ...root, finalizer: { object: words[0] } })),
      ),
    ...roots(
      runtime.ownWords(),
      'permanent space',
      'the runtime',
      (word) => isInHeap(word) && blockAt(word)?.shape.type === 'symbol',
    ),
    ...exact(runtime.savedSlots(), 'stack', 'the arguments of the interrupted call'),
    ...exact(runtime.traceSlots(), 'permanent space', 'the trace buffer'),
    ...roots(reachedThrough(heap, stack, onStack), 'stack', 'the stack', isInHeap),
  ];
}

/** A minor collection looks at no slot outside the nursery but those that `C_mutate` has logged. */
function barrierOf(runtime: Runtime, nursery: readonly AddressRange[]): Upkeep['barrier'] {
  const logged = once(() => new Set(runtime.listedIn('mutations')));
  const [start, end] = [Math.min(...nursery.map(({ start }) => start)), Math.max(...nursery.map(({ end }) => end))];
  return {
    name: 'the mutation stack',
    // The collector updates a locative's address through a table of its own.
    overlooks: (slot, target, holder, shape) =>
      target >= start &&
      target < end &&
      !(holder >= start && holder < end) &&
      !logged().has(slot) &&
      !/weak|locative/.test(shape?.type ?? ''),
  };
}

export const processFormat: ProcessFormat = {
  recognises: (process) => process.symbol(TOP) !== undefined,

  open(process, mount): Core {
    const runtime = new Runtime(process);
    const limit = runtime.exported('C_stack_hard_limit');
    const thread = process.threads.find(({ stackPointer }) => stackPointer > limit) ?? process.threads[0];
    // A function that calls no other may keep its objects just beyond the stack pointer.
    const pointer = (thread?.stackPointer ?? 0) - ((thread?.stackPointer ?? 0) % 8);
    const mapping = process.mappingAround(pointer) ?? { start: pointer, end: pointer };
    const stack = { start: Math.max(mapping.start, pointer - RED_ZONE_BYTES), end: mapping.end };
    const { spaces, vacancies, collection, unsettled } = arrange(process, runtime, stack);
    const weakBuckets = new Map<Address, Reference>();
    const scheme = withBucketsOfSymbols(chicken.describe(process.bits) as Scheme, weakBuckets);
    const heap = mount({ bits: process.bits, scheme, spaces, collection });
    const { memory } = heap;
    const entries = entriesIn(heap, runtime.buckets().map(heap.follow));
    for (const { symbol, bucket, isKept } of entries) if (!isKept) weakBuckets.set(symbol.address, bucket.reference);
    const buckets = entries.flatMap(({ bucket, isKept }) => (isKept ? bucket.reference : []));
    if (entries.length === 0)
      throw new LayoutError('it has no symbol table such as CHICKEN 5 has, so it is of another release');
    const symbols = entries.map(({ symbol }) => symbol);
    const references = () => entries.flatMap(({ symbol, isKept }) => (isKept ? symbol.reference : []));
    const hasLog = runtime.tables !== undefined && collection === undefined;
    const nursery = vacancies.filter(({ isNursery }) => isNursery);
    return {
      heap,
      version: undefined,
      start: 0,
      countedAs: {},
      roots: once(() => rootsOf(runtime, heap, buckets, stack, thread?.registers ?? [])),
      upkeep: {
        vacancies,
        collection,
        unsettled,
        mayHoldForeign: (address) => process.mappingAround(address) !== undefined,
        // A saved call history has C strings in its slots. They lie in the program's files.
        leavesStray: (address) => memory.covers(address, 4) && !process.held.some((range) => within(range, address)),
        barrier: hasLog ? barrierOf(runtime, nursery) : undefined,
        unchecked: [
          'Objects in the nursery that only the stack leads to were not checked.',
          'An object in memory from malloc was taken on trust, though that memory may have been freed.',
          ...(hasLog
            ? []
            : [
                `Stores without C_mutate were not looked for: the mutation stack ${collection ? 'is emptied by a collection' : 'cannot be found'}.`,
              ]),
        ],
      },
      notes: runtime.tables ? [] : ['The variables that C_gc_protect was given cannot be found, so they are no roots.'],
      structKey: (address) => memory.number(address + memory.wordBytes),
      structName: (struct) => [struct.follow('tag')].find((tag) => tag?.shape.type === 'symbol'),
      packages: () => [{ names: [''], present: () => symbols, references, inherited: () => [] }],
      homeOf: () => undefined,
    };
  },
};
