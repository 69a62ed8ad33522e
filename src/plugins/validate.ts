import { Model } from '../model/model.js';
import type { Forwarding, Scheme } from '../model/scheme.js';
import { LayoutError } from '../support/errors.js';
import { blockMistakes, matchMistakes } from './validate-blocks.js';
import { addressMistakes, forwardingMistakes } from './validate-heap.js';
import { schemeRule } from './validate-types.js';
import { nanMistakes, overlapMistakes, partMistakes } from './validate-words.js';

const MOST_SHOWN = 8;

function refuse(source: string, found: Iterable<string>): void {
  const mistakes = [...found];
  if (mistakes.length === 0) return;
  if (mistakes.length === 1) throw new LayoutError(`${source}: ${mistakes[0]}`);
  const more = mistakes.length > MOST_SHOWN ? [`and ${mistakes.length - MOST_SHOWN} more`] : [];
  throw new LayoutError(
    [`${source}: ${mistakes.length} mistakes`, ...mistakes.slice(0, MOST_SHOWN), ...more].join('\n  '),
  );
}

/** Throws a `LayoutError` that starts with `source` and names what is wrong with a description, if anything is. */
export function validateScheme(description: unknown, source = 'the description'): asserts description is Scheme {
  // Each stage relies on the one before it.
  const wrongType = schemeRule()(description, 'scheme');
  refuse(source, wrongType === undefined ? [] : [wrongType]);
  const scheme = description as Scheme;
  refuse(source, [...partMistakes(scheme), ...addressMistakes(scheme), ...blockMistakes(scheme)]);
  const model = new Model(scheme, source);
  refuse(source, [...overlapMistakes(scheme), ...nanMistakes(model), ...matchMistakes(model)]);
  refuse(source, forwardingMistakes(model, scheme.forwarding));
}

/** The same for a collector that has a forwarding mark of its own. */
export function validateForwarding(scheme: Scheme, forwarding: Forwarding, source: string): void {
  refuse(source, forwardingMistakes(new Model(scheme, source), forwarding));
}
