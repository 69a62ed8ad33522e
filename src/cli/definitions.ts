/** The files that `types` and `--types` name. */
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { target } from '../api/targets.js';
import { readDefinitions, schemeOfProgram, schemeOfSource } from '../api/types.js';
import type { SourceText } from '../datum/source.js';
import type { SourceDefinitions } from '../model/definitions.js';
import type { Model } from '../model/model.js';
import { describeFileError } from '../node/file-errors.js';
import { nodeHost } from '../node/host.js';
import { isLayoutError, LayoutError } from '../support/errors.js';
import type { Target } from '../targets/target.js';
import { checkFiles, fileIdentity, warn } from './checks.js';
import { readText } from './input.js';
import { type CommonOptions, limitsOf, namedTargets } from './options.js';

export interface FoundDefinitions {
  readonly found: readonly {
    readonly target: Target;
    readonly model: Model;
    readonly definitions: SourceDefinitions;
  }[];
  /** The files that could not be opened, or are no text. */
  readonly unread: readonly { readonly file: string; readonly message: string }[];
}

/** Hidden directories and links to directories are left out. */
function sourcesUnder(directory: string): string[] {
  return readdirSync(directory, { withFileTypes: true })
    .filter(({ name }) => !name.startsWith('.'))
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) => {
      const path = join(directory, entry.name);
      return entry.isDirectory() ? sourcesUnder(path) : schemeOfSource(path) && fileIdentity(path) ? [path] : [];
    });
}

function filesAt(path: string): string[] {
  let files: string[];
  try {
    if (path === '-' || !statSync(path).isDirectory()) return [path];
    files = sourcesUnder(path);
  } catch (error) {
    throw new LayoutError(`cannot read ${path}: ${describeFileError(error)}`);
  }
  if (files.length === 0) throw new LayoutError(`${path} has no Lisp or Scheme files in it`);
  return files;
}

async function isImage(path: string): Promise<boolean> {
  if (schemeOfSource(path) !== undefined || fileIdentity(path) === undefined) return false;
  return (await (await import('../api/inspect-open.js')).adviceToInspect(path, nodeHost)) !== undefined;
}

async function findInImage(path: string, options: CommonOptions, byDefault?: string): Promise<FoundDefinitions> {
  const { isOwnTarget, portedFrom, readImageDefinitions } = await import('../api/types-image.js');
  const bar = await (await import('./progress.js')).progressBar();
  const image = await readImageDefinitions(nodeHost.open(path), { host: nodeHost, progress: bar.show }).finally(
    bar.clear,
  );
  const { model, definitions, damage } = image;
  const own = target(model.label);
  const isNamed = (options.scheme ?? options.bits ?? options.collector ?? byDefault) !== undefined;
  const targets = isNamed ? await namedTargets(options, byDefault ?? own.name) : [own];
  return {
    found: targets.map((each) =>
      isOwnTarget(image, each)
        ? { target: each.withBuild(own.edition, own.architecture), model, definitions }
        : { target: each, model: each.model, definitions: portedFrom(image) },
    ),
    unread: damage === undefined ? [] : [{ file: path, message: damage }],
  };
}

/** With no `--scheme` and no `byDefault`, the target is the usual one for the first file's language. */
export async function findDefinitions(
  paths: readonly string[],
  options: CommonOptions,
  byDefault?: string,
): Promise<FoundDefinitions> {
  for (const path of paths) {
    if (!(await isImage(path))) continue;
    if (paths.length > 1) throw new LayoutError(`${path} is a core or a process dump, so it must be the only file`);
    return findInImage(path, options, byDefault);
  }
  const unread: FoundDefinitions['unread'][number][] = [];
  const attempt = <Result>(file: string, work: () => Result[]): Result[] => {
    try {
      return work();
    } catch (error) {
      if (!isLayoutError(error)) throw error;
      unread.push({ file, message: error.message });
      return [];
    }
  };
  const limits = limitsOf(options);
  const named = paths.flatMap((path) => attempt(path, () => filesAt(path)));
  const files = [...new Map(named.map((file) => [fileIdentity(file) ?? file, file])).values()];
  checkFiles(files, { output: options.output });
  const sources: SourceText[] = files.flatMap((file) => attempt(file, () => [readText(file, limits)]));
  if (sources.length === 0) throw new LayoutError(unread.map(({ message }) => message).join('\nlayout: '));
  const usual = schemeOfProgram(sources);
  const found = [];
  for (const each of await namedTargets(options, byDefault ?? usual?.name))
    found.push({ target: each, model: each.model, definitions: await readDefinitions(sources, each) });
  return { found, unread };
}

/** The targets of a command that was given `--types`. */
export async function targetsWithTypes(
  paths: readonly string[],
  options: CommonOptions,
  byDefault?: string,
): Promise<Target[]> {
  const { found, unread } = await findDefinitions(paths, options, byDefault);
  const [mistake] = [...unread, ...found.flatMap(({ definitions }) => definitions.errors)];
  if (mistake !== undefined) throw new LayoutError(mistake.message);
  if (found.every(({ definitions }) => definitions.types.length === 0 && definitions.define === undefined))
    warn(`no type is defined in ${paths.join(', ')}`);
  return found.map((each) => each.target.withDefinitions(each.definitions));
}
