import { unknownNameMessage } from '../support/suggest.js';
import type { Description, SchemeDefinition } from '../targets/definition.js';
import { demand, type Origin, trustedEncoders } from './guard.js';

/** A plug-in that starts from a built-in scheme. It has that scheme's word sizes, editions, releases and processors. */
export interface DerivedDefinition extends Omit<SchemeDefinition, 'bits' | 'describe'> {
  readonly basedOn: string;
  readonly bits?: SchemeDefinition['bits'];
  /** Given the built-in description, which it must not modify. */
  change(description: Description): Description;
}

/** The whole definition that a derived one stands for. Any other is returned as it is. */
export function withBase(candidate: unknown, origin: Origin, builtIns: readonly SchemeDefinition[]): unknown {
  if (typeof candidate !== 'object' || candidate === null || !('basedOn' in candidate)) return candidate;
  const { basedOn, change, ...own } = candidate as DerivedDefinition;
  const base = builtIns.find(({ name }) => name === basedOn);
  const names = builtIns.map(({ name }) => name);
  demand(origin, base ? undefined : `basedOn names an ${unknownNameMessage('scheme', String(basedOn), names)}`);
  demand(origin, typeof change === 'function' ? undefined : 'with basedOn it needs a function change(description)');
  const { bits, editions, releases, processors, describe } = base as SchemeDefinition;
  const changed: SchemeDefinition['describe'] = (...build) => {
    const description = describe(...build);
    if (description.encode !== undefined) trustedEncoders.add(description.encode);
    const result = change(description);
    demand(origin, result === undefined ? 'change() must return the changed description' : undefined);
    return result;
  };
  return { bits, editions, releases, processors, ...own, describe: changed };
}
