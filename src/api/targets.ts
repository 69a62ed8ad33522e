import { textbookCollectors } from '../gc/textbook/index.js';
import type { Bits } from '../memory/word.js';
import type { DerivedDefinition } from '../plugins/based-on.js';
import { checkedDefinition } from '../plugins/definition.js';
import { LayoutError } from '../support/errors.js';
import { chooseName } from '../support/suggest.js';
import type { SchemeDefinition } from '../targets/definition.js';
import { Target } from '../targets/target.js';
import { builtInSchemes, furtherSchemes, namedSchemes } from './registry.js';

export interface TargetOptions {
  /** For targets that name no word size. In a list, a scheme that lacks it keeps its own. */
  readonly bits?: Bits;
  /** One name or several, for the targets that have them. */
  readonly collector?: string;
}

/** What resolving needs of a machine. Without them, no plug-in is loaded and no program is run. */
export interface TargetLoaders {
  plugin(path: string): Promise<SchemeDefinition>;
  /** What a command line prints. */
  output(command: readonly string[]): string;
}

const SPELLING = /^(.*?)(?:@([^@:/\\]*))?(?::([\w-]*))?$/s;
const MODULE_PATH = /[/\\]|\.[cm]?[jt]s$/i;

export function parseBits(typed: string): Bits {
  if (typed !== '32' && typed !== '64') throw new LayoutError(`a word size is 32 or 64, not '${typed}'`);
  return Number(typed) as Bits;
}

function processorOf(definition: SchemeDefinition, typed: string): { bits: Bits; architecture?: string } {
  const { processors } = definition;
  if (processors === undefined || /^\d*$/.test(typed)) return { bits: parseBits(typed) };
  return processors[chooseName(`processor of ${definition.name}`, typed, Object.keys(processors))];
}

function editionOf({ name, editions = {}, releases }: SchemeDefinition, typed: string, bits: Bits): string {
  if (releases !== undefined) return releases.editionOf(typed, bits);
  if (Object.keys(editions).length === 0) throw new LayoutError(`${name} has no editions, so leave out '@${typed}'`);
  return chooseName(`edition of ${name}`, typed, Object.keys(editions));
}

/** The edition and the processor of the runtime on this machine. */
function installed({ name, releases }: SchemeDefinition, loaders?: TargetLoaders): [string, string] {
  if (releases === undefined || loaders === undefined)
    throw new LayoutError(`no installed ${name} can be asked from here`);
  const [, edition, processor] = /^(\S+):(\S+)$/m.exec(loaders.output(releases.askInstalled)) ?? [];
  if (edition === undefined) throw new LayoutError(`${releases.askInstalled[0]} does not say which release it is`);
  return [edition, processor];
}

/** `edition` and `suffix` are as they were typed after `@` and `:`. `usualBits` is for a target with no suffix. */
function targetOf(
  definition: SchemeDefinition,
  [edition, suffix]: readonly (string | undefined)[],
  usualBits?: Bits,
  loaders?: TargetLoaders,
): Target {
  if (definition.releases !== undefined && edition?.toLowerCase() === 'installed') {
    const [own, processor] = installed(definition, loaders);
    return targetOf(definition, [own, suffix ?? (usualBits === undefined ? processor : undefined)], usualBits);
  }
  const { bits = definition.bits[0], architecture }: Partial<ReturnType<typeof processorOf>> =
    suffix === undefined ? { bits: usualBits } : processorOf(definition, suffix);
  if (!definition.bits.includes(bits)) {
    throw new LayoutError(
      `${definition.name} has no ${bits}-bit version; it is ${definition.bits.join('- or ')}-bit only`,
    );
  }
  return new Target(
    definition,
    bits,
    edition === undefined ? undefined : editionOf(definition, edition, bits),
    undefined,
    architecture,
  );
}

function builtIn(name: string): SchemeDefinition {
  const usual = builtInSchemes.find((scheme) => scheme.name === name);
  if (usual !== undefined) return usual;
  const names = namedSchemes().map((scheme) => scheme.name);
  return namedSchemes()[names.indexOf(chooseName('scheme', name, names))];
}

/** A target from `NAME[@EDITION][:BITS]`, or a plug-in's definition at its default or given word size. */
export function target(
  scheme: string | SchemeDefinition | DerivedDefinition,
  { bits, collector }: TargetOptions = {},
  loaders?: TargetLoaders,
): Target {
  const [, name = '', ...spelt] = typeof scheme === 'string' ? (SPELLING.exec(scheme.trim()) ?? []) : [];
  const known = typeof scheme === 'string' ? builtIn(name) : namedSchemes().find((each) => each === scheme);
  const found = targetOf(known ?? checkedDefinition(scheme, undefined, namedSchemes()), spelt, bits, loaders);
  // A wrong description is refused here rather than at its first use.
  if (known === undefined) void found.model;
  return collector === undefined ? found : found.withCollector(collector);
}

/** The four Lisps in every edition at every word size. */
export function everyTarget(): Target[] {
  return targetsOf(builtInSchemes);
}

/** The same for the schemes that `all` leaves out. */
export function furtherTargets(): Target[] {
  return targetsOf(furtherSchemes());
}

function targetsOf(definitions: readonly SchemeDefinition[]): Target[] {
  return definitions.flatMap((definition) =>
    [undefined, ...Object.keys(definition.editions ?? {})].flatMap((edition) =>
      definition.bits.map((bits) => new Target(definition, bits, edition)),
    ),
  );
}

/** Every name that a script's `when-scheme` may give a built-in target. */
export function builtInNames(): string[] {
  const collectors = [...everyTarget().flatMap((each) => each.collectors), ...textbookCollectors];
  return [
    ...new Set([...targetsOf(namedSchemes()).flatMap((each) => each.names), ...collectors.map(({ name }) => name)]),
  ];
}

function withCollectors(targets: readonly Target[], typed: string): Target[] {
  const namesOf = (collectors: readonly { name: string }[]): string[] => collectors.map(({ name }) => name);
  const own = [...new Set(targets.flatMap(({ collectors }) => namesOf(collectors)))];
  const known = [...new Set([...own, ...namesOf(textbookCollectors)])];
  const what = `collector of ${[...new Set(targets.map(({ name }) => name))].join(' or ')}`;
  const hasIt = (scheme: SchemeDefinition): boolean => namesOf(targetOf(scheme, []).collectors).includes(typed);
  const owner = known.includes(typed) ? undefined : builtInSchemes.find(hasIt);
  if (owner !== undefined)
    throw new LayoutError(`${typed} is no ${what}: add --scheme ${owner.name}, or choose from: ${known.join(', ')}`);
  const words = typed.split(',').map((word) => word.trim());
  return targets.flatMap((each) => {
    const usable = namesOf([...each.collectors, ...textbookCollectors]);
    const wanted = words.flatMap((word) =>
      word.toLowerCase() === 'all' ? namesOf(each.collectors) : chooseName(what, word, known),
    );
    const names = [...new Set(wanted)].filter((name) => usable.includes(name));
    return names.length === 0 ? [each] : names.map((name) => each.withCollector(name));
  });
}

/** The targets of a `--scheme` option: a comma list of targets, plug-in paths and `all`. */
export async function loadTargets(
  list: string,
  { bits, collector }: TargetOptions = {},
  loaders?: TargetLoaders,
): Promise<Target[]> {
  const spellings = list
    .split(',')
    .map((spelling) => spelling.trim())
    .flatMap((spelling) => (spelling.toLowerCase() === 'all' ? builtInSchemes.map(({ name }) => name) : [spelling]));
  const targets: Target[] = [];
  for (const spelling of spellings) {
    const [, name = '', ...spelt] = SPELLING.exec(spelling) ?? [];
    const isPlugin = MODULE_PATH.test(name);
    if (isPlugin && loaders === undefined) throw new LayoutError(`no plug-in can be loaded from here: ${name}`);
    const definition = isPlugin && loaders ? await loaders.plugin(name) : builtIn(name);
    const inherited =
      spellings.length === 1 || (bits !== undefined && definition.bits.includes(bits)) ? bits : undefined;
    targets.push(targetOf(definition, spelt, inherited, loaders));
  }
  return collector === undefined ? targets : withCollectors(targets, collector);
}
