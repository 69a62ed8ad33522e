/** What a scheme tells `explain` about its runtime's messages. */
import type { Bits } from '../memory/word.js';
import type { Model } from '../model/model.js';

/** A variant of a scheme. What is left out is the scheme's default. */
export interface Variant {
  readonly edition?: string;
  readonly bits?: Bits;
  readonly architecture?: string;
}

/** The build that a text came from, as far as it shows. */
export interface BuildGuess extends Variant {
  /** What in the text points to it, each as a noun phrase. */
  readonly signs: readonly string[];
  /** Other builds that fit the text as well. */
  readonly others?: readonly Variant[];
  /** A sentence, if the text's own build is not modelled and this one stands in for it. */
  readonly caveat?: string;
}

/** One crash or report, as plain data. Of two ways to clean a text, the one that yields more figures is taken. */
export interface CrashMessage {
  /** Where it starts in the text. */
  readonly at: number;
  /** Other runtimes print the like, so it is left out if it lies in a message of one of them. */
  readonly isAmbiguous?: boolean;
}

export interface CrashFormat<Message extends CrashMessage = CrashMessage> {
  /** The runtime's name, for sentences. */
  readonly runtime: string;
  /** Matches where a log names the runtime's release, however far that is from a crash. */
  readonly banner?: RegExp;
  /** The text has no colours or prefixes. It may still have other programs' lines, and a line break for any space. */
  read(text: string): Message[];
  /** `text` is the message's own, and `banner` the nearest match of that pattern. */
  buildOf?(message: Message, text: string, banner?: string): BuildGuess;
  diagnose(message: Message, model: Model): Diagnosis;
}

export type Cause = 'page-waste' | 'no-room-to-copy' | 'large-request' | 'corruption' | 'unknown';

/** A generation, or some other share of the heap. */
export interface HeapPart {
  readonly name: string;
  readonly pages?: number;
  readonly usedBytes: number;
  readonly wastedBytes: number;
}

export interface TypeUsage {
  readonly space: string;
  readonly type: string;
  readonly count: number;
  readonly bytes: number;
}

/** A word that the runtime printed. */
export interface PrintedWord {
  readonly word: bigint;
  /** What it was printed as: a slot, or an object's type. */
  readonly name?: string;
  readonly isHeader?: boolean;
}

export interface Call {
  readonly name: string;
  /** How many of the printed frames are this function's. */
  readonly count: number;
}

/** The figures of a finding. Each is there only if the text gives it. */
export interface Figures {
  readonly kind:
    | 'heap-exhausted'
    | 'fault'
    | 'invariant-lost'
    | 'fatal-error'
    | 'stack-exhausted'
    | 'memory-use'
    | 'printed-object'
    | 'backtrace';
  readonly cause?: Cause;
  readonly during?: 'collection' | 'allocation';
  readonly heapBytes?: number;
  readonly allocatedBytes?: number;
  readonly wastedBytes?: number;
  /** In pages that nothing uses. */
  readonly freeBytes?: number;
  readonly requestedBytes?: number;
  /** The largest free stretch that the request found. */
  readonly availableBytes?: number;
  readonly pageBytes?: number;
  /** The least heap to try: it would have got past this failure, and the runtime's option for it. */
  readonly suggestedHeapBytes?: number;
  readonly option?: string;
  readonly pageMap?: readonly HeapPart[];
  readonly types?: readonly TypeUsage[];
  /** The functions on the stack, the innermost first. */
  readonly frames?: readonly string[];
  /** Those of them that say where the program was, each once. */
  readonly calls?: readonly Call[];
  /** They are the latest calls, the last first, and may have returned. */
  readonly isCallHistory?: boolean;
}

export interface FaultReading {
  readonly text: string;
  /** For an immediate that was used as an object: its word, how it is written, and the part that was reached for. */
  readonly word?: string;
  readonly value?: string;
  readonly usedAs?: string;
  readonly slot?: string;
}

/** The model reads the address as a misused immediate, unless `isSettled`. */
export interface FaultAddress {
  readonly address: bigint;
  /** The other readings, which go first if `isLikelier`. */
  readonly readings: readonly string[];
  readonly isLikelier: boolean;
  readonly isSettled?: boolean;
  /** The program's function that faulted, and the immediates among its arguments as they are printed. */
  readonly frame?: { readonly name: string; readonly values: readonly string[] };
}

export interface Diagnosis extends Figures {
  /** One sentence that a person can act on. A fault's comes from its readings, if this is left out. */
  readonly summary?: string;
  readonly evidence?: readonly string[];
  readonly advice?: readonly string[];
  /** What the text would need to say more. */
  readonly missing?: readonly string[];
  /** The arguments of a `layout` command that shows the effect, without `--scheme`. */
  readonly simulation?: string;
  readonly fault?: FaultAddress;
  readonly words?: readonly PrintedWord[];
}
