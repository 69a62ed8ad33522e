import type { Memory } from '../memory/memory.js';
import type { Model } from '../model/model.js';
import type { HeapObject } from '../model/object.js';
import type { Forwarding } from '../model/scheme.js';
import type { Heap } from './heap.js';
import type { HeapNeed, SizeClass } from './heap-need.js';
import type { Roots } from './roots.js';

/** In bytes. What is left out is the real runtime's default. */
export interface HeapSizes {
  /** How much is allocated between collections. */
  readonly nursery?: number;
  /** The size that the heap starts with; where the runtime's cannot grow, its only size. */
  readonly heap?: number;
  readonly maxHeap?: number;
  /** All the memory for objects, with any nursery and copy reserve. `maxHeap` is then the same. */
  readonly budget?: number;
}

/** The size that the user does not let the heap outgrow, where it cannot grow by itself. */
export function limitIn({ maxHeap, heap }: HeapSizes = {}): number | undefined {
  return maxHeap ?? heap;
}

export interface HeapContext {
  readonly model: Model;
  readonly memory: Memory;
  readonly roots: Roots;
  /** The objects that a program has put outside the collected heap. */
  readonly statics: readonly HeapObject[];
  readonly sizes: HeapSizes;
  readonly traits: CollectorTraits;
  /** @deprecated The same as `traits`. */
  readonly habits: CollectorTraits;
  readonly forwarding: Forwarding | undefined;
}

/** The facts about a collector that decide which mistakes it forgives. */
export interface CollectorTraits {
  /** A C variable pins its object, where otherwise it would go stale. */
  readonly conservativeStack: boolean;
  /** Static objects are roots, so they may point into the heap. */
  readonly scansStatic: boolean;
  /** Fresh memory is zero, so a slot that is not initialised holds a fixnum. */
  readonly zeroesMemory: boolean;
  /** A pointer to outside every space is left alone, where otherwise it would be followed. */
  readonly checksRange: boolean;
  /** A slot that looks like a header is taken for one. */
  readonly dispatchesOnSlots: boolean;
  /** The heap starts at one size and may grow to another. */
  readonly growsHeap?: boolean;
  /** Every store of a reference must change a count, whatever the age of its target. */
  readonly countsReferences?: boolean;
  /** How many C variables can be registered at once, if there is a limit. */
  readonly rootRegisters?: number;
}

/** What to tell a programmer who made each mistake, in the runtime's own terms. */
export type Remedies = Readonly<Record<'barrier' | 'local' | 'uninitialised' | 'static' | 'rawBits', string>>;

export interface CollectorDefinition {
  readonly name: string;
  readonly summary: string;
  readonly traits: CollectorTraits;
  readonly remedies: Partial<Remedies>;
  /** Where it differs from the scheme's. */
  readonly forwarding?: Forwarding;
  createHeap(context: HeapContext): Heap;
  /** For a runtime whose heap has a limit: what these live blocks need of it, in a time that their counts do not affect. */
  heapNeeded?(classes: readonly SizeClass[]): HeapNeed;
}

/** @deprecated The same as `CollectorTraits`. */
export type Habits = CollectorTraits;

/** A collector that calls its traits `habits`. */
export interface Collector extends Omit<CollectorDefinition, 'traits'> {
  /** @deprecated The same as `traits`. */
  readonly habits: CollectorTraits;
}

/** Lets either name be read. A spread copies `traits` alone, so whichever name it then sets is the one that counts. */
export function withBothNames(collector: Collector | CollectorDefinition): Collector & CollectorDefinition {
  const traits = 'habits' in collector ? collector.habits : collector.traits;
  return Object.defineProperty({ ...collector, traits, habits: traits }, 'habits', { enumerable: false });
}
