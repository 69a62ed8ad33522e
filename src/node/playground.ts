import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { LayoutError } from '../support/errors.js';
import { describeFileError } from './file-errors.js';

/** The playground, as the text of one HTML file. It is made when the package is built, by tools/playground.mjs. */
export function playground(): string {
  const root = dirname(createRequire(import.meta.url).resolve('object-layout/package.json'));
  const path = join(root, 'dist', 'playground.html');
  try {
    return readFileSync(path, 'utf8');
  } catch (error) {
    throw new LayoutError(`cannot read ${path}: ${describeFileError(error)}`);
  }
}
