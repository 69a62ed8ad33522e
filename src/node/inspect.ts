/** The library's `inspect`, which needs this machine's files. */
import type { Answer } from '../api/inspect.js';
import type { QuestionOptions } from '../api/inspect-options.js';
import type { TargetOptions } from '../api/targets.js';
import { type Plain, plain } from '../report/common.js';
import { checkOptions, checkText } from '../support/arguments.js';
import { LayoutError } from '../support/errors.js';
import type { Limits } from '../support/limits.js';
import type { SchemeDefinition } from '../targets/definition.js';
import { loadTargets, target } from './targets.js';

export interface InspectOptions extends QuestionOptions, TargetOptions {
  /** The runtime of a process dump, or a plug-in that reads its own cores. */
  readonly scheme?: string | SchemeDefinition;
  readonly limits?: Partial<Limits>;
}

export type InspectReport = Plain<Answer['report']>;

/** The documents that `inspect --json` prints: one, or with `as` one for each target. Damage is in their `damage`. */
export async function inspect(path: string, options: InspectOptions = {}): Promise<InspectReport[]> {
  checkText('a path', path);
  checkOptions(options);
  for (const name of ['largest', 'atMost'] as const)
    if (!((options[name] ?? 0) >= 0)) throw new LayoutError(`the option ${name} cannot be ${options[name]}`);
  const [api, { questionOf }, { nodeHost: host }, { decodeText }] = await Promise.all([
    import('../api/inspect.js'),
    import('../api/inspect-options.js'),
    import('./host.js'),
    import('./text-encodings.js'),
  ]);
  const readText = (name: string): string => {
    const file = host.open(name);
    try {
      return decodeText(file.read(0, file.size), name);
    } finally {
      file.close();
    }
  };
  const { scheme, bits, limits = {}, atMost } = options;
  const question = await questionOf(options, { host, loadTargets, readText });
  const request = {
    host,
    question,
    targets: scheme === undefined ? [] : [target(scheme, options)],
    bits,
    limits,
    atMost,
  };
  const { result, damage } = await api.inspect(host.open(path), request, (answers) =>
    answers.map(({ report }) => plain(report)),
  );
  if (damage !== undefined && !result.every((report) => 'damage' in report)) throw new LayoutError(damage);
  return result;
}
