/** Tells which kind of memory image a file is. */
import { statSync } from 'node:fs';
import { builtInSchemes } from '../../api/registry.js';
import { OpenFile } from '../../node/file.js';
import type { CoreFormat } from '../../snapshot/core/format.js';
import { startsAsProcessDump } from '../../snapshot/process/elf.js';
import type { SchemeDefinition } from '../../targets/definition.js';
import type { Target } from '../../targets/target.js';

export async function recognise(
  file: OpenFile,
  named: readonly Target[],
): Promise<{ definition: SchemeDefinition; format: CoreFormat } | undefined> {
  for (const definition of new Set([...named.map((target) => target.definition), ...builtInSchemes])) {
    const format = await definition.coreFormat?.();
    if (format?.recognises(file)) return { definition, format };
  }
  return undefined;
}

/** What to tell someone who gave this file to another command, if it is one for `inspect`. */
export async function adviceToInspect(path: string): Promise<string | undefined> {
  let file: OpenFile | undefined;
  try {
    if (path === '-' || !statSync(path).isFile()) return undefined;
    file = new OpenFile(path);
  } catch {
    // The other command has its own words for a file that cannot be opened.
    return undefined;
  }
  try {
    const advice = (kind: string, rest: string): string =>
      `${path} is ${kind}, not text. Read it with:\n  layout inspect ${path}${rest}`;
    if (startsAsProcessDump(file)) return advice('a process dump', ' REFERENCE --scheme NAME');
    const found = await recognise(file, []);
    return found && advice(`a saved core of ${found.definition.name}`, '');
  } finally {
    file.close();
  }
}
