/** The process control block of a dumped Ikarus or Vicare, and the tables that it leads to. */
import { type Address, type AddressRange, type DumpedProcess, LayoutError, viewOf } from '../../src/plugin.js';

export const PAGE_BYTES = 4096;
const GENERATIONS = 5;
/** By the index of each word. Compiled code uses these, so both runtimes agree on them. */
const SHARED = { allocation: 0, frame: 2, frameBase: 3, next_k: 5, arg_list: 8, base_rtd: 11 };
const IKARUS = {
  ...SHARED,
  ...{ callbacks: 13, roots: 14, nursery: 19, stack: 26, symbol_table: 28, gensym_table: 29, guardians: 30 },
  ...{ dirtyVector: 35, segmentVector: 36, memory: 37, rootCount: 2, callbackData: 0 },
};
/** From the source of 0.4d1. */
const VICARE: typeof IKARUS = {
  ...SHARED,
  ...{ roots: 13, memory: 23, segmentVector: 25, dirtyVector: 27, nursery: 28, stack: 31, callbacks: 38 },
  ...{ symbol_table: 42, gensym_table: 43, guardians: 44, rootCount: 10, callbackData: 2 },
};
const AVOIDANCE_LIST = { 32: 58, 64: 57 };

/** The types of a page, in bits 8 to 11 of its word in the segment vector. */
export const PAGE_TYPES = ['hole', 'nursery', 'stack', 'pointers', 'data', 'code', 'weak', 'symbols'] as const;
export type PageType = (typeof PAGE_TYPES)[number];

export class Pcb {
  readonly isVicare: boolean;
  /** The addresses that the two tables cover. */
  readonly covered: AddressRange;
  readonly nursery: AddressRange;
  readonly stack: AddressRange;
  private readonly fields: typeof IKARUS;
  private readonly address: Address;
  private readonly segments: DataView;

  constructor(private readonly process: DumpedProcess) {
    const { memory } = process;
    this.isVicare = process.symbol('ik_the_pcb') !== undefined;
    this.fields = this.isVicare ? VICARE : IKARUS;
    this.address = this.wordAt(process.symbol('the_pcb') ?? 0);
    const sized = (index: number): AddressRange => {
      const start = this.wordAt(this.address, index);
      return { start, end: start + this.wordAt(this.address, index + 1) };
    };
    this.nursery = sized(this.fields.nursery);
    this.stack = sized(this.fields.stack);
    this.covered = { start: this.word('memory'), end: this.wordAt(this.address, this.fields.memory + 1) };
    const [table, bytes] = [this.word('segmentVector'), ((this.covered.end - this.covered.start) / PAGE_BYTES) * 4];
    const isThere = Number.isInteger(bytes) && bytes > 0 && memory.covers(table, bytes);
    this.segments = viewOf(isThere ? memory.bytes(table, bytes) : new Uint8Array(0));
    if (this.typeAt(this.stack.start) !== 'stack')
      throw new LayoutError('its pcb is damaged, or is not that of Ikarus 0.0.3 or Vicare 0.4');
  }

  /** 0 where the dump has nothing. */
  wordAt(address: Address, index = 0): number {
    const { memory } = this.process;
    const at = address + index * memory.wordBytes;
    return at % memory.wordBytes === 0 && memory.covers(at, memory.wordBytes) ? memory.number(at) : 0;
  }

  slot(name: keyof typeof IKARUS, offset = 0): Address {
    return this.address + (this.fields[name] + offset) * this.process.memory.wordBytes;
  }

  word(name: keyof typeof IKARUS): number {
    return this.wordAt(this.slot(name));
  }

  typeAt(address: Address): PageType {
    return PAGE_TYPES[(this.entryAt(address) >> 8) & 0xf] ?? 'hole';
  }

  generationAt(address: Address): number {
    return this.entryAt(address) & 7;
  }

  /** Whether the collection under way has put copies on a page. */
  isNewAt(address: Address): boolean {
    return (this.entryAt(address) & 8) !== 0;
  }

  /** A bit for each younger generation that an address's card may refer to, from 8 for the youngest down. */
  dirtAt(address: Address): number {
    const { memory } = this.process;
    const entry = this.word('dirtyVector') + this.indexOf(address);
    return memory.covers(entry, 4) ? (memory.low(entry) >> (4 * Math.floor((address % PAGE_BYTES) / 512))) & 0xf : 0xf;
  }

  /** The addresses of the C variables that `root0` and the rest name. */
  registeredSlots(): Address[] {
    return Array.from({ length: this.fields.rootCount }, (_, index) => this.wordAt(this.slot('roots', index)));
  }

  callbackSlots(): Address[] {
    const { callbackData } = this.fields;
    return this.chain(this.word('callbacks'), callbackData + 1).map(
      (node) => node + callbackData * this.process.memory.wordBytes,
    );
  }

  /** Each holds a pair of a guardian's queue and an object. A page of them starts with a count and a link. */
  guardedSlots(): Address[] {
    const pages = Array.from({ length: GENERATIONS }, (_, age) =>
      this.chain(this.wordAt(this.slot('guardians', age)), 1),
    );
    return pages.flat().flatMap((page) => this.slotsOfPage(page, 2).slice(0, this.wordAt(page)));
  }

  /** What `ik_register_to_avoid_collecting` was given. */
  avoidanceSlots(): Address[] {
    const first = this.isVicare ? this.wordAt(this.address, AVOIDANCE_LIST[this.process.bits]) : 0;
    return this.chain(first, 0).flatMap((page) => this.slotsOfPage(page, 1));
  }

  private slotsOfPage(page: Address, first: number): Address[] {
    const { wordBytes } = this.process.memory;
    return Array.from({ length: PAGE_BYTES / wordBytes - first }, (_, index) => page + (first + index) * wordBytes);
  }

  private chain(first: Address, link: number): Address[] {
    const nodes = new Set<Address>();
    for (let node = first; node !== 0 && !nodes.has(node); node = this.wordAt(node, link)) nodes.add(node);
    return [...nodes];
  }

  private indexOf(address: Address): number {
    return 4 * Math.floor((address - this.covered.start) / PAGE_BYTES);
  }

  private entryAt(address: Address): number {
    const index = this.indexOf(address);
    return index >= 0 && index < this.segments.byteLength ? this.segments.getUint32(index, true) : 0;
  }
}
