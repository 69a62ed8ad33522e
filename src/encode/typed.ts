/** Applies declared types and the user's definitions to a value, before its scheme sees it. */
import { type Datum, EMPTY, isInteger, list, type Node, TRUE } from '../datum/datum.js';
import { print } from '../datum/printer.js';
import type { SlotDefinition, TypeDefinition } from '../model/definitions.js';
import type { Model } from '../model/model.js';
import { ANYTHING, conform, SOME_OBJECT, type TypeSet, typeSetOf, zeroOf } from '../model/type-sets.js';
import type { Fill, InstanceRequest, TypedArrayRequest, Value } from '../model/value.js';
import { LayoutError } from '../support/errors.js';
import { unknownNameMessage } from '../support/suggest.js';

/** Told of each thing that the input left open. */
export type Assume = (sentence: string) => void;

const SHOWN_LENGTH = 60;

function shown(model: Model, value: Value): string {
  const isDatum = isInteger(value) || !['request', 'recipe', 'interned', 'word', 'held'].includes(value.kind);
  return isDatum ? print(value as Datum, model.scheme.dialect, { maxLength: SHOWN_LENGTH }) : 'this object';
}

function conformed(model: Model, item: Fill, type: TypeSet | undefined, place: () => string): Fill {
  const value = item === 'uninitialised' || type === undefined ? item : conform(item, type);
  if (value === undefined) throw new LayoutError(`${place()} cannot hold ${shown(model, item as Value)}`);
  return value;
}

function typedArray(model: Model, array: TypedArrayRequest): TypedArrayRequest {
  const unknown = (part: Datum): never => {
    throw new LayoutError(
      `unknown element type ${shown(model, part)}: write one such as double-float, base-char or '(unsigned-byte 8)'`,
    );
  };
  const holds = typeSetOf(array.elementType, { model, define: model.definitions?.define, unknown });
  const held = (item: Fill): Fill =>
    conformed(model, item, holds, () => `an array of ${shown(model, array.elementType)}`);
  return { ...array, holds, fill: held(array.fill), items: array.items.map(held) as Value[] };
}

/** An instance with a value for each slot. A slot with none has its initial value, or its type's zero. */
export function instanceOf(model: Model, definition: TypeDefinition, given: readonly (Fill | undefined)[] = []): Value {
  const { kind, slots, name, tag = name, elementType = TRUE } = definition;
  const items = slots.map((slot, index): Fill => {
    const { type = ANYTHING, declared } = slot;
    const initial = given[index] === undefined ? slot.initial?.() : undefined;
    const item = given[index] ?? (initial === undefined ? undefined : conform(initial, type)) ?? zeroOf(type);
    return conformed(model, item, slot.type, () => `the slot ${slot.name} of ${name}, a ${declared},`);
  });
  const values = items.map((item) => (item === 'uninitialised' ? 0 : item));
  if (kind === 'list') return list(values, EMPTY);
  if (kind === 'vector')
    return { kind: 'request', type: 'typed-array', dimensions: [items.length], elementType, items: values, fill: 0 };
  return { kind: 'request', type: kind, name: tag, fields: slots.map((slot) => slot.name), items, definition };
}

const indexes = new WeakMap<readonly TypeDefinition[], Map<string, TypeDefinition[]>>();

/** By name, with or without a package, in either case, and with or without the brackets of `<point>`. */
function definitionsNamed(types: readonly TypeDefinition[], name: string): TypeDefinition[] {
  let index = indexes.get(types);
  if (index === undefined) {
    index = new Map();
    indexes.set(types, index);
    for (const type of types) {
      const names = [
        type.name,
        type.tag,
        type.name.replace(/^<(.+)>$/, '$1'),
        type.package && `${type.package}:${type.name}`,
      ];
      for (const key of new Set(names.flatMap((each) => each?.toUpperCase() ?? [])))
        index.set(key, [...(index.get(key) ?? []), type]);
    }
  }
  const found = index.get(name.toUpperCase().replace('::', ':')) ?? [];
  const exact = found.filter((type) => type.name === name);
  return exact.length > 0 ? exact : found;
}

function definitionOf(model: Model, { name, fields }: InstanceRequest, assume: Assume): TypeDefinition | undefined {
  if (model.definitions === undefined) return undefined;
  const { types } = model.definitions;
  const found = definitionsNamed(types, name);
  if (found.length === 0) {
    if (fields.length === 0)
      throw new LayoutError(
        unknownNameMessage(
          'type',
          name,
          types.map((type) => type.name),
        ).replace(/(Choose from: .{300}).*/s, '$1…'),
      );
    assume(`${name} has no definition, so it is taken to have just the slots that are given.`);
    return undefined;
  }
  const chosen = found.find(({ slots }) => fields.every((field) => slotIndex(slots, field) >= 0)) ?? found[0];
  const home = chosen.package ?? chosen.source?.file;
  if (found.length > 1) assume(`${name} has ${found.length} definitions, and the one in ${home} is taken.`);
  for (const sentence of chosen.assumed) assume(`${name}: ${sentence}`);
  return chosen;
}

/** A runtime that keeps no names of fields prints their numbers. */
function slotIndex(slots: readonly SlotDefinition[], field: string): number {
  const exact = slots.findIndex(({ name }) => name === field);
  const index = exact >= 0 ? exact : slots.findIndex(({ name }) => name.toUpperCase() === field.toUpperCase());
  return index < 0 && /^\d+$/.test(field) && Number(field) < slots.length ? Number(field) : index;
}

function declaredSlot(
  model: Model,
  { name, fields, types = [] }: InstanceRequest,
  index: number,
  assume: Assume,
): SlotDefinition {
  const type = types[index];
  if (type === undefined) return { name: fields[index] };
  const define = (head: Datum, args: readonly Datum[]) =>
    shown(model, head) === name ? SOME_OBJECT : model.definitions?.define?.(head, args);
  const unknown = (part: Datum): void =>
    assume(`The type ${shown(model, part)} is unknown, so the slot ${fields[index]} is taken to hold any object.`);
  return { name: fields[index], type: typeSetOf(type, { model, define, unknown }), declared: shown(model, type) };
}

function instance(model: Model, request: InstanceRequest, assume: Assume): Value {
  const { name, fields, items, types, fill } = request;
  const defined = definitionOf(model, request, assume);
  if (defined === undefined) {
    if (types === undefined) return request;
    const slots = fields.map((_, index) => declaredSlot(model, request, index, assume));
    const made = instanceOf(model, { name, kind: request.type, slots, assumed: [] }, items);
    return { ...(made as InstanceRequest), types };
  }
  const slots = [...defined.slots];
  const given = slots.map(({ isReserved }) => (isReserved ? undefined : fill));
  for (const [i, field] of fields.entries()) {
    const index = slotIndex(slots, field);
    if (index < 0)
      throw new LayoutError(
        unknownNameMessage(
          `slot of ${defined.name}`,
          field,
          slots.map((slot) => slot.name),
        ),
      );
    given[index] = items[i];
    // A type that is given replaces the definition's, to show what declaring it would do.
    if (types?.[i] !== undefined)
      slots[index] = { ...declaredSlot(model, request, i, assume), name: slots[index].name };
  }
  const computed = slots.filter(
    (slot, index) => given[index] === undefined && slot.initial && slot.initial() === undefined,
  );
  if (computed.length > 0)
    assume(
      `${defined.name}: what code would put in ${computed.map((slot) => slot.name).join(', ')} is left out, and a zero stands for it.`,
    );
  return instanceOf(model, { ...defined, slots }, given);
}

/** Sharing stays with the node that was read, not with what it becomes. */
function unshared<Shared extends Node>({ shared: _, ...rest }: Shared): Omit<Shared, 'shared'> {
  return rest;
}

/** The value itself, unless it has types to look up. */
export function withTypes(model: Model, value: Value, assume: Assume): Value {
  if (isInteger(value)) return value;
  switch (value.kind) {
    case 'typed-array':
      return typedArray(model, { ...unshared(value), kind: 'request', type: 'typed-array', fill: 0 });
    case 'hash-table':
      return { ...unshared(value), kind: 'request', type: 'hash-table', entries: value.items.length / 2 };
    case 'struct':
      if (value.assumed !== undefined) assume(value.assumed);
      if (model.definitions === undefined || value.assumed !== undefined) return value;
      return instance(model, { ...unshared(value), kind: 'request', type: 'struct' }, assume);
    case 'request':
      if (value.type === 'typed-array') return value.holds === undefined ? typedArray(model, value) : value;
      return 'fields' in value && 'items' in value && value.definition === undefined
        ? instance(model, value, assume)
        : value;
    default:
      return value;
  }
}
