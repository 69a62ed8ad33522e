/** Takes apart data that stand for code. */
import { type Datum, isEmpty, isInteger } from './datum.js';

/** The items of a proper list; undefined for anything else, a dotted or circular list included. */
export function listItems(datum: Datum | undefined): Datum[] | undefined {
  if (typeof datum === 'object' && datum.kind === 'list' && isEmpty(datum.tail)) return datum.items;
  const parts = new Set<Datum[]>();
  let rest = datum;
  for (; typeof rest === 'object' && rest.kind === 'list' && !parts.has(rest.items); rest = rest.tail)
    parts.add(rest.items);
  return isEmpty(rest) ? [...parts].flat() : undefined;
}

/** A symbol's name. The constants that a Lisp spells as symbols are `T` and `NIL`. */
export function nameOf(datum: Datum | undefined): string | undefined {
  if (datum === undefined || isInteger(datum)) return undefined;
  if (datum.kind === 'symbol') return datum.name;
  if (datum.kind !== 'constant') return undefined;
  return datum.name === 'true' ? 'T' : datum.name === 'empty' ? 'NIL' : undefined;
}

/** The name of the symbol that a list starts with. */
export function headOf(datum: Datum | undefined): string | undefined {
  return typeof datum === 'object' && datum.kind === 'list' ? nameOf(datum.items[0]) : undefined;
}

/** `x` for `'x`; anything else as it is. */
export function unquoted(datum: Datum | undefined): Datum | undefined {
  return headOf(datum)?.toUpperCase() === 'QUOTE' ? listItems(datum)?.[1] : datum;
}

/** By each keyword's name in upper case. Of two, the first wins. */
export function keywordArguments(items: readonly Datum[]): Map<string, Datum> {
  const values = new Map<string, Datum>();
  for (let i = 0; i + 1 < items.length; i += 2) {
    const name = (nameOf(items[i]) ?? '').replace(/^:/, '').toUpperCase();
    if (!values.has(name)) values.set(name, items[i + 1]);
  }
  return values;
}
