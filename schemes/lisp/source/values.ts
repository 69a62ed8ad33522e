/** The values that are worked out from source: data, of which any part may be unknown. */
import {
  type Datum,
  EMPTY,
  isEmpty,
  isInteger,
  list,
  listItems,
  type Opaque,
  opaque,
  TRUE,
} from '../../../src/plugin.js';

export const UNKNOWN = opaque('code');
/** In a list: any number of items that are unknown. */
export const UNKNOWN_ITEMS = opaque('code…');

export interface Closure extends Opaque {
  call(args: readonly Datum[]): Datum;
}

export function closure(call: Closure['call']): Closure {
  return { ...opaque('function'), call };
}

export function isOpaque(datum: Datum | undefined): datum is Opaque {
  return typeof datum === 'object' && datum.kind === 'opaque';
}

export function isClosure(datum: Datum | undefined): datum is Closure {
  return isOpaque(datum) && 'call' in datum;
}

/** The items of a list whose length is known. */
export function knownItems(datum: Datum | undefined): Datum[] | undefined {
  const items = listItems(datum);
  return items?.includes(UNKNOWN_ITEMS) ? undefined : items;
}

/** What a value adds to a list that it is spliced into. */
export function spliced(datum: Datum): Datum[] {
  return listItems(datum) ?? [UNKNOWN_ITEMS];
}

export function truth(holds: boolean): Datum {
  return holds ? TRUE : EMPTY;
}

/** Undefined if that is unknown. */
export function isTrue(datum: Datum): boolean | undefined {
  const isOpen = isOpaque(datum) || listItems(datum)?.every((item) => item === UNKNOWN_ITEMS);
  return isEmpty(datum) ? false : isOpen ? undefined : true;
}

export function partOf(datum: Datum, part: 'car' | 'cdr'): Datum {
  if (isEmpty(datum)) return datum;
  if (isInteger(datum) || datum.kind !== 'list' || datum.items[0] === UNKNOWN_ITEMS) return UNKNOWN;
  return part === 'car' ? datum.items[0] : list(datum.items.slice(1), datum.tail);
}

/** `eql`, where symbols are told by their names. Undefined if that is unknown. */
export function areSame(a: Datum, b: Datum): boolean | undefined {
  if (isOpaque(a) || isOpaque(b)) return undefined;
  if (isInteger(a) || isInteger(b)) return a === b;
  if (a.kind === 'symbol' && b.kind === 'symbol') return a.name === b.name && a.home === b.home;
  if (a.kind === 'constant' && b.kind === 'constant') return a.name === b.name;
  return a.kind === b.kind ? undefined : false;
}
