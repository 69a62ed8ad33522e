import type { BuildGuess, CrashFormat } from '../crash/format.js';
import { type Dialect, lispDialect, schemeDialect } from '../datum/dialect.js';
import type { Collector, CollectorDefinition } from '../gc/collector.js';
import type { Bits } from '../memory/word.js';
import type { DefinitionReader, TypeDefinition } from '../model/definitions.js';
import type { Scheme } from '../model/scheme.js';
import type { Probe } from '../probe/probe.js';
import type { CoreFormat } from '../snapshot/core/format.js';
import type { ProcessFormat } from '../snapshot/process/format.js';
import type { Snapshot } from '../snapshot/snapshot.js';

/** A scheme as its author writes it. What it leaves out of its dialect is as in a plain Scheme, or Lisp by `family`. */
export type Description = Omit<Scheme, 'dialect'> & { readonly dialect?: Partial<Dialect> };

export function schemeOf(description: Description): Scheme {
  const usual = description.dialect?.family === 'lisp' ? lispDialect : schemeDialect;
  const blocks = Array.isArray(description.blocks)
    ? description.blocks.map((block) => (block?.furniture === true ? { ...block, runtimeObject: true } : block))
    : description.blocks;
  return { ...description, blocks, dialect: { ...usual, ...description.dialect } };
}

/** For a scheme whose editions are its runtime's releases, which are too many to list. */
export interface Releases {
  /** The edition that a spelling such as `latest` stands for. Throws a `LayoutError` if it is none. */
  editionOf(typed: string, bits: Bits): string;
  /** The runtime and its release, as in `SBCL 2.2.9`. */
  nameOf(edition?: string): string;
  /** The targets that were compared with a real build, as `EDITION` or `EDITION:PROCESSOR`. */
  readonly checked: readonly string[];
  /** What to tell a user of any other. */
  caution(edition: string | undefined, bits: Bits, architecture?: string): string | undefined;
  /** The build that a text and some words point to, among those of this word size and, if given, this processor. */
  buildIn?(text: string, words: readonly bigint[], bits: Bits, processor?: string): BuildGuess;
  /** A command line that prints the installed runtime's `EDITION:PROCESSOR`. */
  readonly askInstalled: readonly string[];
}

/** A runtime as the command line knows it. A plug-in module exports one of these as its default. */
export interface SchemeDefinition {
  /** In lower case. */
  readonly name: string;
  /** One line for `layout schemes`. */
  readonly summary: string;
  /** The word sizes, the default first. */
  readonly bits: readonly Bits[];
  /** One line for each variant that `NAME@EDITION` selects. */
  readonly editions?: Readonly<Record<string, string>>;
  /** It models no real runtime. */
  readonly isInvented?: boolean;
  readonly releases?: Releases;
  /** What else may follow the colon. The scheme's usual processor at each word size has no `architecture`. */
  readonly processors?: Readonly<Record<string, { readonly bits: Bits; readonly architecture?: string }>>;
  describe(bits: Bits, edition?: string, architecture?: string): Description;
  /** The default first. If left out, the scheme gets a semispace collector derived from its description. */
  collectors?(bits: Bits, edition?: string, architecture?: string): readonly (Collector | CollectorDefinition)[];
  /** The endings of the source files that are read as this runtime's when no scheme is named, such as `.lisp`. */
  readonly sourceEndings?: readonly string[];
  /** Matches a source text that is this runtime's, whatever else its ending allows. It has no `g` flag. */
  readonly sourceSigns?: RegExp;
  /** How `types` finds definitions in source files. */
  definitionReader?(): Promise<DefinitionReader>;
  /** How it finds them in a core or a process dump. */
  heapTypeReader?(): Promise<(snapshot: Snapshot) => TypeDefinition[]>;
  /** How `verify` asks the real runtime for its words. */
  probe?(): Promise<Probe>;
  /** How `explain` reads the runtime's last words. */
  readonly crashes?: {
    /** Matches the first words of its lines. Only the text around a match is read. It has no `g` flag. */
    readonly signs: RegExp;
    /** The same for a debugger's backtrace, whose references `decode` reads too. It refuses a text with other signs. */
    readonly backtraceSigns?: RegExp;
    format(): Promise<CrashFormat>;
  };
  /** How `inspect` reads the runtime's own core files. */
  coreFormat?(): Promise<CoreFormat>;
  /** How it finds the whole heap in a dump of the running runtime. */
  processFormat?(): Promise<ProcessFormat>;
}
