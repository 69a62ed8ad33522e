import type { Bits } from '../memory/word.js';
import { checkedDefinition } from '../plugins/definition.js';
import { LayoutError } from '../support/errors.js';
import { chooseName } from '../support/suggest.js';
import type { SchemeDefinition } from '../targets/definition.js';
import { Target } from '../targets/target.js';
import { builtInSchemes } from './registry.js';

export interface TargetOptions {
  /** For targets that name no word size. In a list, a scheme that lacks it keeps its own. */
  readonly bits?: Bits;
  /** One name or several, for the targets that have them. */
  readonly collector?: string;
}

const SPELLING = /^(.*?)(?:@([^@:/\\]*))?(?::(\w*))?$/s;
const MODULE_PATH = /[/\\]|\.[cm]?[jt]s$/i;

export function parseBits(typed: string): Bits {
  if (typed !== '32' && typed !== '64') throw new LayoutError(`a word size is 32 or 64, not '${typed}'`);
  return Number(typed) as Bits;
}

function targetOf(definition: SchemeDefinition, edition: string | undefined, bits: Bits | undefined): Target {
  const editions = Object.keys(definition.editions ?? {});
  if (edition !== undefined && editions.length === 0)
    throw new LayoutError(`${definition.name} has no editions, so leave out '@${edition}'`);
  if (bits !== undefined && !definition.bits.includes(bits)) {
    throw new LayoutError(
      `${definition.name} has no ${bits}-bit version; it is ${definition.bits.join('- or ')}-bit only`,
    );
  }
  return new Target(
    definition,
    bits ?? definition.bits[0],
    edition === undefined ? undefined : chooseName(`edition of ${definition.name}`, edition, editions),
  );
}

function builtIn(name: string): SchemeDefinition {
  const names = builtInSchemes.map((scheme) => scheme.name);
  return builtInSchemes[names.indexOf(chooseName('scheme', name, names))];
}

/** A target from `NAME[@EDITION][:BITS]`, or a plug-in's definition at its default or given word size. */
export function target(scheme: string | SchemeDefinition, { bits, collector }: TargetOptions = {}): Target {
  const [, name = '', edition, ownBits] = typeof scheme === 'string' ? (SPELLING.exec(scheme.trim()) ?? []) : [];
  const found = targetOf(
    typeof scheme === 'string' ? builtIn(name) : builtInSchemes.includes(scheme) ? scheme : checkedDefinition(scheme),
    edition,
    ownBits === undefined ? bits : parseBits(ownBits),
  );
  // A wrong description is refused here rather than at its first use.
  if (!builtInSchemes.includes(found.definition)) void found.model;
  return collector === undefined ? found : found.withCollector(collector);
}

/** Every built-in scheme in every edition at every word size. */
export function everyTarget(): Target[] {
  return builtInSchemes.flatMap((definition) =>
    [undefined, ...Object.keys(definition.editions ?? {})].flatMap((edition) =>
      definition.bits.map((bits) => new Target(definition, bits, edition)),
    ),
  );
}

/** Every name that a script's `when-scheme` may give a built-in target. */
export function builtInNames(): string[] {
  return [...new Set(everyTarget().flatMap((each) => [...each.names, ...each.collectors.map(({ name }) => name)]))];
}

function withCollectors(targets: readonly Target[], typed: string): Target[] {
  const known = [...new Set(targets.flatMap(({ collectors }) => collectors.map(({ name }) => name)))];
  const what = `collector of ${[...new Set(targets.map(({ name }) => name))].join(' or ')}`;
  const hasIt = (scheme: SchemeDefinition): boolean =>
    targetOf(scheme, undefined, undefined).collectors.some(({ name }) => name === typed);
  const owner = known.includes(typed) ? undefined : builtInSchemes.find(hasIt);
  if (owner !== undefined)
    throw new LayoutError(`${typed} is no ${what}: add --scheme ${owner.name}, or choose from: ${known.join(', ')}`);
  const wanted =
    typed.toLowerCase() === 'all' ? known : typed.split(',').map((name) => chooseName(what, name.trim(), known));
  return targets.flatMap((each) => {
    const own = wanted.filter((name) => each.collectors.some((collector) => collector.name === name));
    return own.length === 0 ? [each] : own.map((name) => each.withCollector(name));
  });
}

/** The targets of a `--scheme` option: a comma list of targets, plug-in paths and `all`. */
export async function loadTargets(list: string, { bits, collector }: TargetOptions = {}): Promise<Target[]> {
  const spellings = list
    .split(',')
    .map((spelling) => spelling.trim())
    .flatMap((spelling) => (spelling.toLowerCase() === 'all' ? builtInSchemes.map(({ name }) => name) : [spelling]));
  const targets: Target[] = [];
  for (const spelling of spellings) {
    const [, name = '', edition, ownBits] = SPELLING.exec(spelling) ?? [];
    const definition = MODULE_PATH.test(name)
      ? await (await import('../node/plugin-loader.js')).loadPlugin(name)
      : builtIn(name);
    const inherited =
      spellings.length === 1 || (bits !== undefined && definition.bits.includes(bits)) ? bits : undefined;
    targets.push(targetOf(definition, edition, ownBits === undefined ? inherited : parseBits(ownBits)));
  }
  return collector === undefined ? targets : withCollectors(targets, collector);
}
