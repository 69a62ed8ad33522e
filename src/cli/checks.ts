/** Mistakes in a command line that would otherwise pass in silence. */

import { statSync } from 'node:fs';
import type { Command } from 'commander';
import { hexEscape, replaceUnprintable } from '../datum/unprintable.js';
import { VALUE_FLAGS } from '../encode/subject-types.js';
import { LayoutError } from '../support/errors.js';
import type { Presentation } from '../view/presentation.js';
import type { CommonOptions } from './options.js';
import { writeDiagnostic } from './output.js';

const warned = new Set<string>();

/** Starts a command, which gives each warning once. */
export function beginWarnings(): void {
  warned.clear();
}

export function warn(message: string): void {
  if (warned.has(message)) return;
  warned.add(message);
  writeDiagnostic(`layout: warning: ${replaceUnprintable(message, hexEscape)}\n`);
}

/** Says of each of these options, if it was given, that it changes nothing. The answer is still right without it. */
export function warnUnused<Options>(
  options: Options,
  names: readonly (keyof Options & string)[],
  reason: string,
): void {
  for (const name of names) if (options[name] !== undefined) warn(`--${name} has no effect: ${reason}`);
}

/** The options that shape a drawing in a terminal mean nothing to other formats. */
export function checkStyle(options: Pick<CommonOptions, 'width' | 'ascii' | 'color'>, format: string): void {
  if (format === 'text') return;
  const asksForColour = options.color !== false && !/^(never|auto)$/i.test(String(options.color));
  warnUnused(options, asksForColour ? ['width', 'ascii', 'color'] : ['width', 'ascii'], `the format is ${format}`);
}

/** The file system's own name for a regular file, or undefined if the text leads to none. */
export function fileIdentity(path: string): string | undefined {
  try {
    const found = statSync(path, { throwIfNoEntry: false });
    return found?.isFile() ? `${found.dev}:${found.ino}` : undefined;
  } catch {
    return undefined;
  }
}

/** The options that name what a command is about, where dropping one would drop a question. */
const SINGLE = ['file', 'against', 'workload'];

/** Of an option's several values, only the last is used. */
export function checkRepeats(command: Command): void {
  const given = new Map<string, string>();
  // A second subject has flags of its own.
  command.on('option:with', () => {
    for (const flag of Object.values(VALUE_FLAGS)) given.delete(flag.slice(2));
  });
  for (const option of command.options) {
    const name = option.name();
    // An option with a parser adds its values up.
    if (!option.required || option.variadic || option.parseArg !== undefined) continue;
    command.on(`option:${name}`, (value: string) => {
      const earlier = given.get(name);
      if (earlier !== undefined && SINGLE.includes(name)) throw new LayoutError(`--${name} can be given only once`);
      if (earlier !== undefined && earlier !== value) warn(`--${name} is given twice, and the last one counts`);
      given.set(name, value);
    });
  }
}

/** The output must not replace what the command reads. */
export function checkFiles(
  args: readonly string[],
  {
    output,
    file,
    against,
    scheme,
    types = [],
  }: Partial<Record<'output' | 'file' | 'against' | 'scheme', string>> & { types?: string[] },
): void {
  const written = output === undefined ? undefined : fileIdentity(output);
  if (written === undefined) return;
  const inputs = [...args, ...types, file, against, ...(scheme?.split(',') ?? [])];
  if (inputs.some((input) => input !== undefined && fileIdentity(input) === written))
    throw new LayoutError(`${output} is an input of this command, so -o would destroy it`);
}

export function warnOfAssumptions(presentation: Presentation): void {
  if (presentation.kind !== 'document' && presentation.kind !== 'gc' && presentation.kind !== 'run') return;
  const sentences = presentation.reports.flatMap((report) => (report as { assumed?: string[] }).assumed ?? []);
  for (const sentence of new Set(sentences)) warn(sentence);
}
