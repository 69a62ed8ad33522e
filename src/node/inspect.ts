/** The library's `inspect`, which needs this machine's files. */

import type { TargetOptions } from '../api/targets.js';
import type { QuestionOptions, QuestionReport } from '../questions/list.js';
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

export type InspectReport = Plain<QuestionReport>;

const TYPES_OF_KINDS = { switch: 'boolean', text: 'string', list: 'string or object', count: 'number', size: 'number' };

/** The documents that `inspect --json` prints: one, or with `as` one for each target. Damage is in their `damage`. */
export async function inspect(path: string, options: InspectOptions = {}): Promise<InspectReport[]> {
  checkText('a path', path);
  const [api, { QUESTION_OPTIONS }, { nodeHost: host }, { decodeText }] = await Promise.all([
    import('../api/inspect.js'),
    import('../questions/list.js'),
    import('./host.js'),
    import('./text-encodings.js'),
  ]);
  checkOptions(options, Object.fromEntries(QUESTION_OPTIONS.map(({ name, kind }) => [name, TYPES_OF_KINDS[kind]])));
  const values: Record<string, unknown> = { ...options };
  for (const { name, kind } of QUESTION_OPTIONS) {
    const value = values[name];
    if (typeof value === 'number' && !(value >= 0)) throw new LayoutError(`the option ${name} cannot be ${value}`);
    if (kind !== 'list' || value === undefined) continue;
    values[name] = [value].flat();
    for (const item of [value].flat()) checkText(`each of the option ${name}`, item);
  }
  const readText = (name: string): string => {
    const file = host.open(name);
    try {
      return decodeText(file.read(0, file.size), name);
    } finally {
      file.close();
    }
  };
  const { scheme, bits, limits } = options;
  const targets = scheme === undefined ? [] : [target(scheme, { bits, collector: options.collector })];
  const request = { host, options: values, targets, bits, limits, loadTargets, readText };
  const { result, damage } = await api.inspect(path, request, (answers) =>
    answers.map(({ report }) => plain(report as QuestionReport)),
  );
  if (damage !== undefined && !result.every((report) => 'damage' in report)) throw new LayoutError(damage);
  return result;
}
