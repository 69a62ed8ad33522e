import type { Model } from '../model/model.js';
import type { Field } from '../model/scheme.js';
import type { Shape } from '../model/shape.js';
import { encodedLength } from '../model/text.js';
import type { Recipe, Value } from '../model/value.js';
import { grouped } from '../support/english.js';
import { LayoutError, Unrepresentable } from '../support/errors.js';
import { type Limits, limitHint } from '../support/limits.js';

export function shapeOf(model: Model, recipe: Recipe): Shape {
  const shape = model.shape(recipe.block);
  if (shape === undefined) throw new LayoutError(`${model.label}: a recipe names the unknown block '${recipe.block}'`);
  return shape;
}

export function elementCount(shape: Shape, { count, elements }: Recipe): number {
  if (count !== undefined || elements === undefined) return count ?? 0;
  if (typeof elements === 'string') return (encodedLength(elements, shape.textFormat) * 8) / shape.elementBits;
  return elements instanceof Uint8Array ? (elements.length * 8) / shape.elementBits : elements.length;
}

/** Past 2^53 a number may have lost its low digits, so they are not shown. */
function amount(number: number): string {
  return Number.isSafeInteger(number) ? grouped(number) : `more than ${grouped(Number.MAX_SAFE_INTEGER)}`;
}

/** A block's size. Throws if it is past the runtime's limit or ours. */
export function checkedSize(model: Model, limits: Limits, shape: Shape, count: number, restBytes?: number): number {
  const bytes = shape.sizeFor(count, restBytes);
  if (count <= shape.safeCount && bytes <= limits.object) return bytes;
  const what = (): string => `a ${shape.type} of ${amount(count)} ${shape.block.elements?.name ?? 'element'}s`;
  const bits = shape.counter?.bits;
  if (bits !== undefined) {
    const isFixnum = bits.width === model.immediates.fixnum.payload.width;
    const most = 2n ** BigInt(isFixnum ? bits.width - 1 : bits.width) - BigInt(1 + (bits.counts ?? 0));
    if (count > most) {
      const holder = isFixnum ? 'a fixnum' : `${bits.width} bits`;
      throw new Unrepresentable(
        `${what()} is past the runtime's own limit: ${model.label} keeps the length in ${holder}, so the most is ${grouped(most)}`,
      );
    }
  }
  if (bytes > limits.object)
    throw new LayoutError(`${what()} takes ${amount(bytes)} bytes: ${limitHint('object', limits)}`);
  return bytes;
}

/** What a field starts with. A field may be named like something that every object has, such as `constructor`. */
export function valueFor({ name, initial }: Field, { fields }: Recipe): Value | undefined {
  return (fields !== undefined && Object.hasOwn(fields, name) ? fields[name] : undefined) ?? initial;
}
