/** Where a type's slots lie. It is read off the recipe for an instance, which is the one that `alloc` writes. */
import { isInteger } from '../datum/datum.js';
import type { TypeDefinition } from '../model/definitions.js';
import type { Model } from '../model/model.js';
import type { Role } from '../model/scheme.js';
import type { Shape } from '../model/shape.js';
import type { Encodable, Fill, Recipe, Value } from '../model/value.js';
import { elementCount, shapeOf } from './block-size.js';
import { lacks, translate } from './standard.js';
import { instanceOf } from './typed.js';

/** Some bytes of a block. */
export interface Span {
  readonly offset: number;
  readonly bytes: number;
}

/** What is in a block besides slots. */
export interface Overhead extends Span {
  readonly name: string;
  readonly role: Role;
}

export interface BlockLayout {
  readonly name: string;
  readonly bytes: number;
  readonly overhead: readonly Overhead[];
}

export interface SlotPlace extends Span {
  /** Which of the blocks it is in. */
  readonly block: number;
  readonly raw: boolean;
  /** What a raw slot's bits mean. */
  readonly rawType?: string;
}

export interface TypeLayout {
  readonly bytes: number;
  /** An instance's own first, then any that holds slots for it alone. */
  readonly blocks: readonly BlockLayout[];
  /** One for each slot of the definition. */
  readonly places: readonly SlotPlace[];
}

function isRecipe(part: Fill): part is Recipe {
  return typeof part === 'object' && part.kind === 'recipe';
}

/** Undefined for a value that is held in a word. */
function recipeOf(model: Model, value: Value): Recipe | undefined {
  let step = value;
  while (!isInteger(step) && step.kind !== 'recipe' && step.kind !== 'word' && step.kind !== 'list')
    step = translate(model, step as Encodable, () => {});
  return isRecipe(step) ? step : undefined;
}

function bytesOf(model: Model, recipe: Recipe): number {
  const shape = shapeOf(model, recipe);
  return shape.sizeFor(elementCount(shape, recipe));
}

/** The bytes of the block that a number needs in a tagged slot: 0 if it needs none. */
export function boxBytes(model: Model, number: Value): number {
  const recipe = recipeOf(model, number);
  return recipe === undefined ? 0 : bytesOf(model, recipe);
}

/** `used` is in the order of offsets. `between` says what an element is that lies before `end` and is in no span. */
function blockOf(
  name: string,
  shape: Shape,
  count: number,
  used: readonly Span[],
  between: Pick<Overhead, 'name' | 'role'>,
): BlockLayout {
  const bytes = shape.sizeFor(count);
  const overhead: Overhead[] = shape.places.map(({ field, role, offset, bytes }) => ({
    name: field.name,
    role,
    offset,
    bytes,
  }));
  let at = shape.headBytes;
  const fill = (to: number, what: typeof between): void => {
    if (to >= at + 1)
      overhead.push({ name: what.name, role: what.role, offset: Math.ceil(at), bytes: to - Math.ceil(at) });
    at = Math.max(at, to);
  };
  for (const span of used) {
    fill(span.offset, between);
    at = span.offset + span.bytes;
  }
  fill(shape.headBytes + shape.elementBytes(count), between);
  fill(bytes, PADDING);
  return { name, bytes, overhead };
}

const PADDING = { name: 'padding', role: 'padding' } as const;

function listLayout(model: Model, count: number): TypeLayout {
  const pair = model.shape('pair');
  const [car, cdr] = [pair?.place('car'), pair?.place('cdr')];
  if (pair === undefined || car === undefined || cdr === undefined) throw lacks(model, 'pair');
  const { overhead, bytes } = blockOf('pair', pair, 0, [], PADDING);
  const others = overhead.filter(({ offset }) => offset !== car.offset);
  return {
    bytes: count * bytes,
    blocks: Array.from({ length: count }, (_, index) => ({ name: `pair ${index + 1}`, bytes, overhead: others })),
    places: Array.from({ length: count }, (_, block) => ({ block, offset: car.offset, bytes: car.bytes, raw: false })),
  };
}

function placesIn(model: Model, own: Recipe, inner: Recipe | undefined, count: number): SlotPlace[] {
  const [ownShape, holder] = [shapeOf(model, own), inner ?? own];
  const shape = shapeOf(model, holder);
  const block = Number(inner !== undefined);
  if (own.slots === undefined) {
    const bytes = (elementCount(shape, holder) * shape.elementBits) / 8 / count;
    const raw = !shape.elementsAreValues;
    const rawType = raw ? (shape.block.elements?.number ?? `${shape.name} element`) : undefined;
    return Array.from({ length: count }, (_, i) => ({
      block,
      offset: shape.headBytes + i * bytes,
      bytes,
      raw,
      rawType,
    }));
  }
  const { wordBytes } = model;
  return own.slots.map(({ index, rawBits, rawType }) =>
    rawBits === undefined
      ? { block: 0, offset: ownShape.headBytes + index * wordBytes, bytes: wordBytes, raw: false }
      : {
          block,
          offset: shape.headBytes + index * wordBytes,
          bytes: Math.max(wordBytes, rawBits / 8),
          raw: true,
          rawType,
        },
  );
}

export function layoutOfType(model: Model, definition: TypeDefinition): TypeLayout {
  const { kind, slots } = definition;
  const own =
    kind === 'list'
      ? undefined
      : recipeOf(
          model,
          instanceOf(
            model,
            definition,
            slots.map(() => 0),
          ),
        );
  if (own === undefined) return listLayout(model, slots.length);
  const elements: readonly Fill[] = Array.isArray(own.elements) ? own.elements : [];
  const innerAt = elements.findIndex(isRecipe);
  const inner = innerAt < 0 ? undefined : (elements[innerAt] as Recipe);
  const places = placesIn(model, own, inner, slots.length);
  const within = (block: number): Span[] => places.filter((place) => place.block === block);
  const shape = shapeOf(model, own);
  const ownBlock = (used: readonly Span[]): BlockLayout =>
    blockOf(shape.name, shape, elementCount(shape, own), used, { name: "the runtime's own", role: 'header' });
  if (inner === undefined) return { bytes: bytesOf(model, own), blocks: [ownBlock(places)], places };

  const innerShape = shapeOf(model, inner);
  const name = innerShape.elementsAreValues ? 'slot vector' : 'raw vector';
  const link: Overhead = {
    name,
    role: 'descriptor',
    offset: shape.headBytes + innerAt * model.wordBytes,
    bytes: model.wordBytes,
  };
  const first = ownBlock([...within(0), link].sort((a, b) => a.offset - b.offset));
  const second = blockOf(name, innerShape, elementCount(innerShape, inner), within(1), PADDING);
  const overhead = [...first.overhead, link].sort((a, b) => a.offset - b.offset);
  return { bytes: first.bytes + second.bytes, blocks: [{ ...first, overhead }, second], places };
}
