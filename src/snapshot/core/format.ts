/** What a scheme supplies so that `inspect` can read its runtime's saved images. Sizes come from its blocks. */
import type { Memory } from '../../memory/memory.js';
import type { Address, Bits, Reference } from '../../memory/word.js';
import type { Model } from '../../model/model.js';
import type { HeapObject } from '../../model/object.js';
import type { Scheme } from '../../model/scheme.js';
import type { Shape } from '../../model/shape.js';
import type { CoreFile } from '../host.js';
import type { Naming, Root } from '../snapshot.js';
import type { Damage, Space } from '../space.js';
import type { Upkeep } from '../upkeep.js';

export interface CoreFormat {
  /** Whether the file is meant to be one of this runtime's cores, of whatever release and in whatever state. */
  recognises(file: CoreFile): boolean;
  /**
   * Reads the file's header and hands it to `mount`, once for each description that it wants to try.
   * Throws a `LayoutError` for a release or build that the scheme cannot describe.
   */
  open(file: CoreFile, mount: (layout: CoreLayout) => CoreHeap): Core;
}

export interface CoreSpace extends Space {
  /** Where its bytes start in the file. */
  readonly offset: number;
  /** The bytes there are one zstd frame or one zlib stream. */
  readonly isCompressed?: boolean;
  /** It can be read, and is no space of its own in any answer. */
  readonly isAuxiliary?: boolean;
}

/** The build that some memory is read as. */
export interface BuildChoice {
  readonly bits: Bits;
  readonly edition?: string;
  readonly architecture?: string;
  /** A description that was learnt from the memory itself, in place of the scheme's own for that build. */
  readonly scheme?: Scheme;
}

export interface CoreLayout extends BuildChoice {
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
  /** Where an object is now, if a collection under way has moved it. Roots are passed through this anyway. */
  follow(reference: Reference): Reference;
  /** The first object of a neutral type that passes a test, in the named spaces in their order. */
  find(type: string, spaces: readonly string[], test: (object: HeapObject) => boolean): HeapObject | undefined;
}

/** An opened core, with what only its runtime knows about the objects in it. */
export interface Core extends Pick<Naming, 'countedAs' | 'namedTypes' | 'packages' | 'homeOf'> {
  readonly heap: CoreHeap;
  /** As the runtime reports it. Undefined if damage hides it. */
  readonly version: string | undefined;
  /** The function that runs when the core is loaded. */
  readonly start: Reference;
  /** Its roots beyond that function and the symbols in its packages. */
  roots?(): Iterable<Root>;
  /** For a heap that cannot be scanned: the bytes in use, garbage included. */
  readonly usedBytes?: number;
  readonly upkeep?: Upkeep;
  /** What a reader of any answer should know of how it was read. */
  readonly notes?: readonly string[];
  /** A number that all the structs of one type share, for the struct at an address. */
  structKey?(address: Address, shape?: Shape): number;
  /** The symbol that names a struct's type. Without these two, the names follow from the scheme's blocks. */
  structName?(struct: HeapObject): HeapObject | undefined;
  /** @deprecated Whether a vector or table does not keep its contents alive. Give its block's elements a `weakness`. */
  holdsWeakly?(object: HeapObject): boolean;
  /** @deprecated Whether such an object holds a table's entries. */
  isWeakTable?(object: HeapObject): boolean;
}
