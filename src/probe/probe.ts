import type { Bits, Word } from '../memory/word.js';
import type { HeapObject } from '../model/object.js';

/**
 * How `verify` asks a real runtime for its words. The program is fixed text that talks over standard input and output.
 *
 * It first prints `layout-probe BITS VERSION`. Then, until its input ends, it reads a count of nodes and that many
 * nodes, each `KIND N NUMBER… M INDEX…` (wire.ts lists the kinds). Node 0 is the datum. The program makes the nodes
 * from last to first, leaving containers empty, and then fills those. It answers with these lines, in hexadecimal:
 *
 *     root WORD
 *     block ADDRESS SIZE fresh|existing WORD…    each block reached; SIZE is ? if the runtime cannot tell
 *     again                                      something moved: forget the lines so far
 *     refused REASON                             the runtime cannot make this datum
 *     end
 *
 * `existing` marks a symbol that the runtime had already, whose value and flags are its own.
 */
export interface Probe {
  /** The runtime's usual names, best first. */
  readonly commands: readonly string[];
  /** What to type to get it. */
  readonly install: string;
  readonly program: string;
  /** The arguments that run the program, once it is in a file. */
  arguments(file: string): readonly string[];
  /** For a runtime that does not tell a program its version: arguments with which it prints that first, and exits. */
  readonly versionArguments?: readonly string[];
  /** For a scheme with releases: the one that a version stands for. Throws a `LayoutError` if it is not modelled. */
  buildOf?(version: string, bits: Bits): { readonly edition: string; readonly architecture?: string };
  /**
   * The bits of a word that belong to one process. -1n is all of them, and a reference there is then not followed.
   * `word` is its name in a drawing, and `via` that of the word which led to the object.
   */
  ownBits?(object: HeapObject, word: string, via: string | undefined): Word | undefined;
}
