import { type Datum, float, isInteger } from './datum.js';
import { BYTES_PER_IMPLIED_ITEM, share } from './forms.js';
import type { Scanner } from './scanner.js';

/** The items of any sequence, or undefined for what is not one, such as a dotted or circular list. */
function itemsOf(datum: Datum): Datum[] | undefined {
  if (isInteger(datum)) return undefined;
  if (datum.kind === 'vector') return datum.shared ? datum.items.map(share) : datum.items;
  if (datum.kind === 'string')
    return Array.from(datum.text, (char) => ({ kind: 'char', code: char.codePointAt(0) ?? 0 }));
  if (datum.kind === 'numbers') {
    const precision = datum.element === 'f32' ? 'single' : 'double';
    return Array.from(datum.numbers, (item) => (datum.element[0] === 'f' ? float(Number(item), precision) : item));
  }
  const items: Datum[] = [];
  const seen = new Set<Datum>();
  let rest: Datum = datum;
  for (; !isInteger(rest) && rest.kind === 'list' && !seen.has(rest); rest = rest.tail) {
    if (rest.shared) seen.add(rest);
    for (const item of rest.items) items.push(seen.size > 0 ? share(item) : item);
  }
  return !isInteger(rest) && rest.kind === 'constant' && rest.name === 'empty' ? items : undefined;
}

/** Labels let a short text name the same row many times over, so every row counts against the limit. */
function rowOf(scanner: Scanner, datum: Datum, at: number): Datum[] | undefined {
  const items = itemsOf(datum);
  scanner.imply((items?.length ?? 0) * BYTES_PER_IMPLIED_ITEM, at);
  return items;
}

/** `#2A((1 2) (3 4))`. Where `given` has no length for an axis, its first row tells. */
export function buildArray(scanner: Scanner, contents: Datum, rank: number, at: number, given: number[] = []): Datum {
  const dimensions = [...given];
  let items = [contents];
  for (let axis = 0; axis < rank; axis++) {
    const next: Datum[] = [];
    for (const row of items) {
      const cells =
        rowOf(scanner, row, at) ?? scanner.fail(`an array of rank ${rank} needs lists nested ${rank} deep`, at);
      dimensions[axis] ??= cells.length;
      if (cells.length !== dimensions[axis]) scanner.fail('the rows of this array differ in length', at);
      for (const cell of cells) next.push(cell);
    }
    dimensions[axis] ??= 0;
    items = next;
  }
  return rank === 1 ? { kind: 'vector', items } : { kind: 'array', dimensions, items };
}

/** `#A((0 3) T)`: the dimensions, the element type, then the rows. Only this form can give lengths after a zero. */
export function buildDimensionedArray(scanner: Scanner, parts: Datum[], at: number): Datum {
  const [shape, type, ...rows] = parts;
  const dimensions = type === undefined ? undefined : rowOf(scanner, shape, at);
  const general =
    typeof type === 'object' && (type.kind === 'symbol' || type.kind === 'constant') && /^t(rue)?$/i.test(type.name);
  if (!general || !dimensions?.length || !dimensions.every((length) => typeof length === 'number' && length >= 0)) {
    return scanner.fail('#A needs a rank, as in #2A((1 2) (3 4)), or dimensions and T, as in #A((0 3) T)', at);
  }
  return buildArray(scanner, { kind: 'vector', items: rows }, dimensions.length, at, dimensions.map(Number));
}
