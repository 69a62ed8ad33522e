import { createHash } from 'node:crypto';
import { existsSync, mkdtempSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { inject } from 'vitest';

/** A directory that `fill` fills once in a whole run for each key. Tests only read it. */
export function sharedDirectory(key, fill) {
  const path = join(inject('sharedDirectory'), createHash('sha1').update(JSON.stringify(key)).digest('hex'));
  if (existsSync(path)) return path;
  const draft = mkdtempSync(`${path}-`);
  fill(draft);
  try {
    renameSync(draft, path);
  } catch (error) {
    // Another worker may have been quicker.
    if (!existsSync(path)) throw error;
  }
  return path;
}
