/**
 * The heap of a CHICKEN program that was dumped while it ran. Its library exports where allocation stands. The rest
 * is in variables that have no names, and is known by its shape.
 */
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
  textOfUnits,
} from '../../src/plugin.js';

const TOP = 'C_fromspace_top';
/** What the runtime calls its tables of symbols and of keywords. */
const TABLE_NAMES = ['.\0', 'kw\0'];
const ALIGNMENT_HOLE = -2;
const SMALL_BYTES = 1024;
const MOST_NODES = 2 ** 24;
/** No function ever returns, so only the newest frames matter. Those of the C library may lie below them. */
const RECENT_STACK_BYTES = 2 ** 15;

class Runtime {
  readonly heap: AddressRange;
  /** The words of the library's own variables. */
  private readonly variables: readonly number[];

  constructor(private readonly process: DumpedProcess) {
    // A compiled program may have its own copy of the variables that it uses, and it does not use this one.
    const home = process.symbol('C_heap_growth') ?? 0;
    this.variables = process.variables.flatMap((range) =>
      home >= range.start && home < range.end ? [...this.wordsIn(range)] : [],
    );
    const [top, limit] = [this.exported(TOP), this.exported('C_fromspace_limit')];
    // One variable has the half's start, and another the size of both halves.
    const known = new Set(this.variables);
    const start = this.variables
      .filter((word) => word > 0 && word <= top && word % 8 === 0 && word < limit)
      .find((word) => known.has(2 * (limit - word)) || known.has(2 * (limit - word) + 1));
    if (start === undefined) throw new LayoutError("the start of its heap is not among the runtime's variables");
    if (!process.memory.covers(start, top - start)) throw new LayoutError(`its heap is ${process.absence(top - 4)}`);
    this.heap = { start, end: top };
  }

  word(address: Address, index = 0): number {
    const { memory } = this.process;
    const at = address + index * memory.wordBytes;
    return at % memory.wordBytes === 0 && memory.covers(at, memory.wordBytes) ? memory.number(at) : Number.NaN;
  }

  exported(name: string): number {
    return this.word(this.process.symbol(name) ?? 0);
  }

  *wordsIn({ start, end }: AddressRange): Generator<number> {
    const { wordBytes } = this.process.memory;
    for (let at = Math.ceil(start / wordBytes) * wordBytes; at < end; at += wordBytes) yield this.word(at);
  }

  /** The first pair of each chain in the symbol tables. A table is a name, a size, a seed and an array. */
  buckets(): number[] {
    const { memory } = this.process;
    const isName = (address: Address): boolean =>
      memory.covers(address, 3) && TABLE_NAMES.some((name) => textOfUnits(memory.bytes(address, 3)).startsWith(name));
    const tables = [...new Set(this.variables)].filter((table) => isName(this.word(table)));
    return tables.flatMap((table) => {
      const start = this.word(table + 8, 1);
      const bytes = start > 0 ? memory.low(table + memory.wordBytes) * memory.wordBytes : 0;
      return bytes > 0 && memory.covers(start, bytes) ? [...this.wordsIn({ start, end: start + bytes })] : [];
    });
  }

  /** The words at some indices of every node of each doubly linked list that a variable starts. */
  *listed(next: number, wanted: readonly number[]): Generator<number> {
    for (const first of new Set(this.variables)) {
      if (first >= this.heap.start && first < this.heap.end) continue;
      let [before, node] = [0, first];
      for (let count = 0; this.word(node, next + 1) === before && count < MOST_NODES; count++) {
        for (const index of wanted) yield this.word(node, index);
        [before, node] = [node, this.word(node, next)];
      }
    }
  }
}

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
    const temporaries = {
      start: runtime.exported('C_temporary_stack'),
      end: runtime.exported('C_temporary_stack_bottom'),
    };
    const onStack = (): number[] => [
      ...(thread?.registers ?? []),
      ...runtime.wordsIn({ start: stack.start, end: Math.min(stack.end, stack.start + RECENT_STACK_BYTES) }),
      ...runtime.wordsIn(temporaries),
    ];
    return {
      heap,
      version: undefined,
      start: 0,
      countedAs: {},
      roots: once(() => [
        ...roots(runtime.listed(1, [0]), 'variable', 'a GC root that C code made'),
        ...roots(buckets, 'permanent space', 'the symbol table', (word) => model.asReference(word) !== undefined),
        ...roots(runtime.listed(0, [2, 3]), 'permanent space', 'a finalizer'),
        ...process.variables.flatMap((range) =>
          roots(runtime.wordsIn(range), 'permanent space', 'a literal of compiled code'),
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
