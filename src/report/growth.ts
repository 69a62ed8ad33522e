/** What grew and shrank between two heaps. */
import type { Amount } from '../analysis/census.js';
import type { Retention } from '../analysis/retained.js';
import { grouped } from '../support/english.js';
import { LayoutError } from '../support/errors.js';
import { splitJsonDocuments } from '../support/json-documents.js';
import { FORMAT, type Heading, titleOf } from './common.js';
import { type Holder, holderNamer } from './retained.js';
import type { SnapshotHeading, Totals } from './snapshot.js';

/** What is known of one of the two. */
export interface HeapFigures extends Pick<Heading, 'scheme' | 'bits' | 'architecture'> {
  /** Its file, for messages. */
  readonly name: string;
  readonly totals: Pick<Totals, 'count' | 'bytes' | 'structs'> & {
    readonly types: readonly (Amount & { type: string })[];
  };
  /** Whether garbage is left out of the totals. */
  readonly isLiveOnly: boolean;
  /** Retained bytes, by holder. */
  readonly holders?: ReadonlyMap<string, number>;
  /** A saved document lists no holder that is smaller. */
  readonly leastListed?: number;
}

export interface Change extends Amount {
  readonly kind: 'type' | 'struct';
  readonly name: string;
  readonly package?: string;
}

export interface GrowthReport extends SnapshotHeading, Amount {
  /** The other heap's file. `count` and `bytes` are the change in all. */
  readonly against: string;
  readonly before: Amount;
  readonly after: Amount;
  /** The greatest gain first, and the greatest loss last. */
  readonly changes: readonly Change[];
  readonly holderChanges?: readonly { readonly name: string; readonly bytes: number }[];
  readonly notes?: readonly string[];
}

function keyOf({ holder, shared }: { holder: string; shared?: true }): string {
  return shared ? `shared, via ${holder}` : holder;
}

export function bytesByHolder(retention: Retention): Map<string, number> {
  const [sums, nameOf] = [new Map<string, number>(), holderNamer(retention)];
  retention.eachHolder((node, bytes) => {
    const key = keyOf(nameOf(node));
    sums.set(key, (sums.get(key) ?? 0) + bytes);
  });
  return sums;
}

function isAmount(value: unknown): value is Amount {
  return Number.isFinite(Object(value).count) && Number.isFinite(Object(value).bytes);
}

function areTotals(value: unknown): value is HeapFigures['totals'] {
  const areAll = (list: unknown, key: string): boolean =>
    Array.isArray(list) && list.every((entry) => isAmount(entry) && typeof Object(entry)[key] === 'string');
  return isAmount(value) && areAll(Object(value).types, 'type') && areAll(Object(value).structs, 'name');
}

/** From what `inspect --json` or `inspect --retained --json` printed. */
export function savedFigures(text: string, name: string): HeapFigures {
  const documents = splitJsonDocuments(text, name);
  const { format, scheme, bits, architecture, live, retained, shared = [], others, damage } = Object(documents[0]);
  if (typeof format === 'number' && format > FORMAT)
    throw new LayoutError(`${name} has format ${format}, which needs a newer layout`);
  const totals = live ?? documents[0];
  if (documents.length !== 1 || typeof scheme !== 'string' || !areTotals(totals))
    throw new LayoutError(`${name} is no saved census. Save one with: layout inspect CORE --retained -o ${name}`);
  if (damage !== undefined) throw new LayoutError(`${name} is the census of a damaged file, so it counts too little`);
  const figures = { name, scheme, bits, architecture, totals, isLiveOnly: live !== undefined };
  const isHolder = (entry: unknown): boolean =>
    typeof Object(entry).holder === 'string' && Number.isFinite(Object(entry).retainedBytes);
  if (![retained, shared].every((list) => Array.isArray(list) && list.every(isHolder))) return figures;
  const holders = new Map<string, number>();
  for (const entry of [...retained.filter((each: Holder) => !each.shared), ...shared])
    holders.set(keyOf(entry), (holders.get(keyOf(entry)) ?? 0) + entry.retainedBytes);
  const least = Math.max(retained.at(-1)?.retainedBytes ?? 0, shared.at(-1)?.retainedBytes ?? 0);
  return { ...figures, holders, leastListed: others?.count === 0 ? 0 : least };
}

function changesIn(before: HeapFigures['totals'], after: HeapFigures['totals']): Change[] {
  const changes = new Map<string, { -readonly [Key in keyof Change]: Change[Key] }>();
  for (const [sign, { types, structs }] of [[-1, before] as const, [1, after] as const]) {
    const entries: Change[] = [
      ...types.map(({ type, count, bytes }) => ({ kind: 'type' as const, name: type, count, bytes })),
      ...structs.map(({ name, package: home, count, bytes }) => ({
        kind: 'struct' as const,
        name,
        package: home,
        count,
        bytes,
      })),
    ];
    for (const entry of entries) {
      const key = JSON.stringify([entry.kind, entry.name, entry.package]);
      const change = changes.get(key) ?? { ...entry, count: 0, bytes: 0 };
      change.count += sign * entry.count;
      change.bytes += sign * entry.bytes;
      changes.set(key, change);
    }
  }
  return [...changes.values()]
    .filter(({ count, bytes }) => count !== 0 || bytes !== 0)
    .sort((a, b) => b.bytes - a.bytes);
}

export function checkComparable(before: HeapFigures, heading: Heading): void {
  if (before.scheme.replace(/@.*/, '') !== heading.scheme.replace(/@.*/, '') || before.bits !== heading.bits)
    throw new LayoutError(`${before.name} is of ${titleOf(before)}, and this heap is of ${titleOf(heading)}`);
}

export function growthReport(heading: SnapshotHeading, before: HeapFigures, after: HeapFigures): GrowthReport {
  const [old, now] = [before, after].map(({ totals: { count, bytes } }) => ({ count, bytes }));
  const { holders, leastListed = 0 } = before;
  const names = new Set([...(holders?.keys() ?? []), ...(after.holders?.keys() ?? [])]);
  const holderChanges = [...names]
    .filter((name) => holders?.has(name) || (after.holders?.get(name) ?? 0) > leastListed)
    .map((name) => ({ name, bytes: (after.holders?.get(name) ?? 0) - (holders?.get(name) ?? 0) }))
    .filter(({ bytes }) => bytes !== 0)
    .sort((a, b) => b.bytes - a.bytes);
  const notes = [
    holders === undefined && `${before.name} names no holders. To compare those too, save it with --retained.`,
    leastListed > 0 &&
      `${before.name} lists no holder under ${grouped(leastListed)} bytes, so a new one may have grown by that much less.`,
  ].filter((note) => note !== false);
  return {
    ...heading,
    against: before.name,
    count: now.count - old.count,
    bytes: now.bytes - old.bytes,
    before: old,
    after: now,
    changes: changesIn(before.totals, after.totals),
    holderChanges: holders && holderChanges,
    notes: notes.length === 0 ? undefined : notes,
  };
}
