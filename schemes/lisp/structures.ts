/** Makes the instances of `defstruct` and `defclass`: which slots are raw, and where each goes. */
import { alignUp, type Fill, type InstanceRequest, type Recipe, rawBits, rawWord, recipe } from '../../src/plugin.js';
import type { PlacedSlot } from './instance-format.js';
import type { Instances } from './instances.js';
import { type SlotType, slotTypeFor, widthOf } from './raw-numbers.js';

export interface FilledSlot {
  readonly name: string;
  readonly type: SlotType;
  readonly item: Fill;
}

function rawWords(item: Fill, type: SlotType, bits: number): bigint[] {
  const width = widthOf(type, bits);
  const all = item === 'uninitialised' ? 0n : rawBits(item, width);
  return Array.from({ length: Math.ceil(width / bits) }, (_, i) => BigInt.asUintN(bits, all >> BigInt(i * bits)));
}

/** Slots keep their order. Raw ones lie among the others, or else in a vector that takes the place of the first. */
export function structureOf(instances: Instances, name: string, slots: readonly FilledSlot[]): Recipe {
  const { build, format } = instances;
  const placed: PlacedSlot[] = [];
  const elements: Fill[] = [];
  const apart: bigint[] = [];
  let vectorAt: number | undefined;
  for (const { name: slot, type, item } of slots) {
    const words = type === 'value' ? undefined : rawWords(item, type, build.bits);
    if (words === undefined || format.rawVector === undefined) {
      placed.push({ name: slot, type, index: elements.length });
      elements.push(...(words?.map((word) => (item === 'uninitialised' ? item : rawWord(word))) ?? [item]));
      continue;
    }
    vectorAt ??= elements.push(0) - 1;
    const index = alignUp(apart.length, words.length);
    placed.push({ name: slot, type, index });
    apart.push(...new Array<bigint>(index - apart.length).fill(0n), ...words);
  }
  if (vectorAt !== undefined && format.rawVector !== undefined) {
    const bytes = new Uint8Array(Uint32Array.from(apart, Number).buffer);
    elements[vectorAt] = recipe(format.rawVector.block, { elements: bytes });
  }
  const places = placed.map(({ index, type }) =>
    type === 'value' ? { index } : { index, rawBits: widthOf(type, build.bits), rawType: type },
  );
  return instances.instance(instances.layout(name, placed), elements, places);
}

export function structure(
  instances: Instances,
  request: Pick<InstanceRequest, 'name' | 'fields' | 'items' | 'definition'>,
): Recipe {
  const { build, format } = instances;
  const { name, fields, items, definition } = request;
  const slots = fields.map((field, index): FilledSlot => {
    const slot = definition?.slots[index];
    return { name: field, type: slotTypeFor(build, format.rawTypes, slot?.heldAs ?? slot?.type), item: items[index] };
  });
  return structureOf(instances, name, slots);
}

/** An instance of a class is a small block of fixed size. Its slots are in a vector, and none is raw. */
export function standardObject(instances: Instances, { name, fields, items }: InstanceRequest): Recipe {
  const slots = recipe('simple-vector', { elements: items });
  return instances.instance(instances.classLayout(name, fields), [slots, ...instances.format.afterSlotVector]);
}
