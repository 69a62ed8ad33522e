import { closeSync, mkdtempSync, openSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Host, Store } from '../snapshot/host.js';
import { LayoutError } from '../support/errors.js';
import { OpenFile, readAt } from './file.js';
import { describeFileError } from './file-errors.js';
import { availableMemory } from './memory.js';

/** The file loses its name at once, so nothing is left behind however the process ends. */
function scratch(): Store {
  const attempt = <Result>(action: () => Result): Result => {
    try {
      return action();
    } catch (error) {
      throw new LayoutError(`cannot unpack it in ${tmpdir()} (set TMPDIR): ${describeFileError(error)}`);
    }
  };
  const directory = attempt(() => mkdtempSync(join(tmpdir(), 'layout-')));
  const descriptor = attempt(() => openSync(join(directory, 'unpacked'), 'wx+', 0o600));
  rmSync(directory, { recursive: true, force: true });
  return {
    append: (bytes) => attempt(() => writeFileSync(descriptor, bytes)),
    read: (offset, length, room) => readAt(descriptor, offset, length, room),
    close: () => closeSync(descriptor),
  };
}

export const nodeHost: Host = {
  open: (path) => new OpenFile(path),
  scratch,
  gunzip: async (file, append) => (await import('./gunzip.js')).gunzip(file, append),
  decoders: async () => (await import('./decoders.js')).loadDecoders(),
  availableMemory,
};
