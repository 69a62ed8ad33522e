import { type Dialect, lispDialect, schemeDialect } from '../datum/dialect.js';
import type { Collector, CollectorDefinition } from '../gc/collector.js';
import type { Bits } from '../memory/word.js';
import type { Scheme } from '../model/scheme.js';
import type { Probe } from '../probe/probe.js';
import type { CoreFormat } from '../snapshot/core/format.js';

/** A scheme as its author writes it. What it leaves out of its dialect is as in a plain Scheme, or Lisp by `family`. */
export type Description = Omit<Scheme, 'dialect'> & { readonly dialect?: Partial<Dialect> };

export function schemeOf(description: Description): Scheme {
  const usual = description.dialect?.family === 'lisp' ? lispDialect : schemeDialect;
  const blocks = Array.isArray(description.blocks)
    ? description.blocks.map((block) => (block?.furniture === true ? { ...block, runtimeObject: true } : block))
    : description.blocks;
  return { ...description, blocks, dialect: { ...usual, ...description.dialect } };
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
  describe(bits: Bits, edition?: string): Description;
  /** The default first. If left out, the scheme gets a semispace collector derived from its description. */
  collectors?(bits: Bits, edition?: string): readonly (Collector | CollectorDefinition)[];
  /** How `verify` asks the real runtime for its words. */
  probe?(): Promise<Probe>;
  /** How `inspect` reads the runtime's own core files. */
  coreFormat?(): Promise<CoreFormat>;
}
