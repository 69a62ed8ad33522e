/** The user's own types, as neutral data. A scheme finds them in source or in a core, and encodes their instances. */
import type { Datum } from '../datum/datum.js';
import type { SourceText } from '../datum/source.js';
import type { SourceError } from '../support/errors.js';
import type { Model } from './model.js';
import type { TypeScope, TypeSet } from './type-sets.js';

export interface SlotDefinition {
  readonly name: string;
  /** What it may hold, if that is declared, and the declaration as it was written. */
  readonly type?: TypeSet;
  readonly declared?: string;
  /** What decides how it is held, if a type that inherits it has narrowed it. */
  readonly heldAs?: TypeSet;
  /** What it starts with, if the definition says. The result is undefined if only running code would tell. */
  initial?(): Datum | undefined;
  readonly isImmutable?: boolean;
  /** It takes a place in a list or vector and is no slot: the type's name, or an offset. */
  readonly isReserved?: boolean;
}

export interface TypeDefinition {
  readonly name: string;
  readonly package?: string;
  /** What memory calls it, where that differs. */
  readonly tag?: string;
  /** The subject that an instance is. */
  readonly kind: 'struct' | 'record' | 'standard-object' | 'vector' | 'list';
  /** What its definition inherits from. */
  readonly parents?: readonly TypeDefinition[];
  /** In memory's order: the inherited ones first. */
  readonly slots: readonly SlotDefinition[];
  /** For a vector: its element type. */
  readonly elementType?: Datum;
  /** The slots that all instances share, and that take no room in any. */
  readonly sharedSlots?: readonly string[];
  /** A sentence for each thing that the definition left open. */
  readonly assumed: readonly string[];
  readonly source?: { readonly file: string; readonly line: number };
}

/** The types that apply to subjects and to `#S(…)`. */
export interface Definitions {
  readonly types: readonly TypeDefinition[];
  /** What the user's names for types stand for. */
  readonly define?: TypeScope['define'];
}

/** What was found in source files. */
export interface SourceDefinitions extends Definitions {
  /** A sentence for each form that may define a type and was not understood. */
  readonly skipped: readonly string[];
  /** The first mistake in each file that has one. */
  readonly errors: readonly SourceError[];
}

/** Finds the definitions in the files of one program, as a target's runtime would see them. It runs none of them. */
export type DefinitionReader = (sources: readonly SourceText[], model: Model) => SourceDefinitions;
