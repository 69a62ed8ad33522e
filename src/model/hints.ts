/** What a block may say of itself for the questions about a heap. No size or edge depends on any of it. */
import type { Reference, Word } from '../memory/word.js';
import type { HeapObject } from './object.js';

/** What another representation would save, and how a program gets it. */
export interface Saving {
  readonly bytes: number;
  readonly change: string;
}

/** A part that the program can run without. */
export interface Aside {
  readonly reference: Reference;
  readonly is: 'debug' | 'documentation';
}

/** An object that is one place to a programmer, however many parts of the runtime refer to it, such as a class's slot. */
export interface NamedCell {
  readonly reference: Reference;
  /** A phrase such as `the class slot ALL of CONN`. Few are ever asked for it. */
  name(): string;
  /** The one by which a program would refer to it. */
  readonly symbol?: Reference;
}

/** Where `cells`, `asides` or `spare` returns undefined, it is not asked about other objects of the same type. */
export interface BlockHints {
  /** What follows its type in a path, such as a function's name. */
  title?(object: HeapObject): string | undefined;
  /** It holds data under a name, as a variable does. It is called by the noun and its title. */
  readonly owner?: { readonly noun: string; symbol(object: HeapObject): HeapObject | undefined };
  /** The cells that it knows of. It may be one itself. */
  cells?(object: HeapObject): readonly NamedCell[] | undefined;
  /** For a symbol: its property list, if no field called `plist` has that. */
  properties?(symbol: HeapObject): HeapObject | undefined;
  /** For a symbol, where there are no packages: the module that its name belongs to. */
  module?(symbol: HeapObject): string | undefined;
  /** For an instance of a class: the vector of its slots, which counts with it. Each type's is of one size. */
  slotVector?(object: HeapObject): HeapObject | undefined;
  /** For an array: the vector that holds its elements, and how many of those are in use. */
  storage?(object: HeapObject): { readonly vector: HeapObject; readonly used: number } | undefined;
  /** For a hash table: how many entries it has, and each one's key and value. */
  table?(object: HeapObject): { readonly count: number; readonly entries: Iterable<readonly [Word, Word]> } | undefined;
  asides?(object: HeapObject): readonly Aside[] | undefined;
  /** The room that it has and does not use. */
  spare?(object: HeapObject): Saving | undefined;
  /** If so many of its elements were raw doubles. The boxes are not counted, so the saving may be negative. */
  unboxed?(object: HeapObject, floats: number): Saving | undefined;
  /** For a string: the block that could hold it if all its codes were below a limit. */
  readonly narrower?: { readonly block: string; readonly below: number; readonly change: string };
}

export function propertiesOf(symbol: HeapObject): HeapObject | undefined {
  const { block, type } = symbol.shape;
  if (type !== 'symbol') return undefined;
  return symbol.shape.place('plist') === undefined ? block.properties?.(symbol) : symbol.follow('plist');
}
