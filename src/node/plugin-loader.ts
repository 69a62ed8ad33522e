import { spawnSync } from 'node:child_process';
import { realpathSync, statSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { namedSchemes } from '../api/registry.js';
import { checkedDefinition } from '../plugins/definition.js';
import { blame, type Origin } from '../plugins/guard.js';
import { LayoutError, messageOf } from '../support/errors.js';
import type { SchemeDefinition } from '../targets/definition.js';
import { describeFileError } from './file-errors.js';
import { importModule } from './import-module.js';

function locate(path: string): string {
  try {
    const file = realpathSync(path);
    if (statSync(file).isFile()) return file;
  } catch (error) {
    throw new LayoutError(`cannot load the plug-in ${path}: ${describeFileError(error)}`);
  }
  throw new LayoutError(`cannot load the plug-in ${path}: it is not a file`);
}

/** A failed `import()` does not say where the syntax error is, so Node is asked to parse the file once more. */
function syntaxErrorLine(file: string): string | undefined {
  const { stderr } = spawnSync(process.execPath, ['--check', file], { encoding: 'utf8' });
  return /^\d+/.exec(stderr?.split(`${file}:`)[1] ?? '')?.[0];
}

function loadingError(origin: Origin, file: string, error: unknown): Error {
  const { code } = Object(error);
  if (code === 'ERR_UNKNOWN_FILE_EXTENSION')
    return new LayoutError(`${origin.name}: a plug-in is a JavaScript module, so compile it or name it .mjs`);
  if (code === 'ERR_MODULE_NOT_FOUND')
    return new LayoutError(`${origin.name}: one of its imports is missing: ${messageOf(error)}`);
  const line = error instanceof SyntaxError ? syntaxErrorLine(file) : undefined;
  if (line === undefined) return blame(origin, 'loading it', error);
  return new LayoutError(`${origin.name}, line ${line}: syntax error: ${messageOf(error)}`);
}

/** Node ends quietly, with status 0, when all that is left is a promise that nothing will settle. */
function unlessStuck<Result>(origin: Origin, work: Promise<Result>): Promise<Result> {
  return new Promise((resolve, reject) => {
    const stuck = (): void => reject(new LayoutError(`${origin.name}: it awaits something that never comes`));
    process.once('beforeExit', stuck);
    work.then(resolve, reject).finally(() => process.off('beforeExit', stuck));
  });
}

/** The definition that a module exports as its default. The path is relative to the working directory. */
export async function loadPlugin(path: string): Promise<SchemeDefinition> {
  const file = locate(path);
  const origin = { name: path, url: pathToFileURL(file).href };
  const exported = await unlessStuck(origin, importModule<{ default?: unknown }>(origin.url)).catch((error) => {
    throw loadingError(origin, file, error);
  });
  if (exported.default === undefined)
    throw new LayoutError(`${path} has no default export; it needs: export default { name, summary, bits, describe }`);
  return checkedDefinition(exported.default, origin, namedSchemes());
}
