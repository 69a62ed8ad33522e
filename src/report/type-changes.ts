/** What has changed in a program's types since `types --json` saved them. */
import { baselineFor, type ChangesReport, members, parseSaved } from './baseline.js';
import { type Heading, isRefusal, type Refusal } from './common.js';
import type { FieldReport, TypeReport, TypesReport } from './types.js';

type SavedType = Pick<TypeReport, 'name' | 'package' | 'bytes' | 'fields'>;
export type SavedTypes = (Heading & { readonly types: readonly SavedType[] }) | Refusal;

export function parseSavedTypes(text: string, source: string): SavedTypes[] {
  const isField = ({ name, offset }: Record<string, unknown>): boolean =>
    typeof name === 'string' && typeof offset === 'number';
  const isType = ({ name, bytes, fields }: Record<string, unknown>): boolean =>
    typeof name === 'string' &&
    typeof bytes === 'number' &&
    Array.isArray(fields) &&
    fields.map(members).every(isField);
  return parseSaved(text, source, ({ types }) =>
    Array.isArray(types) && types.map(members).every(isType)
      ? undefined
      : 'has no "types" with "fields": save it with types',
  );
}

/** Namesakes are told apart by their order. */
function keyed<Item>(items: readonly Item[], nameOf: (item: Item) => string): Map<string, Item> {
  const byKey = new Map<string, Item>();
  const counts = new Map<string, number>();
  for (const item of items) {
    const name = nameOf(item);
    const count = (counts.get(name) ?? 0) + 1;
    counts.set(name, count);
    byKey.set(count === 1 ? name : `${name} (${count})`, item);
  }
  return byKey;
}

function placeOf({ raw, offset, block }: FieldReport): string {
  return `${raw ? 'raw' : 'tagged'} at ${offset}${block ? ` of block ${block + 1}` : ''}`;
}

function* changesIn(name: string, before: SavedType, now: SavedType): Generator<string> {
  if (before.bytes !== now.bytes) yield `${name} was ${before.bytes} bytes and is ${now.bytes}`;
  const [old, current] = [before, now].map(({ fields }) => keyed(fields, (field) => field.name));
  for (const [key, field] of current) {
    const was = old.get(key);
    if (was === undefined) yield `${name} has a new slot ${key}, ${placeOf(field)}`;
    else if (placeOf(was) !== placeOf(field))
      yield `${name}'s slot ${key} was ${placeOf(was)} and is ${placeOf(field)}`;
    else if (was.rawType && field.rawType && was.rawType !== field.rawType)
      yield `${name}'s slot ${key} was a raw ${was.rawType} and is a raw ${field.rawType}`;
  }
  for (const key of old.keys()) if (!current.has(key)) yield `${name} has lost its slot ${key}`;
}

/** A sentence for each difference. A type's file, line and declarations may change, if its words mean the same. */
export function typeChanges(before: readonly SavedType[], now: readonly SavedType[]): string[] {
  const homes = new Map<string, Set<string | undefined>>();
  for (const type of [...before, ...now]) homes.set(type.name, (homes.get(type.name) ?? new Set()).add(type.package));
  const nameOf = (type: SavedType): string =>
    homes.get(type.name)?.size === 1 || type.package === undefined ? type.name : `${type.package}:${type.name}`;
  const [old, current] = [keyed(before, nameOf), keyed(now, nameOf)];
  return [
    ...[...current].flatMap(([name, type]) => {
      const was = old.get(name);
      return was === undefined ? `${name} is new, and takes ${type.bytes} bytes` : [...changesIn(name, was, type)];
    }),
    ...[...old.keys()].filter((name) => !current.has(name)).map((name) => `${name} is gone`),
  ];
}

export function typeChangesSince(saved: readonly SavedTypes[], now: TypesReport, source: string): ChangesReport {
  const { format, scheme, bits, architecture } = now;
  const before = baselineFor(saved, now, source);
  const changes = typeChanges(isRefusal(before) ? [] : before.types, now.types);
  return { format, scheme, bits, ...(architecture && { architecture }), changed: changes.length > 0, changes };
}
