/** Whatever holds a heap opens as a snapshot, and every analysis is a function of one. */
import type { CollectorDefinition } from '../gc/collector.js';
import type { Memory } from '../memory/memory.js';
import type { Address, Reference, Word } from '../memory/word.js';
import type { Model } from '../model/model.js';
import { HeapObject } from '../model/object.js';
import type { Shape } from '../model/shape.js';
import type { Spaces } from './spaces.js';
import type { Upkeep } from './upkeep.js';

/**
 * - `symbol`: an interned symbol. `start function`: what a core runs when it is loaded.
 * - `variable`: a root of a simulated program, or a C global of a real one.
 * - `binding`, `stack`: a thread's value of a special variable; a word in its stack or registers.
 * - `permanent space`: an object that nothing else reaches, in a space that is never collected or a runtime's table.
 */
export type RootKind = 'symbol' | 'start function' | 'variable' | 'binding' | 'stack' | 'permanent space';

/** A reference that keeps its object alive from outside the heap. One that leads to no object is passed over. */
export interface Root {
  readonly reference: Reference;
  readonly kind: RootKind;
  /** What holds it, as a phrase such as `the stack of thread 7`. Without one, the object is itself the root. */
  readonly name?: string;
  /** Where it is kept, if the collector is sure to follow it. It is then damage if it leads to no object. */
  readonly slot?: Address;
  /** For an interned symbol: the package whose table has it. */
  readonly package?: Package;
  /** For a variable with no symbol: the module or file that it belongs to. */
  readonly module?: string;
  /** For a `binding`: the variable's symbol, and the value, which may be an immediate. */
  readonly binds?: { readonly symbol: Reference; readonly word: Word };
  /**
   * It lets go once this object has died and its finalizer has run. Unless a `keeper` in the heap refers to it too, it
   * does not keep that object from dying.
   */
  readonly finalizer?: { readonly object: Reference; readonly keeper?: Reference };
}

/** A namespace of symbols. */
export interface Package {
  /** Its name, then its nicknames. */
  readonly names: readonly string[];
  /** The object that it is. */
  readonly reference?: Reference;
  /** The symbols that its own tables hold. */
  present(): HeapObject[];
  /** The references to those of them that it keeps alive. The default is to all. */
  references?(): Reference[];
  /** Those that it gets from the packages that it uses. */
  inherited(): HeapObject[];
}

export interface TypeName {
  readonly name: string;
  readonly package?: string;
  /** Tells it from another type of the same name. */
  readonly identity: number | string;
}

/** What the runtime calls its objects. */
export interface Naming {
  /**
   * Where the runtime's own census sees a block as another, by their names; undefined leaves it out.
   * If the other has a fixed size, the block counts as so many of them as would fill it.
   */
  readonly countedAs: Readonly<Record<string, string | undefined>>;
  /** The neutral types, besides structs, whose objects have types of their own. The next two work for those too. */
  readonly namedTypes?: readonly string[];
  /** A number that all the structs of one type share. */
  structKey(address: Address, shape: Shape): number;
  typeName(struct: HeapObject): TypeName | undefined;
  /** The one in which a name with no prefix is read comes first. */
  packages(): readonly Package[];
  /** The name of a symbol's own package; undefined if it has none. */
  homeOf(symbol: HeapObject): string | undefined;
}

export interface Snapshot extends Naming {
  readonly source: 'machine' | 'core' | 'process' | 'paste';
  readonly model: Model;
  readonly memory: Memory;
  readonly spaces: Spaces;
  /** The release, as the runtime reports it. */
  readonly version?: string;
  /** Garbage that the spaces do not list, since only a walk from the roots can find their objects. */
  readonly unlistedBytes?: number;
  readonly collector?: CollectorDefinition;
  readonly upkeep?: Upkeep;
  /** In a collection: the object whose slots were being updated, and the copy of one that lay at an address. */
  readonly wasScanning?: HeapObject;
  copyOf?(address: Address): HeapObject | undefined;
  /** Those that tell most come first: a variable says more than a word on a stack. */
  roots(): Iterable<Root>;
  /** For a plug-in's core that knows more than its blocks say: a weak vector, or a weak table of unknown kind. */
  weaknessOf?(object: HeapObject): 'vector' | 'table' | undefined;
}

export function isStruct({ type }: Shape): boolean {
  return type === 'struct' || type === 'record';
}

/** The block that the runtime's census counts this one as, if it counts it at all. */
export function countedShape({ model, countedAs }: Snapshot, shape: Shape): Shape | undefined {
  return Object.hasOwn(countedAs, shape.name) ? model.shape(countedAs[shape.name] ?? '') : shape;
}

/** The names that follow from a scheme's blocks alone. */
export function standardNaming(model: Model, memory: Memory): Naming {
  return {
    countedAs: {},
    structKey(address, shape) {
      if (shape.descriptor === undefined) return 0;
      const struct = new HeapObject(model, memory, shape, address);
      return struct.targetAt(shape.descriptor) ?? Number(struct.valueAt(shape.descriptor));
    },
    typeName(struct) {
      const datum = struct.shape.block.decode?.(struct);
      return typeof datum === 'object' && datum.kind === 'struct'
        ? { name: datum.name, identity: datum.name }
        : undefined;
    },
    packages: () => [],
    homeOf: () => undefined,
  };
}

/** Every interned symbol once, those that the user's package sees first. */
export function internedSymbols(naming: Naming): HeapObject[] {
  const packages = naming.packages();
  const all = [...packages.slice(0, 1).flatMap(accessibleIn), ...packages.flatMap((each) => each.present())];
  return [...new Map(all.map((symbol) => [symbol.address, symbol])).values()];
}

export function accessibleIn(home: Package): HeapObject[] {
  return [...home.present(), ...home.inherited()];
}
