/** The options that several commands share: how they are declared, and what they mean. */

import { type Command, Option } from 'commander';
import { builtInSchemes } from '../api/registry.js';
import { parseBits } from '../api/targets.js';
import type { HeapSizes } from '../gc/collector.js';
import type { Bits } from '../memory/word.js';
import { loadTargets } from '../node/targets.js';
import { LayoutError } from '../support/errors.js';
import { defaultLimits, LIMIT_NAMES, type Limits } from '../support/limits.js';
import { chooseName } from '../support/suggest.js';
import type { Target } from '../targets/target.js';
import { warnUnused } from './checks.js';
import { writeDiagnostic } from './output.js';

export interface CommonOptions {
  readonly scheme?: string;
  readonly bits?: string;
  readonly collector?: string;
  readonly format?: string;
  readonly json?: boolean;
  readonly output?: string;
  readonly all?: boolean;
  readonly ascii?: boolean;
  readonly color?: string | boolean;
  readonly width?: string;
  readonly types?: readonly string[];
  readonly limit?: readonly string[];
  /** What `addOutputOptions` was told that the command can write. */
  readonly formats: readonly string[];
}

export interface HeapOptions {
  readonly nursery?: string;
  readonly heap?: string;
  readonly maxHeap?: string;
}

const LEAST_SPACE_BYTES = 1024;

/** The parser of a flag that may be given several times. */
export const repeated = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export function addTargetOptions(command: Command, byDefault = builtInSchemes[0].name): Command {
  return command
    .option(
      '-s, --scheme <targets>',
      `NAME[@EDITION][:BITS], a plug-in's path, a comma list, or all (default: ${byDefault})`,
      (value: string, earlier?: string) => (earlier === undefined ? value : `${earlier},${value}`),
    )
    .option('-b, --bits <bits>', '32 or 64, for targets that name no word size')
    .option(
      '--collector <names>',
      "the runtime's own, or all of them; or semispace, mark-sweep, mark-compact, refcount",
    );
}

export function addTypesOption(command: Command): Command {
  return command.option(
    '--types <file>',
    'use the definitions in a source file, a directory or a core; may be repeated',
    repeated,
  );
}

export function addOutputOptions(command: Command, formats: readonly string[]): Command {
  command.setOptionValue('formats', formats);
  return command
    .option('--format <format>', formats.join(', '))
    .option('--json', 'short for --format json')
    .option('-o, --output <file>', 'write to a file; its ending picks the format')
    .option('--all', 'fold nothing')
    .option('--ascii', 'draw without box characters')
    .option('--color [when]', 'always, never or auto')
    .addOption(new Option('--no-color').hideHelp())
    .option('--width <columns>', "default: the terminal's, or 80")
    .option('--limit <name=n>', `raise a limit: ${LIMIT_NAMES.join(', ')}`, repeated);
}

export function addHeapOptions(command: Command): Command {
  return command
    .option('--nursery <size>', 'bytes allocated between collections, such as 64k or 8m')
    .option('--heap <size>', 'the size that the heap starts with')
    .option('--max-heap <size>', 'the size that it may not outgrow');
}

export function addExamples(command: Command, examples: readonly string[]): Command {
  return command.addHelpText('after', `\nExamples:\n${examples.map((example) => `  layout ${example}`).join('\n')}`);
}

export function bitsOf({ bits }: CommonOptions): Bits | undefined {
  return bits === undefined ? undefined : parseBits(bits);
}

export async function targetsOf(options: CommonOptions, byDefault?: string): Promise<Target[]> {
  if (options.types !== undefined)
    return (await import('./definitions.js')).targetsWithTypes(options.types, options, byDefault);
  return namedTargets(options, byDefault);
}

export async function namedTargets(options: CommonOptions, byDefault = builtInSchemes[0].name): Promise<Target[]> {
  const bits = bitsOf(options);
  const targets = await loadTargets(options.scheme ?? byDefault, { bits, collector: options.collector });
  if (!targets.some((target) => target.bits === bits))
    warnUnused(options, ['bits'], 'each target names its word size, or has only one');
  for (const caution of new Set(targets.flatMap(({ caution }) => caution ?? [])))
    writeDiagnostic(`layout: ${caution}\n`);
  return targets;
}

/** The word size, if the command line gives one. */
export function chosenBits({ bits, scheme = '' }: CommonOptions): Bits | undefined {
  const typed = bits ?? /:(\d+)$/.exec(scheme)?.[1];
  return typed === undefined ? undefined : parseBits(typed);
}

/** A number of bytes, or of anything: `4096`, `64k`, `8m`, `1.5g`. */
export function parseSize(flag: string, typed: string): number {
  const [, digits, unit = ''] =
    /^(\d+(?:\.\d+)?)\s*(?:([kmg])i?)?b?$/i.exec(typed.trim().replace(/(?<=\d)[,_](?=\d{3})/g, '')) ?? [];
  if (digits === undefined) throw new LayoutError(`${flag} wants a size such as 4096, 64k or 8m, not '${typed}'`);
  return Math.floor(Number(digits) * 1024 ** (unit === '' ? 0 : 'kmg'.indexOf(unit.toLowerCase()) + 1));
}

export function parseCount(flag: string, typed: string, least = 0): number {
  const count = Number(typed.replace(/[,_]/g, ''));
  if (!/^(?:\d+|\d{1,3}(?:[,_]\d{3})+)$/.test(typed) || count < least)
    throw new LayoutError(`${flag} wants a whole number of ${least} or more, not '${typed}'`);
  return count;
}

export function raisedLimits(options: CommonOptions): Partial<Limits> {
  const raised = (options.limit ?? []).map((setting) => {
    const [name, amount = ''] = setting.split('=');
    return [chooseName('limit', name, LIMIT_NAMES), parseSize(`--limit ${name}=N`, amount)];
  });
  return Object.fromEntries(raised);
}

export function limitsOf(options: CommonOptions, defaults = defaultLimits): Limits {
  return { ...defaults, ...raisedLimits(options) };
}

export function sizesOf(options: HeapOptions, targets: readonly Target[]): HeapSizes {
  const { nursery, heap, maxHeap } = options;
  if (maxHeap !== undefined && !targets.some(({ collector }) => collector.traits.growsHeap))
    warnUnused(options, ['heap'], 'this heap has one size, which --max-heap sets');
  const size = (flag: string, typed: string | undefined): number | undefined => {
    const bytes = typed === undefined ? undefined : parseSize(flag, typed);
    if (bytes !== undefined && bytes < LEAST_SPACE_BYTES)
      throw new LayoutError(`${flag} must be at least 1k, not '${typed}'`);
    return bytes;
  };
  return { nursery: size('--nursery', nursery), heap: size('--heap', heap), maxHeap: size('--max-heap', maxHeap) };
}
