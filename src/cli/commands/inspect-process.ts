import { closeSync, openSync, readSync } from 'node:fs';
import { LayoutError } from '../../support/errors.js';
import type { CommonOptions } from '../options.js';

export function isProcessDump(path: string): boolean {
  const magic = Buffer.alloc(4);
  try {
    const file = openSync(path, 'r');
    readSync(file, magic, 0, 4, 0);
    closeSync(file);
  } catch {
    return false;
  }
  return magic.toString('latin1') === '\x7fELF';
}

export async function inspectProcess(
  path: string,
  _reference: string | undefined,
  _options: CommonOptions,
): Promise<void> {
  throw new LayoutError(`${path} is a process dump, which cannot be read yet`);
}
