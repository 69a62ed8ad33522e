/** Mistakes in a command line that would otherwise pass in silence. */
import { statSync } from 'node:fs';
import type { Command } from 'commander';
import { LayoutError } from '../support/errors.js';

/** The file system's own name for a regular file, or undefined if the text leads to none. */
export function fileIdentity(path: string): string | undefined {
  try {
    const found = statSync(path, { throwIfNoEntry: false });
    return found?.isFile() ? `${found.dev}:${found.ino}` : undefined;
  } catch {
    return undefined;
  }
}

/** Of several values, only the last would be used. */
export function refuseRepeats(command: Command, ...names: string[]): void {
  const seen = new Set<string>();
  for (const name of names) {
    command.on(`option:${name}`, () => {
      if (seen.has(name)) throw new LayoutError(`--${name} can be given only once`);
      seen.add(name);
    });
  }
}

/** The output must not replace what the command reads. */
export function checkFiles(
  args: readonly string[],
  { output, file, against, scheme }: Partial<Record<'output' | 'file' | 'against' | 'scheme', string>>,
): void {
  const written = output === undefined ? undefined : fileIdentity(output);
  if (written === undefined) return;
  const inputs = [...args, file, against, ...(scheme?.split(',') ?? [])];
  if (inputs.some((input) => input !== undefined && fileIdentity(input) === written))
    throw new LayoutError(`${output} is an input of this command, so -o would destroy it`);
}
