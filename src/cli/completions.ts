/** What a shell offers for a half-typed command line. Commands and options come from their own declarations. */
import { type Complete, RootCommand, ShellCompDirective } from '@bomb.sh/tab';
import { Command } from 'commander';
import { builtInSchemes } from '../api/registry.js';
import { everyTarget, furtherTargets } from '../api/targets.js';
import { HASH_TESTS } from '../datum/datum.js';
import { SUBJECT_TYPES } from '../encode/subject-types.js';
import { textbookCollectors } from '../gc/textbook/index.js';
import { WORKLOADS } from '../gc/workloads.js';
import { LIMIT_NAMES } from '../support/limits.js';
import { COMMANDS } from './commands.js';

type Choices = readonly (readonly [value: string, description?: string])[];
/** What may stand in one place. */
type Offer = Choices | 'files';

const PATH = /^[.~]|\//;
const plain = (values: readonly string[]): Choices => values.map((value) => [value]);

/** The choices for the last item of a comma list, each after the items already typed. */
function inList(typed: string, choices: Choices): Choices {
  const earlier = typed.split(',').slice(0, -1);
  return choices
    .filter(([value]) => !earlier.includes(value))
    .map(([value, description]) => [[...earlier, value].join(','), description]);
}

/** Editions and word sizes are offered once a scheme's name is whole. A plug-in is a file, and is never loaded. */
function targets(typed: string): Offer {
  if (PATH.test(typed)) return 'files';
  const last = typed.split(',').at(-1) ?? '';
  const choices = [...everyTarget(), ...furtherTargets()].flatMap(({ name, bits, edition, definition }): Choices => {
    const summary = definition.editions?.[edition ?? ''] ?? definition.summary;
    if (last.startsWith(`${name}:`)) return [[`${name}:${bits}`, summary]];
    return edition === undefined || last.startsWith(definition.name) ? [[name, summary]] : [];
  });
  const builds = builtInSchemes.flatMap(({ name, releases }): Choices => {
    const spellings = releases && last.startsWith(`${name}@`) ? [...releases.checked, 'latest', 'installed'] : [];
    return spellings.map((spelling) => [`${name}@${spelling}`, 'a release']);
  });
  return inList(typed, [...choices, ...builds, ['all', 'the four Lisps']]);
}

function optionOffer(command: Command, name: string, placeholder: string, typed: string): Offer {
  if (placeholder.includes('<targets>')) return targets(typed);
  switch (name) {
    case 'bits':
      return plain(['32', '64']);
    case 'format':
      return plain(command.getOptionValue('formats') ?? []);
    case 'test':
      return plain(HASH_TESTS);
    case 'element-type':
      return plain([
        'bit',
        'base-char',
        'character',
        'fixnum',
        'single-float',
        'double-float',
        'u8',
        'u16',
        'u32',
        'u64',
      ]);
    case 'color':
      return plain(['always', 'never', 'auto']);
    case 'limit':
      return plain(LIMIT_NAMES.map((limit) => `${limit}=`));
    case 'workload':
      return Object.entries(WORKLOADS).map(([workload, { summary }]) => [`${workload}:`, summary]);
    case 'collector': {
      const collectors = [...everyTarget().flatMap((target) => target.collectors), ...textbookCollectors];
      return inList(typed, [...collectors.map((each) => [each.name, each.summary] as const), ['all']]);
    }
    default:
      return /<(file|path|program|command)/i.test(placeholder) ? 'files' : [];
  }
}

function argumentOffer(name: string, typed: string, shells: readonly string[]): Offer {
  if (name === 'type' || name === 'subject')
    return Object.entries(SUBJECT_TYPES).map(([type, syntax]) => [type, syntax.arguments]);
  if (name === 'target') return targets(typed);
  if (name === 'shell') return plain(shells);
  return /^(script|core|file)/.test(name) ? 'files' : [];
}

/** The lines of tab's protocol for these words, of which the last is being typed: the choices, then a directive. */
export async function answer(words: readonly string[], shells: readonly string[]): Promise<string[]> {
  const typed = (words.at(-1) ?? '').replace(/^--[\w-]+=/, '');
  let wantsFiles = false;
  const handler = (offer: () => Offer) => (complete: Complete) => {
    const offered = offer();
    if (offered === 'files') wantsFiles = true;
    else for (const [value, description = ''] of offered) complete(value, description);
  };
  // tab would print its answer itself, and always tell the shell to offer no files.
  const root = Object.assign(new RootCommand(), { optionLookupMode: 'local', complete: () => undefined } as object);
  root.option('help', 'list the commands', 'h').option('version', 'print the version');
  for (const [name, load] of Object.entries(COMMANDS)) {
    const command = new Command(name);
    (await load()).define(command);
    const entry = root.command(name, command.description());
    for (const { long = '', short, flags, description, required, optional } of command
      .createHelp()
      .visibleOptions(command)) {
      const [option, alias] = [long.slice(2), short?.slice(1)];
      const offer = handler(() => optionOffer(command, option, flags, typed));
      if (required || optional) entry.option(option, description, offer, alias);
      else entry.option(option, description, alias);
    }
    for (const argument of command.registeredArguments) {
      // Only the first word of a subject is a type.
      const repeats = argument.variadic && argument.name() !== 'subject';
      entry.argument(
        argument.name(),
        handler(() => argumentOffer(argument.name(), typed, shells)),
        repeats,
      );
    }
  }
  root.command('help', 'describe a command').argument(
    'command',
    handler(() => plain(Object.keys(COMMANDS))),
  );
  root.parse([...words]);
  const matches = new Map(
    root.completions
      .filter(({ value }) => value.startsWith(typed))
      .map(({ value, description }) => [value, description]),
  );
  const { ShellCompDirectiveNoFileComp: NO_FILES, ShellCompDirectiveNoSpace: NO_SPACE } = ShellCompDirective;
  const isUnfinished = [...matches.keys()].some((value) => /[:=]$/.test(value));
  const directive = wantsFiles ? 0 : NO_FILES | (isUnfinished ? NO_SPACE : 0);
  return [...[...matches].map(([value, description]) => `${value}\t${description}\n`), `:${directive}\n`];
}
