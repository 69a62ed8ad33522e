/** What would make a type cheaper. Each piece is found by laying the changed type out, so it is never a rule of thumb. */
import { boxBytes, type TypeLayout } from '../encode/type-layout.js';
import type { SlotDefinition, TypeDefinition } from '../model/definitions.js';
import type { Model } from '../model/model.js';
import { type Kind, ofKinds, zeroOf } from '../model/type-sets.js';
import { plural } from '../support/english.js';

export interface Advice {
  readonly kind: 'padding' | 'box';
  /** For a box: the slot that needs it. */
  readonly field?: string;
  /** What each instance would save, or for padding, what one more slot could use. */
  readonly bytes: number;
  readonly text: string;
}

type LayOut = (definition: TypeDefinition) => TypeLayout;

/** The numbers that a slot may hold unboxed, each with the type that says so. The widest come first. */
const UNBOXED = (
  [
    ['complex double', '(COMPLEX DOUBLE-FLOAT)'],
    ['complex single', '(COMPLEX SINGLE-FLOAT)'],
    ['double', 'DOUBLE-FLOAT'],
    ['single', 'SINGLE-FLOAT'],
  ] as const
).map(([kind, spelling]) => ({ kind, spelling, type: ofKinds(kind) }));
/** A type with nothing else is one that means a float, or else a mark that there is none. */
const FLOATS_AND_MARKS: readonly Kind[] = [...UNBOXED.map(({ kind }) => kind), 'double-double', 'null', 'symbol'];
const SPARE: SlotDefinition = { name: 'spare' };

export function paddingAdvice(
  model: Model,
  definition: TypeDefinition,
  { bytes, blocks }: TypeLayout,
  layOut: LayOut,
): Advice[] {
  const { slots, kind } = definition;
  const hasPadding = blocks.some(({ overhead }) => overhead.at(-1)?.role === 'padding');
  if (
    !hasPadding ||
    kind === 'vector' ||
    layOut({ name: definition.name, kind, slots: [...slots, SPARE], assumed: [] }).bytes > bytes
  )
    return [];
  const text = `One more slot would cost nothing: it would take the ${model.wordBytes} bytes of padding.`;
  return [{ kind: 'padding', bytes: model.wordBytes, text }];
}

/** For a slot that is not raw. */
export function boxAdvice(model: Model, definition: TypeDefinition, index: number, layOut: LayOut): Advice | undefined {
  const { slots, kind } = definition;
  const { name, type, declared, heldAs } = slots[index];
  if (type === undefined || type.integers !== undefined) return undefined;
  const unboxed = UNBOXED.find((each) => type.kinds.includes(each.kind));
  if (unboxed === undefined || !type.kinds.every((each) => FLOATS_AND_MARKS.includes(each))) return undefined;
  const asStructure = kind === 'struct' ? definition : ({ ...definition, kind: 'struct' } as const);
  const changed = layOut({ ...asStructure, slots: slots.with(index, { name, type: unboxed.type }) });
  if (!changed.places[index].raw) return undefined;
  const box = boxBytes(model, zeroOf(unboxed.type));
  const before = layOut({ ...asStructure, slots: slots.with(index, { name }) });
  const bytes = box - (changed.bytes - before.bytes);
  if (box === 0 || bytes <= 0) return undefined;
  const where = kind !== 'struct' ? ' in a plain structure' : heldAs === undefined ? '' : ' where it is first defined';
  const text = `${name} is declared ${declared}, and each ${unboxed.spelling} in it needs a box of ${plural(box, 'byte')}. Declared ${unboxed.spelling}${where}, it would be raw and save ${plural(bytes, 'byte')}.`;
  return { kind: 'box', field: name, bytes, text };
}
