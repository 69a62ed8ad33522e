/** What the page's controls are told, from the commands' and the schemes' own declarations. */
import type { Command, Option } from 'commander';
import { builtInSchemes, furtherSchemes, namedSchemes } from '../../api/registry.js';
import { textbookCollectors } from '../../gc/textbook/index.js';
import type { SchemeDefinition } from '../../targets/definition.js';
import { Target } from '../../targets/target.js';
import type { Catalogue, CommandEntry, TargetEntry } from '../../view/html/playground-data.js';
import { createProgram } from '../main.js';

const flagsOf = (options: readonly Option[]): string[] =>
  options.flatMap(({ short, long }) => [short ?? [], long ?? []].flat());

const namesOf = (all: readonly { name: string }[]): string[] => all.map(({ name }) => name);

function commandEntry(command: Command): CommandEntry {
  let help = '';
  command.configureOutput({ writeOut: (text) => (help += text) }).outputHelp();
  return {
    valued: flagsOf(command.options.filter(({ required }) => required)),
    variadic: flagsOf(command.options.filter(({ variadic }) => variadic)),
    takesOneTarget: command.options.some(({ flags }) => flags.endsWith('--scheme <target>')),
    help,
  };
}

function targetEntries({ name, bits, processors = {} }: SchemeDefinition): TargetEntry[] {
  const suffixes = (isIt: (processor: (typeof processors)[string]) => boolean): string[] =>
    Object.keys(processors)
      .filter((suffix) => isIt(processors[suffix]))
      .map((suffix) => `${name}:${suffix}`);
  const usual = bits.map((size, i) => ({
    title: `${size}`,
    spellings: [
      ...(i === 0 ? [name] : []),
      `${name}:${size}`,
      ...suffixes((each) => each.bits === size && each.architecture === undefined),
    ],
  }));
  const others = [...new Set(Object.values(processors).flatMap(({ architecture }) => architecture ?? []))];
  return [...usual, ...others.map((title) => ({ title, spellings: suffixes((each) => each.architecture === title) }))];
}

export async function catalogue(): Promise<Catalogue> {
  const { commands } = await createProgram();
  return {
    commands: Object.fromEntries(commands.map((command) => [command.name(), commandEntry(command)])),
    schemes: builtInSchemes.map((scheme) => ({
      name: scheme.name,
      summary: scheme.summary,
      targets: targetEntries(scheme),
    })),
    further: furtherSchemes().flatMap(({ name, summary, editions = {} }) =>
      Object.keys(editions).length === 0
        ? [{ name, summary }]
        : Object.entries(editions).map(([edition, summary]) => ({ name: `${name}@${edition}`, summary })),
    ),
    ownCollectors: Object.fromEntries(
      namedSchemes().map((scheme) => [scheme.name, namesOf(new Target(scheme, scheme.bits[0]).collectors)]),
    ),
    textbookCollectors: namesOf(textbookCollectors),
  };
}
