/** How a build keeps its instances, and what they are. */
import type { Field, Value } from '../../src/plugin.js';
import type { RawType, SlotType } from './raw-numbers.js';

/** A structure that the runtime defines: its name, its slot count, and the slots that we read, by index. */
export interface Known<Slot extends string> {
  readonly name: string;
  readonly length: number;
  readonly slots: Readonly<Record<Slot, number>>;
}

/** The runtime's own structures that lead from an instance to its name and its slots' names. */
export interface StructureSlots {
  readonly layout: Known<'class' | 'description'>;
  readonly class: Known<'name'>;
  readonly description: Known<'slots'>;
  readonly slotDescription: Known<'name' | 'index'>;
  readonly package: Known<'name'>;
  /** The bits below a slot's index, where that shares its word. */
  readonly indexShift?: number;
}

export interface InstanceFormat extends StructureSlots {
  /** The header, and the layout word if it has one of its own. */
  readonly fields: readonly Field[];
  /** The field that holds the layout. A header holds it in its upper half. */
  readonly layoutField: 'header' | 'layout';
  /** Where layouts have subtypes: the slot with a layout's ancestors, and the place of LAYOUT's own among them. */
  readonly ancestors?: { readonly slot: number; readonly layoutDepth: number };
  /** Which element a slot is, from the words of its description. Undefined if it is kept in a vector of raw slots. */
  elementOf(read: (index: number) => number): number | undefined;
  /** What it holds, from the same words. Without this, no instance has a raw slot. */
  typeOf?(read: (index: number) => number): SlotType | undefined;
  /** The words of a description from which those two read this element and this type, by index. */
  describeSlot(element: number, type: SlotType): Readonly<Record<number, Value>>;
  /** The types of slot that are not tagged, in the order in which a declaration is tried against them. */
  readonly rawTypes: readonly RawType[];
  /** Where they are kept in a vector of their own: its block, and one's place there, from its description. */
  readonly rawVector?: {
    readonly block: string;
    slotOf(read: (index: number) => number, textAt: (index: number) => string | undefined): Omit<PlacedSlot, 'name'>;
  };
  /** What an instance of a class holds after the vector of its slots. */
  readonly afterSlotVector: readonly Value[];
  /** The structure that holds what the compiler knows of a symbol, and through which all of the compiler is reached. */
  readonly symbolInfo?: string;
}

/** A structure's slot, at an element of the instance or of its vector of raw slots. */
export interface PlacedSlot {
  readonly name: string;
  readonly index: number;
  readonly type: SlotType;
}
