import type { Memory } from '../memory/memory.js';
import type { Address } from '../memory/word.js';
import type { HeapObject } from '../model/object.js';

export interface AddressRange {
  readonly start: Address;
  readonly end: Address;
}

/** Something wrong in a file that does not stop the rest from being read. */
export interface Damage {
  /** In the file. */
  readonly offset: number;
  readonly message: string;
  /** Given if the file is whole there, and the heap in it is damaged. */
  readonly address?: string;
}

/** One of a runtime's ranges of addresses. */
export interface Space extends AddressRange {
  readonly name: string;
  /** Everything in it stays, whether or not anything refers to it. */
  readonly isPermanent?: boolean;
  /** Whether an object here came from the runtime's image, and so stays whether or not anything refers to it. */
  wasLoaded?(address: Address): boolean;
  /** It cannot be scanned. Its objects are those that the roots and the other spaces lead to. */
  readonly isTraced?: boolean;
  /** For such a space: false where nothing can be, or this object cannot. */
  holds?(address: Address, object?: HeapObject): boolean;
  /** The collector does not look into its objects. */
  readonly isUntraced?: boolean;
  /** Even a sound file may have what a collection left behind in it. If that stops a scan, it is traced instead. */
  readonly mayHoldDebris?: boolean;
  /** Its last stretch is debris from some unknown place on, so it is traced even if a scan gets through. */
  readonly isOverstated?: boolean;
  /** Whether such debris may follow the block at an address. The default is that it may lie anywhere. */
  isDebris?(before: Address): boolean;
  /** The model was never checked on such a build. A scan that cannot go on is then an error, which starts with this. */
  readonly doubt?: string;
  /** The stretches that hold objects end to end, in order. */
  readonly ranges: readonly AddressRange[];
  /** Objects that the runtime counts although no scan finds them, each with its block's name. */
  readonly extras?: readonly { readonly name: string; readonly block: string; readonly bytes: number }[];
  /** Asked where a scan meets a word of all zeros or all ones: how many bytes from there are no object. */
  gap?(memory: Memory, address: Address): number;
  /** No gap starts with zeros, which spares a scan from asking at each pair whose car is 0. */
  readonly zerosAreData?: boolean;
  /** Whatever looks like a block with no header is free room. */
  readonly hasHeadersOnly?: boolean;
  /** Like `gap`, but asked before every object, for a space whose dead ones look like any other. */
  skip?(memory: Memory, address: Address): number;
}
