import { type Datum, isInteger } from '../datum/datum.js';
import type { Dialect } from '../datum/dialect.js';
import { print } from '../datum/printer.js';

/** What a compound datum is apart from its items; an atom's text. */
function outline(datum: Datum, dialect: Dialect): string {
  if (isInteger(datum) || !('items' in datum)) return print(datum, dialect);
  const detail =
    datum.kind === 'struct'
      ? datum.name
      : datum.kind === 'opaque'
        ? datum.label
        : datum.kind === 'array'
          ? datum.dimensions
          : '';
  return `${datum.kind} ${datum.items.length} ${detail}`;
}

/** `equal?` on two data read from memory, where each list node is one pair. Cycles are compared as their unfoldings. */
export function areEqual(first: Datum, second: Datum, dialect: Dialect): boolean {
  const pending: [Datum, Datum][] = [[first, second]];
  const assumed = new Map<Datum, Set<Datum>>();
  for (let pair = pending.pop(); pair !== undefined; pair = pending.pop()) {
    const [a, b] = pair;
    if (outline(a, dialect) !== outline(b, dialect)) return false;
    if (isInteger(a) || isInteger(b) || !('items' in a) || !('items' in b) || assumed.get(a)?.has(b)) continue;
    if (a.shared || b.shared) assumed.set(a, (assumed.get(a) ?? new Set()).add(b));
    for (let i = 0; i < a.items.length; i++) pending.push([a.items[i], b.items[i]]);
    if (a.kind === 'list' && b.kind === 'list') pending.push([a.tail, b.tail]);
  }
  return true;
}
