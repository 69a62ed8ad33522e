import type { Address, Word } from '../memory/word.js';
import type { HeapObject } from '../model/object.js';
import type { Shape } from '../model/shape.js';
import type { Cell } from './arena.js';
import type { Plan, Treatment } from './plan.js';
import type { Stream } from './stream.js';

/** A key of a hash vector that has just moved. */
export interface MovedKey {
  readonly index: number;
  readonly was: Word;
}

/** What a collector did about moved keys, and the words that it changed. */
export interface Rehash {
  readonly text: string;
  readonly changed: readonly Address[];
}

/** What a collector tells the copying core: everything in which the real ones' copying differs. */
export interface CopyPolicy {
  /** Whether reaching a pair copies its cdr chain too, and then also a non-pair at its end. */
  readonly chains: 'never' | 'pairs' | 'pairs-and-tail';
  /** From this size, in bytes, `place` is asked about an object. */
  readonly largeBytes?: number;
  treat(shape: Shape): Treatment;
  /** Gives the stream room for `cells` more. */
  refill(stream: Stream, cells: number): void;
  /** For an object that is large, on an `ask` page or of an `ask` type: its stream, or undefined if it stays. */
  place?(plan: Plan, at: Cell, cells: number): Stream | undefined;
  /** Told after each scan of a vector with hash keys. */
  scannedKeys?(vector: HeapObject, moved: readonly MovedKey[]): Rehash | undefined;
}
