/** Which build of a runtime `decode` reads its input for, where the user named no release. */
import type { Variant } from '../crash/format.js';
import { listed } from '../support/english.js';
import type { Target } from '../targets/target.js';

export interface Builds {
  /** The one that the input points to, or else the default. */
  readonly target: Target;
  /** Those that the input allows as well. */
  readonly others: readonly Target[];
  /** What in the input points to it. */
  readonly signs: readonly string[];
}

export function buildsFor(named: Target, text: string, words: readonly bigint[], isProcessorNamed = false): Builds {
  const { definition, edition, bits, architecture } = named;
  const processor = isProcessorNamed || architecture !== undefined ? named.model.scheme.architecture : undefined;
  const guess = edition === undefined ? definition.releases?.buildIn?.(text, words, bits, processor) : undefined;
  if (guess === undefined) return { target: named, others: [], signs: [] };
  const targetOf = (variant: Variant): Target => named.withBuild(variant.edition, variant.architecture);
  const guessed = targetOf(guess);
  const isNamed = guessed.label === named.label;
  return {
    target: isNamed ? named : guessed,
    others: (guess.others ?? []).map(targetOf).filter(({ label }) => label !== guessed.label),
    signs: isNamed ? [] : guess.signs,
  };
}

/** One line at most. `rereading` is a build that the input allows, and that would read it otherwise. */
export function buildNotes({ target, others, signs }: Builds, rereading: Target | undefined): string[] {
  const name = `${target.definition.releases?.nameOf(target.edition)} on ${target.model.scheme.architecture}`;
  const basis = signs.length === 0 ? '' : `, going by ${listed(signs)}`;
  if (rereading !== undefined) return [`Read as ${name}${basis}; --scheme ${rereading.label} reads it otherwise.`];
  return signs.length === 0 ? [] : [`Read as ${name}${basis}${others.length > 0 ? '; other builds fit too' : ''}.`];
}
