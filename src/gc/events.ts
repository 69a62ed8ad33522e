import type { Address, Reference } from '../memory/word.js';

/** `auto` is whatever the runtime's own schedule would do next. */
export type CollectionRequest = 'full' | 'minor' | 'auto';

/** One pass. A collection is several where the runtime takes one generation at a time. */
export interface Pass {
  /** What is collected and where survivors go, in the runtime's terms. */
  readonly title: string;
  readonly copiedObjects: number;
  readonly copiedBytes: number;
  /** Survivors that stayed in place: large, pinned, or only marked. */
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
  /** The next slots come from here: the roots, dirty cards, the copied objects. `text` is for a phase that scans no slots. */
  | { readonly type: 'phase'; readonly name: string; readonly text?: string }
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
  /** An object was reached, and is grey on the mark stack; or it is taken off the stack to be scanned, and is black. */
  | { readonly type: 'mark' | 'scan'; readonly reference: Reference }
  /** Dead objects went on a free list. */
  | { readonly type: 'free'; readonly address: Address; readonly bytes: number }
  /** An object slid down, perhaps over its own old place. All references to it have been updated. */
  | { readonly type: 'slide'; readonly from: Address; readonly to: Address; readonly bytes: number }
  /** An object's count of references changed. */
  | { readonly type: 'count'; readonly address: Address; readonly count: number }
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
  /** The old spaces are released. An eager pass is part of no collection: it frees what has just died. */
  | { readonly type: 'end'; readonly pass: Pass; readonly isEager?: boolean };

export type GcListener = (event: GcEvent) => void;
