import type { Address, Reference } from '../memory/word.js';

/** `auto` is whatever the runtime's own schedule would do next. */
export type CollectionRequest = 'full' | 'minor' | 'auto';

/** One copying pass. A collection is several where the runtime takes one generation at a time. */
export interface Pass {
  /** What is collected and where survivors go, in the runtime's terms. */
  readonly title: string;
  readonly copiedObjects: number;
  readonly copiedBytes: number;
  /** Survivors that stayed in place: large or pinned. */
  readonly keptObjects: number;
  readonly keptBytes: number;
}

/** Each survivor is counted once, however many passes moved it. */
export interface Collection extends Omit<Pass, 'title'> {
  readonly kind: 'full' | 'minor';
  readonly cause: 'request' | 'allocation' | 'stress';
  readonly freedBytes: number;
  /** Bytes in objects afterwards, in all generations. */
  readonly usedBytes: number;
  readonly passes: readonly Pass[];
}

/** What a collector reports as it works. The trace, the animation and the hazard checker all read this stream. */
export type GcEvent =
  | { readonly type: 'begin'; readonly title: string }
  /** The next slots come from here: the roots, dirty cards, the copied objects. */
  | { readonly type: 'phase'; readonly name: string }
  /** The collector is about to read a slot. */
  | { readonly type: 'visit'; readonly slot: Address }
  /** An object was copied, and a forwarding mark left in its old place. `free` is now just past the copy. */
  | {
      readonly type: 'copy';
      readonly from: Reference;
      readonly to: Reference;
      readonly bytes: number;
      readonly object: string;
      readonly space: string;
    }
  /** A slot was pointed at its target's new place. */
  | { readonly type: 'update'; readonly slot: Address }
  /** An object, or a run of pages, survives where it is. */
  | { readonly type: 'keep'; readonly address: Address; readonly bytes: number; readonly reason: string }
  /** The target of the weak reference at `address` died. */
  | { readonly type: 'break'; readonly address: Address }
  /** Something else that this runtime does, and the words that it changed. */
  | { readonly type: 'note'; readonly text: string; readonly changed: readonly Address[] }
  /** Everything live is found. The old copies are still there, with their forwarding marks. */
  | { readonly type: 'traced' }
  /** The old spaces are released. */
  | { readonly type: 'end'; readonly pass: Pass };

export type GcListener = (event: GcEvent) => void;
