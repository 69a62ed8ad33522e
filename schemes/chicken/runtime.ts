/**
 * The variables of a dumped CHICKEN's runtime. Its library exports where allocation stands. The rest have no names, and
 * are known by their shapes.
 */
import { type Address, type AddressRange, type DumpedProcess, LayoutError, textOfUnits } from '../../src/plugin.js';
import { findHalves, findTables, findTraceSlots, type Halves, type Tables } from './variables.js';

export const TOP = 'C_fromspace_top';
/** What the runtime calls its tables of symbols and of keywords. */
const TABLE_NAMES = ['.\0', 'kw\0'];
const MOST_NODES = 2 ** 24;
const LONGEST_NAME = 256;
/** By the index of each word: the nodes of the runtime's lists. The word after `next` leads back. */
const GC_ROOT = { value: 0, next: 1 };
const FINALIZER = { next: 0, item: 2, procedure: 3 };
const LITERAL_FRAME = { slots: 0, count: 1, next: 2, procedures: 4 };
/** The most that `malloc` takes for a GC root. */
const GC_ROOT_CHUNK_WORDS = 8;

/** The array `lf` in the C code of one compiled file. It has the literals, and the variables that are not exported. */
export interface LiteralFrame {
  readonly file: string | undefined;
  readonly slots: readonly Address[];
}

export class Runtime {
  readonly heap: AddressRange;
  readonly halves: Halves | undefined;
  readonly tables: Tables | undefined;
  /** The words of the library's own variables in order, and each once. */
  private readonly words: readonly number[];
  private readonly variables: readonly number[];

  constructor(private readonly process: DumpedProcess) {
    // A compiled program may have its own copy of the variables that it uses, and it does not use this one.
    const home = process.symbol('C_heap_growth') ?? 0;
    this.words = process.variables.flatMap((range) =>
      home >= range.start && home < range.end ? [...this.wordsIn(range)] : [],
    );
    const known = new Set(this.words);
    this.variables = [...known];
    const [top, limit] = [this.exported(TOP), this.exported('C_fromspace_limit')];
    this.halves = findHalves(this.words, top, limit);
    this.tables = findTables(this.words, process.memory.wordBytes);
    // However the variables lie, one has the half's start, and another the size of both halves.
    const start =
      this.halves?.from.start ??
      this.variables
        .filter((word) => word > 0 && word <= top && word % 8 === 0 && word < limit)
        .find((word) => known.has(2 * (limit - word)) || known.has(2 * (limit - word) + 1));
    if (start === undefined) throw new LayoutError("the start of its heap is not among the runtime's variables");
    if (!process.memory.covers(start, top - start) && (!this.isCollecting() || process.mappingAround(top - 4)))
      throw new LayoutError(`its heap is ${process.absence(top - 4)}`);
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

  *slotsIn({ start, end }: AddressRange): Generator<Address> {
    const { wordBytes } = this.process.memory;
    for (let at = Math.ceil(start / wordBytes) * wordBytes; at < end; at += wordBytes) yield at;
  }

  *wordsIn(range: AddressRange): Generator<number> {
    for (const slot of this.slotsIn(range)) yield this.word(slot);
  }

  /** The addresses that one of the collector's tables lists. */
  listedIn(name: keyof Tables): Address[] {
    const table = this.tables?.[name];
    return table === undefined ? [] : [...this.wordsIn({ start: table.start, end: table.top })];
  }

  traceSlots(): Address[] {
    const { memory } = this.process;
    const size = this.process.symbol('C_trace_buffer_size') ?? 0;
    return memory.covers(size, 4) ? findTraceSlots(this.words, memory.low(size), memory.wordBytes) : [];
  }

  /** The arguments of the call that a collection has interrupted. */
  savedSlots(): Address[] {
    const [start, end] = ['C_temporary_stack', 'C_temporary_stack_bottom'].map((name) => this.exported(name));
    return this.process.memory.covers(start, end - start) ? [...this.slotsIn({ start, end })] : [];
  }

  /** The runtime keeps a few symbols in variables of its own. */
  ownWords(): readonly number[] {
    return this.variables;
  }

  /** The first pair of each chain in the symbol tables. A table is a name, a size, a seed and an array. */
  buckets(): number[] {
    const { memory } = this.process;
    const isName = (address: Address): boolean =>
      memory.covers(address, 3) && TABLE_NAMES.some((name) => textOfUnits(memory.bytes(address, 3)).startsWith(name));
    const tables = this.variables.filter((table) => isName(this.word(table)));
    return tables.flatMap((table) => {
      const start = this.word(table + 8, 1);
      const bytes = start > 0 ? memory.low(table + memory.wordBytes) * memory.wordBytes : 0;
      return bytes > 0 && memory.covers(start, bytes) ? [...this.wordsIn({ start, end: start + bytes })] : [];
    });
  }

  /** A collection starts by saving the arguments of the call that it interrupts, and ends by taking them back. */
  isCollecting(): boolean {
    return this.savedSlots().length > 0;
  }

  /** The slots of the roots that C code has made. */
  gcRoots(isLocative: (word: number) => boolean): number[] {
    const { wordBytes } = this.process.memory;
    // A table with one locative looks like a list of one root. The size that glibc keeps before it tells them apart.
    const isRoot = (node: Address): boolean => {
      const words = this.word(node, -1) / wordBytes;
      return !isLocative(this.word(node)) || (words >= GC_ROOT_CHUNK_WORDS / 2 && words <= GC_ROOT_CHUNK_WORDS);
    };
    return this.lists(GC_ROOT.next)
      .filter((nodes) => nodes.length > 1 || isRoot(nodes[0]))
      .flatMap((nodes) => nodes.map((node) => node + GC_ROOT.value * wordBytes));
  }

  /** Each object that has a finalizer, and that finalizer. */
  finalized(): number[][] {
    return this.lists(FINALIZER.next)
      .flat()
      .map((node) => [this.word(node, FINALIZER.item), this.word(node, FINALIZER.procedure)]);
  }

  literalFrames(): LiteralFrame[] {
    const { memory, variables } = this.process;
    const slotsOf = (node: Address): AddressRange => {
      const start = this.word(node, LITERAL_FRAME.slots);
      return { start, end: start + memory.low(node + LITERAL_FRAME.count * memory.wordBytes) * memory.wordBytes };
    };
    const isFrame = (node: Address): boolean => {
      const { start, end } = slotsOf(node);
      return end === start || (end > start && variables.some((range) => start >= range.start && end <= range.end));
    };
    // Every program has the library's frame and its own.
    const frames = this.lists(LITERAL_FRAME.next).find((nodes) => nodes.length > 1 && nodes.every(isFrame)) ?? [];
    return frames.map((node) => ({ file: this.fileOf(node), slots: [...this.slotsIn(slotsOf(node))] }));
  }

  /** A frame's table of procedures, if it was built with one, names each like `f_200:server_2escm`. */
  private fileOf(frame: Address): string | undefined {
    const { memory } = this.process;
    const name = this.word(this.word(frame, LITERAL_FRAME.procedures));
    const text = memory.covers(name, LONGEST_NAME) ? textOfUnits(memory.bytes(name, LONGEST_NAME)) : '';
    return /^\w+:(\w+)\0/
      .exec(text)?.[1]
      .replace(/_([0-9a-f]{2})/g, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));
  }

  /** The nodes of each whole doubly linked list that a variable starts. */
  private lists(next: number): Address[][] {
    return this.variables.flatMap((first) => {
      if (first >= this.heap.start && first < this.heap.end) return [];
      const nodes: Address[] = [];
      let node = first;
      while (this.word(node, next + 1) === (nodes.at(-1) ?? 0) && nodes.length < MOST_NODES) {
        nodes.push(node);
        node = this.word(node, next);
      }
      return node === 0 && nodes.length > 0 ? [nodes] : [];
    });
  }
}
