/** What a runtime's collector knows beyond its spaces. A check of the heap needs it. */
import type { Address, Reference } from '../memory/word.js';
import type { Shape } from '../model/shape.js';
import type { AddressRange } from './space.js';

/** Memory that the collector owns. Nothing may refer to it, except where a space has objects. */
export interface Vacancy extends AddressRange {
  /** Such as `the old semispace`. */
  readonly name: string;
  /** Objects leave it without a trace, unless the runtime has a record of each slot that refers to them. */
  readonly isNursery?: boolean;
}

export interface CollectionUnderWay {
  /** Where its copies lie in the order in which it scans them, if they do. */
  readonly queue?: AddressRange;
  /** Whether an object here has been moved, or is yet to be if it is alive. */
  isCondemned(address: Address): boolean;
  /** The old size of a moved object whose copy is larger; otherwise 0. */
  grownFrom?(address: Address): number;
}

export interface Upkeep {
  readonly vacancies?: readonly Vacancy[];
  /** Whether the program may keep objects of its own at an address that is in no space. */
  mayHoldForeign?(address: Address): boolean;
  /** Whether the runtime itself leaves references to such an address with no object there, as to a stack's old frames. */
  leavesStray?(address: Address): boolean;
  /** Where the runtime records stores into old objects. */
  readonly barrier?: {
    /** Such as `the card table`. */
    readonly name: string;
    /** Whether the next collection would overlook this slot, and so lose its target. A root is its own holder. */
    overlooks(slot: Address, target: Reference, holder: Address, shape?: Shape): boolean;
  };
  /** Where objects were being made, so that their words mean nothing yet. In order. */
  readonly unsettled?: readonly AddressRange[];
  readonly collection?: CollectionUnderWay;
  /** Sentences that say what cannot be checked. */
  readonly unchecked?: readonly string[];
}
