/**
 * Whether a process was started from a core. What was loaded never moves. So each symbol, structure and code object that
 * the dump holds must be where the core has it, and must agree with it in all that a program cannot change.
 */
import type { Address, CoreHeap, DumpedProcess, HeapObject, Memory } from '../../src/plugin.js';
import { slotIndex, symbolVectors } from '../lisp/image.js';
import { pagesOf, spacesOf } from './process-spaces.js';

const SPACES = ['fixedobj', 'permgen', 'text', 'dynamic'];
/** The record of a source file has no more. */
const FEW_SLOTS = 8;

class Comparison {
  private readonly memory: Memory;
  /** By the name of a space: where the process has it. */
  private readonly now: ReadonlyMap<string, { start: Address; end: Address }>;

  constructor(
    process: DumpedProcess,
    private readonly core: CoreHeap,
  ) {
    this.memory = process.memory;
    this.now = new Map(spacesOf(process, pagesOf(process)).map((space) => [space.name, space]));
  }

  agrees(): boolean {
    const readOnly = this.core.spaces.find(({ name }) => name === 'read-only');
    if (readOnly && this.moved(readOnly.end - 1) + 1 !== this.now.get('read-only')?.end) return false;
    // The lower half of a hash may hold a number that is given out later.
    const hashHalf = this.memory.wordBytes - 4;
    const [symbols, structs, code] = [
      this.compare('symbol', (symbol) => this.hasSame(symbol.slot('hash') + hashHalf) && this.keeps(symbol, 'name')),
      this.compare('struct', (struct) => this.isSameStruct(struct)),
      this.compare('code', (each) => Array.from({ length: each.count }).every((_, index) => this.keeps(each, index))),
    ];
    return symbols > 0 && structs > 0 && code >= 0;
  }

  private moved(address: number): Address {
    const space = this.core.spaces.find(({ start, end }) => address >= start && address < end);
    return space === undefined ? address : address - space.start + (this.now.get(space.name)?.start ?? 0);
  }

  private isHeld({ address, size }: HeapObject): boolean {
    return this.memory.covers(this.moved(address), size);
  }

  /** How many objects of a type the dump holds, or -1 if one differs. */
  private compare(type: string, isSame: (object: HeapObject) => boolean): number {
    let count = 0;
    const differs = (object: HeapObject): boolean => {
      if (!this.isHeld(object)) return false;
      count++;
      return (
        ((this.memory.low(this.moved(object.address)) ^ object.memory.low(object.address)) & 0xff) !== 0 ||
        !isSame(object)
      );
    };
    return this.core.find(type, SPACES, differs) === undefined ? count : -1;
  }

  /** Of 32 bits. Zero stands for what is not yet known. */
  private hasSame(address: Address): boolean {
    const saved = this.core.memory.low(address);
    return saved === 0 || this.memory.low(this.moved(address)) === saved;
  }

  /** A reference to read-only data is the same. */
  private keeps(object: HeapObject, part: string | number): boolean {
    const target = Number(object.value(part));
    const isReadOnly = this.core.spaces.some(
      ({ name, start, end }) => name === 'read-only' && target >= start && target < end,
    );
    return !isReadOnly || this.memory.bitField(this.moved(object.slot(part)), 0, 48) === this.moved(target);
  }

  private isSameStruct(struct: HeapObject): boolean {
    if (struct.shape.type === 'package')
      return symbolVectors(struct, 'CELLS').every((vector) => this.hasSameOrder(vector));
    const date = struct.count < FEW_SLOTS ? slotIndex(struct, 'CREATED') : undefined;
    return date === undefined || this.hasSame(struct.slot(date));
  }

  /** A symbol's place in its package's table follows from its name, which tells even of symbols that the dump lacks. */
  private hasSameOrder(vector: HeapObject): boolean {
    if (!this.isHeld(vector)) return true;
    const slots = Array.from({ length: vector.count }, (_, index) => vector.slot(index));
    const now = slots.map((slot) => this.memory.number(this.moved(slot)));
    const present = new Set(now);
    return slots.every((slot, index) => {
      const symbol = vector.model.referenceIn(vector.memory, slot);
      return symbol === undefined || now[index] === this.moved(symbol) || !present.has(this.moved(symbol));
    });
  }
}

export function wasStartedFrom(process: DumpedProcess, core: CoreHeap): boolean {
  return core.model.bits === process.bits && new Comparison(process, core).agrees();
}
