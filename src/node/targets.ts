/** Targets that need this machine: a plug-in's file, or the release that is installed. */
import * as targets from '../api/targets.js';
import type { DerivedDefinition } from '../plugins/based-on.js';
import { LayoutError, messageOf } from '../support/errors.js';
import type { SchemeDefinition } from '../targets/definition.js';
import type { Target } from '../targets/target.js';

const MOST_MILLISECONDS = 30_000;

const loaders: targets.TargetLoaders = {
  plugin: async (path) => (await import('./plugin-loader.js')).loadPlugin(path),
  output([command, ...args]) {
    const { spawnSync } = process.getBuiltinModule('node:child_process');
    const { error, stdout } = spawnSync(command, args, { encoding: 'utf8', input: '', timeout: MOST_MILLISECONDS });
    if (error === undefined) return stdout;
    const reason = (error as NodeJS.ErrnoException).code === 'ENOENT' ? 'it is not on the PATH' : messageOf(error);
    throw new LayoutError(`cannot ask ${command} for its release: ${reason}`);
  },
};

/** A target from `NAME[@EDITION][:BITS]`, or a plug-in's definition at its default or given word size. */
export function target(scheme: string | SchemeDefinition | DerivedDefinition, options?: targets.TargetOptions): Target {
  return targets.target(scheme, options, loaders);
}

/** The targets of a `--scheme` option: a comma list of targets, plug-in paths and `all`. */
export function loadTargets(list: string, options?: targets.TargetOptions): Promise<Target[]> {
  return targets.loadTargets(list, options, loaders);
}
