/** What a scheme supplies so that `inspect` can read its runtime's saved images. Sizes come from its blocks. */
import type { Memory } from '../../memory/memory.js';
import type { Address, Bits, Reference } from '../../memory/word.js';
import type { Model } from '../../model/model.js';
import type { HeapObject } from '../../model/object.js';

export interface CoreFormat {
  /** Whether the file is meant to be one of this runtime's cores, of whatever release and in whatever state. */
  recognises(file: CoreFile): boolean;
  /**
   * Reads the file's header and hands it to `mount`, once for each edition that it wants to try.
   * Throws a `LayoutError` for a release or build that the scheme does not describe.
   */
  open(file: CoreFile, mount: (layout: CoreLayout) => CoreHeap): Core;
}

export interface CoreFile {
  /** For messages. */
  readonly name: string;
  readonly size: number;
  /** Fewer bytes than were asked for where the file ends. */
  read(offset: number, length: number): Uint8Array;
}

/** Something wrong in a file that does not stop the rest from being read. */
export interface Damage {
  /** In the file. */
  readonly offset: number;
  readonly message: string;
}

export interface AddressRange {
  readonly start: Address;
  readonly end: Address;
}

export interface CoreSpace extends AddressRange {
  readonly name: string;
  /** Where its bytes start in the file. */
  readonly offset: number;
  /** The bytes there are one zstd frame. */
  readonly isCompressed?: boolean;
  /** Everything in it stays, whether or not anything refers to it. */
  readonly isPermanent?: boolean;
  /** Even a sound core may have what a collection left behind in it. If that stops a walk, it is traced instead. */
  readonly mayHoldDebris?: boolean;
  /** The stretches that hold objects end to end, in order. */
  readonly ranges: readonly AddressRange[];
  /** Objects that the runtime counts although no walk finds them, each with its block's name. */
  readonly extras?: readonly { readonly name: string; readonly block: string; readonly bytes: number }[];
  /** Asked where a walk meets a word of all zeros or all ones: how many bytes from there are no object. */
  gap?(memory: Memory, address: Address): number;
}

export interface CoreLayout {
  readonly bits: Bits;
  readonly edition?: string;
  readonly spaces: readonly CoreSpace[];
  readonly damage?: readonly Damage[];
}

/** A core's spaces as memory, which is read from the file as it is needed. */
export interface CoreHeap {
  readonly model: Model;
  readonly memory: Memory;
  readonly spaces: readonly CoreSpace[];
  /** What has been met so far. */
  readonly damage: readonly Damage[];
  /** The first object of a neutral type that passes a test, in the named spaces in their order. */
  find(type: string, spaces: readonly string[], test: (object: HeapObject) => boolean): HeapObject | undefined;
}

/** A namespace of symbols. */
export interface Package {
  /** Its name, then its nicknames. */
  readonly names: readonly string[];
  /** The symbols that its own tables hold. */
  present(): HeapObject[];
  /** Those that it gets from the packages that it uses. */
  inherited(): HeapObject[];
}

/** An opened core, with what only its runtime knows about the objects in it. */
export interface Core {
  readonly heap: CoreHeap;
  /** As the runtime reports it. Undefined if damage hides it. */
  readonly version: string | undefined;
  /** The function that runs when the core is loaded. */
  readonly start: Reference;
  /**
   * Where the runtime's own census sees a block as another, by their names; undefined leaves it out.
   * If the other has a fixed size, the block counts as so many of them as would fill it.
   */
  readonly countedAs: Readonly<Record<string, string | undefined>>;
  /** A number that all the structs of one type share, for the struct at an address. */
  structKey(address: Address): number;
  /** The symbol that names a struct's type. */
  structName(struct: HeapObject): HeapObject | undefined;
  /** The one in which a name with no prefix is read comes first. */
  packages(): readonly Package[];
  /** The name of a symbol's own package; undefined if it has none. */
  homeOf(symbol: HeapObject): string | undefined;
  /** Whether this is a vector or table that does not keep its contents alive. */
  holdsWeakly(object: HeapObject): boolean;
  /** Whether such an object holds a table's entries, in which a live key may keep its value, or the reverse. */
  isWeakTable?(object: HeapObject): boolean;
}
