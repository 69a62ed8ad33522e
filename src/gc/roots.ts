import { isSymbolKey } from '../encode/standard.js';
import type { Memory } from '../memory/memory.js';
import { BumpSegment } from '../memory/segments.js';
import type { Address, Reference } from '../memory/word.js';
import type { Tagging } from '../model/tagging.js';
import { ROOTS_ADDRESS } from './arena.js';

/** Words outside the heap that lead into it. Each has a slot in memory, so collectors treat it like any other. */
export class Roots {
  readonly space: BumpSegment;
  /** Slots that the collector updates, with their names, in the order that it visits them. */
  readonly exact = new Map<Address, string>();
  /** C variables. Only a collector with a conservative stack sees them, and it never changes them. */
  readonly locals = new Map<Address, string>();
  /** The slots of variables that hold a plain number or truth for now, and no word: each with that value's text. */
  readonly plain = new Map<Address, string>();
  /** The symbol table, and whatever else a scheme interns. */
  readonly interned = new Map<string, Address>();
  /** Every slot that was ever interned, the latest last. */
  readonly internedInOrder: Address[] = [];
  /** The interned slots that hold no symbol, such as a type descriptor's. */
  private readonly runtimeOwned = new Set<Address>();
  private readonly spare: Address[] = [];

  constructor(
    private readonly memory: Memory,
    private readonly tagging: Tagging,
  ) {
    this.space = new BumpSegment(memory, 'roots', ROOTS_ADDRESS[memory.bits], 2 ** 28 - 4096);
  }

  /** A slot that holds zero bits and that no collector knows of yet. */
  newSlot(): Address {
    const slot = this.spare.pop() ?? this.space.take(this.memory.wordBytes);
    this.memory.setNumber(slot, 0);
    return slot;
  }

  add(name: string): Address {
    const slot = this.newSlot();
    this.exact.set(slot, name);
    return slot;
  }

  intern(key: string, reference: Reference): void {
    const slot = this.newSlot();
    this.tagging.setReference(this.memory, slot, reference);
    this.interned.set(key, slot);
    this.internedInOrder.push(slot);
    if (!isSymbolKey(key)) this.runtimeOwned.add(slot);
  }

  /** Undoes all but the first so many of `internedInOrder`. */
  forgetInternedAfter(count: number): void {
    const slots = new Set(this.internedInOrder.splice(count));
    for (const [key, slot] of slots.size === 0 ? [] : this.interned) if (slots.has(slot)) this.interned.delete(key);
    for (const slot of slots) this.release(slot);
  }

  /** What holds an interned slot, without its article. */
  tableOf(slot: Address): string {
    return this.runtimeOwned.has(slot) ? "runtime's own roots" : 'symbol table';
  }

  release(slot: Address): void {
    this.runtimeOwned.delete(slot);
    this.exact.delete(slot);
    this.locals.delete(slot);
    this.plain.delete(slot);
    this.spare.push(slot);
  }
}
