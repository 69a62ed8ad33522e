/** A heap before its model is known. It takes for granted only the low tags, a cons, and where a vector's length is. */
import {
  type Address,
  type AddressRange,
  type Memory,
  type Reference,
  TWO_TO_32,
  textOfUnits,
} from '../../src/plugin.js';
import type { Build } from '../lisp/build.js';
import { wordTraits } from './build.js';

/** A symbol's name may share its word with a package's number. */
const HIGH_ADDRESS_BITS = 0xffff;
const MOST_SYMBOL_WORDS = 8;
export const LONGEST_NAME = 128;
const LONGEST_SEQUENCE = 4096;
/** In words from a symbol's header. NIL is a cons as well, which leaves its value no other place. */
const VALUE_SLOT = 2;

export class RawImage {
  readonly wordBytes: number;
  readonly lowtags: Build['lowtags'];
  readonly fixnumBits: number;
  /** Undefined if it is not found, and then nothing else can be. */
  readonly nil: Reference | undefined;
  readonly symbolWidetag: number = 0;
  /** Undefined if NIL's name cannot be read. */
  readonly nameSlot: number | undefined;
  private readonly stringWidetag: number = 0;
  private readonly tagMask: number;
  private readonly highMask: number;
  /** NIL's header is the word before its car, and so is off the grid. */
  private readonly nilAsSymbol: Reference = 0;

  /** `homes` are where NIL may be. */
  constructor(
    readonly memory: Memory,
    homes: readonly AddressRange[],
  ) {
    this.wordBytes = memory.wordBytes;
    ({ lowtags: this.lowtags, fixnumBits: this.fixnumBits } = wordTraits(memory.bits));
    this.tagMask = 2 * this.wordBytes - 1;
    this.highMask = memory.bits === 64 ? HIGH_ADDRESS_BITS : 0;
    this.nil = homes.map((home) => this.nilIn(home)).find(Boolean);
    if (this.nil === undefined) return;
    this.nilAsSymbol = this.nil - this.lowtags.list - this.wordBytes + this.lowtags.other;
    this.symbolWidetag = this.widetag(this.nilAsSymbol);
    for (let slot = VALUE_SLOT + 1; slot < MOST_SYMBOL_WORDS && this.nameSlot === undefined; slot++) {
      const name = this.slot(this.nilAsSymbol, slot);
      this.stringWidetag = this.widetag(name);
      if (this.text(name) === 'NIL') this.nameSlot = slot;
    }
  }

  is(kind: keyof Build['lowtags'], word: number): boolean {
    return (word & this.tagMask) === this.lowtags[kind] && word !== this.nil;
  }

  addressOf(reference: Reference): Address {
    const tag = reference === this.nilAsSymbol ? this.lowtags.other : reference & this.tagMask;
    return reference - tag;
  }

  /** A word of an object, counted from its header. It is 0 where there is no memory. */
  slot(reference: Reference, index: number): number {
    const address = this.addressOf(reference) + index * this.wordBytes;
    const segment = this.memory.segmentAt(address);
    if (segment === undefined) return 0;
    const cell = (address - segment.start) >>> 2;
    return (segment.cells[cell] >>> 0) + (segment.cells[cell + 1] & this.highMask) * TWO_TO_32;
  }

  slots(reference: Reference, first: number, count: number): number[] {
    const words: number[] = [];
    for (let index = 0; index < count; index++) words.push(this.slot(reference, first + index));
    return words;
  }

  widetag(reference: Reference): number {
    return this.slot(reference, 0) & 0xff;
  }

  fixnum(word: number): number | undefined {
    return (word & ((1 << this.fixnumBits) - 1)) === 0 ? word / (1 << this.fixnumBits) : undefined;
  }

  /** Of a short base string. */
  text(string: Reference): string | undefined {
    const length = this.lengthOf(string);
    const data = this.addressOf(string) + 2 * this.wordBytes;
    return length > 0 && this.memory.covers(data, length) ? textOfUnits(this.memory.bytes(data, length)) : undefined;
  }

  isSymbol(word: number): boolean {
    return this.is('other', word) && this.widetag(word) === this.symbolWidetag;
  }

  nameOf(symbol: Reference): string | undefined {
    return this.isSymbol(symbol) ? this.text(this.slot(symbol, this.nameSlot ?? 0)) : undefined;
  }

  valueOf(symbol: Reference): number {
    return this.slot(symbol, VALUE_SLOT);
  }

  /** Of a list, or of anything else that is laid out as a simple vector is. */
  items(sequence: Reference): number[] {
    if (this.is('other', sequence))
      return this.slots(sequence, 2, Math.min(this.fixnum(this.slot(sequence, 1)) ?? 0, LONGEST_SEQUENCE));
    const items: number[] = [];
    for (let pair = sequence; this.is('list', pair) && items.length < LONGEST_SEQUENCE; pair = this.slot(pair, 1))
      items.push(this.slot(pair, 0));
    return items;
  }

  private lengthOf(string: Reference): number {
    const isString = this.is('other', string) && this.widetag(string) === this.stringWidetag;
    const length = isString ? (this.fixnum(this.slot(string, 1)) ?? 0) : 0;
    return length > LONGEST_NAME ? 0 : length;
  }

  /** The one cons whose car and cdr are itself. */
  private nilIn({ start, end }: AddressRange): Reference | undefined {
    const { memory, wordBytes } = this;
    const step = 2 * wordBytes;
    for (let address = Math.ceil(start / step) * step; address < end && memory.covers(address, step); address += step) {
      const self = address + this.lowtags.list;
      if (memory.number(address) === self && memory.number(address + wordBytes) === self) return self;
    }
    return undefined;
  }
}
