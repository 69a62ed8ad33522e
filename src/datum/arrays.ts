import { type Datum, float, isInteger, list, type MultiArray, type Vector } from './datum.js';
import { BYTES_PER_IMPLIED_ITEM, share } from './forms.js';
import { listItems, nameOf } from './lists.js';
import type { Scanner } from './scanner.js';

/** The items of any sequence, or undefined for what is not one, such as a dotted or circular list. */
function itemsOf(datum: Datum): Datum[] | undefined {
  if (isInteger(datum)) return undefined;
  if (datum.kind === 'vector' || (datum.kind === 'typed-array' && datum.dimensions.length === 1))
    return datum.shared ? datum.items.map(share) : datum.items;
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
export function buildArray(
  scanner: Scanner,
  contents: Datum,
  rank: number,
  at: number,
  given: readonly number[] = [],
): Vector | MultiArray {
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

/** A list of lengths, or one alone. */
export function dimensionsIn(datum: Datum | undefined): number[] | undefined {
  const lengths = isInteger(datum) ? [datum] : listItems(datum);
  return lengths?.every((length) => typeof length === 'number' && length >= 0) ? (lengths as number[]) : undefined;
}

export function buildTypedArray(
  scanner: Scanner,
  dimensions: number[],
  elementType: Datum,
  contents: Datum,
  at: number,
): Datum {
  if (nameOf(elementType)?.toUpperCase() === 'T')
    return buildArray(scanner, contents, dimensions.length, at, dimensions);
  if (dimensions.length !== 1) {
    const { items } = buildArray(scanner, contents, dimensions.length, at, dimensions);
    return { kind: 'typed-array', dimensions, elementType, items };
  }
  // A vector prints its whole length, and its items only as far as its fill pointer.
  const items = itemsOf(contents) ?? scanner.fail('this vector needs a sequence of items', at);
  if (items.length > dimensions[0])
    scanner.fail(`this has ${items.length} items, but its length is given as ${dimensions[0]}`, at);
  if (typeof contents === 'object' && contents.shared) scanner.imply(items.length * BYTES_PER_IMPLIED_ITEM, at);
  return {
    kind: 'typed-array',
    dimensions,
    elementType,
    items,
    fillPointer: items.length < dimensions[0] ? items.length : undefined,
  };
}

/**
 * `#A(DIMENSIONS TYPE . ROWS)` or `#A(TYPE DIMENSIONS ROWS)`, as each Lisp prints it. Only these can give an element
 * type, or lengths after a zero.
 */
export function buildDimensionedArray(scanner: Scanner, form: Datum, at: number): Datum {
  if (!isInteger(form) && form.kind === 'list' && form.items.length >= 2) {
    const [first, second, ...rest] = form.items;
    const [leading, following] = [dimensionsIn(first), dimensionsIn(second)];
    if (leading !== undefined && !isInteger(second))
      return buildTypedArray(scanner, leading, second, list(rest, form.tail), at);
    if (following !== undefined && rest.length === 1) return buildTypedArray(scanner, following, first, rest[0], at);
  }
  return scanner.fail('#A needs a rank, as in #2A((1 2) (3 4)), or dimensions and a type, as in #A((0 3) T)', at);
}
