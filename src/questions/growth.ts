/** `--against`: what grew and shrank between two heaps. */

import { type Amount, addTo, takeCensus } from '../census/census.js';
import { qualifierAmong } from '../census/namesakes.js';
import type { Chapter } from '../document/sections.js';
import { chapters, figure } from '../document/sections.js';
import { findLive } from '../graph/liveness.js';
import { rootFinder } from '../graph/paths.js';
import { findRetention, isNamed, MOST_GROUPS, type Retention } from '../graph/retained.js';
import { FORMAT, type Heading, headingOf, titleOf } from '../report/common.js';
import { type Holder, holderName, holderNamer, type SharedGroup, totalsAmong } from '../report/holders.js';
import type { SnapshotHeading, Totals } from '../report/snapshot.js';
import { snapshotHeading, totalOf } from '../report/snapshot.js';
import type { Snapshot } from '../snapshot/snapshot.js';
import { grouped, plural } from '../support/english.js';
import { LayoutError } from '../support/errors.js';
import { splitJsonDocuments } from '../support/json-documents.js';
import { censusReport } from './census.js';
import type { Showing } from './question.js';
import { question } from './question.js';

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
  /** A saved document may lack the holders of up to so many bytes. */
  readonly leastListed?: number;
  /** As in the first release's documents, a class's bytes leave its slot vectors out. */
  readonly lacksSlotVectors?: boolean;
  /** False for a document of a release that charged no symbol to its package. */
  readonly packagesHold?: boolean;
}

export interface Change extends Amount {
  readonly kind: 'type' | 'struct';
  readonly name: string;
  readonly package?: string;
  /** With its package, if either heap has a namesake in another. */
  readonly qualifiedName?: string;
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

/** One entry of a saved document: an object with a name of its own, or the shared objects that one root is nearest to. */
interface Part {
  readonly name: string;
  bytes: number;
}

/** Many parts may have one name, as the objects of a static space do. */
function sumsOver(least: number, parts: Iterable<Part>): Map<string, number> {
  const sums = new Map<string, number>();
  for (const { name, bytes } of parts) if (bytes > least) sums.set(name, (sums.get(name) ?? 0) + bytes);
  return sums;
}

/** To compare like with like, a holder of several parts counts only those that a saved document is sure to list. */
function bytesByHolder(retention: Retention, leastListed = 0): Map<string, number> {
  const rootOf = rootFinder(retention.live);
  const nameOf = holderNamer(retention, rootOf);
  const parts = new Map<number, Part>();
  retention.eachHolder((node, bytes) => {
    const key = isNamed(retention.live, node) ? node : -1 - rootOf(node);
    const part = parts.get(key) ?? { name: holderName(nameOf(node)), bytes: 0 };
    part.bytes += bytes;
    parts.set(key, part);
  });
  const sums = sumsOver(leastListed, parts.values());
  const counts = new Map<string, Amount>();
  for (const { name, bytes } of parts.values()) if (!sums.has(name)) addTo(counts, name, 1, bytes);
  for (const [name, { count, bytes }] of counts) if (count === 1) sums.set(name, bytes);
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

function savedHolders(
  retained: readonly Holder[],
  groups: readonly SharedGroup[],
  listsAll: boolean,
): Pick<HeapFigures, 'holders' | 'leastListed'> {
  const hasAllGroups = groups.length < MOST_GROUPS;
  const names = new Set(groups.map(({ holder }) => holder));
  // A shared object that is in no group is a root's own, and goes by that root's name.
  const isInGroup = ({ holder, shared }: Holder): boolean => shared === true && (names.has(holder) || !hasAllGroups);
  const parts = [
    ...retained.filter((each) => !isInGroup(each)).map((each) => ({ name: each.holder, bytes: each.retainedBytes })),
    ...(listsAll ? retained.filter(isInGroup) : groups).map((each) => ({
      name: holderName(each),
      bytes: each.retainedBytes,
    })),
  ];
  const cut = listsAll ? [] : hasAllGroups ? [retained] : [retained, groups];
  const leastListed = Math.max(0, ...cut.map((list) => list.at(-1)?.retainedBytes ?? 0));
  return { holders: sumsOver(leastListed, parts), leastListed };
}

/** From what `inspect --json` or `inspect --retained --json` printed. */
function savedFigures(text: string, name: string): HeapFigures {
  const documents = splitJsonDocuments(text, name);
  const {
    format,
    source,
    scheme,
    bits,
    architecture,
    live,
    retained,
    shared = [],
    others,
    damage,
    packagesHold,
  } = Object(documents[0]);
  if (typeof format === 'number' && format > FORMAT)
    throw new LayoutError(`${name} has format ${format}, which needs a newer layout`);
  const totals = live ?? documents[0];
  if (documents.length !== 1 || typeof scheme !== 'string' || !areTotals(totals))
    throw new LayoutError(`${name} is no saved census. Save one with: layout inspect CORE --retained -o ${name}`);
  if (damage !== undefined) throw new LayoutError(`${name} is the census of a damaged file, so it counts too little`);
  const figures = {
    name,
    scheme,
    bits,
    architecture,
    totals,
    isLiveOnly: live !== undefined,
    lacksSlotVectors: source === undefined,
  };
  const isHolder = (entry: unknown): boolean =>
    typeof Object(entry).holder === 'string' && Number.isFinite(Object(entry).retainedBytes);
  if (![retained, shared].every((list) => Array.isArray(list) && list.every(isHolder))) return figures;
  return { ...figures, packagesHold: packagesHold === true, ...savedHolders(retained, shared, others?.count === 0) };
}

function changesIn({ totals: before, lacksSlotVectors }: HeapFigures, after: HeapFigures['totals']): Change[] {
  const changes = new Map<string, { -readonly [Key in keyof Change]: Change[Key] }>();
  const qualified = qualifierAmong([...before.structs, ...after.structs]);
  for (const [sign, { types, structs }] of [[-1, before] as const, [1, after] as const]) {
    const entries: Change[] = [
      ...types.map(({ type, count, bytes }) => ({ kind: 'type' as const, name: type, count, bytes })),
      ...structs.map(({ name, package: home, count, bytes, slotVectorBytes = 0 }) => ({
        kind: 'struct' as const,
        name,
        package: home,
        qualifiedName: [qualified({ name, package: home })].find((each) => each !== name),
        count,
        bytes: lacksSlotVectors ? bytes - slotVectorBytes : bytes,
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

function checkComparable(before: HeapFigures, heading: Heading): void {
  if (before.scheme.replace(/@.*/, '') !== heading.scheme.replace(/@.*/, '') || before.bits !== heading.bits)
    throw new LayoutError(`${before.name} is of ${titleOf(before)}, and this heap is of ${titleOf(heading)}`);
}

function growthReport(heading: SnapshotHeading, before: HeapFigures, after: HeapFigures): GrowthReport {
  const [old, now] = [before, after].map(({ totals: { count, bytes } }) => ({ count, bytes }));
  const { holders, leastListed = 0 } = before;
  const names = new Set([...(holders?.keys() ?? []), ...(after.holders?.keys() ?? [])]);
  const holderChanges = [...names]
    .filter((name) => holders?.has(name) || (after.holders?.get(name) ?? 0) > leastListed)
    .map((name) => ({ name, bytes: (after.holders?.get(name) ?? 0) - (holders?.get(name) ?? 0) }))
    .filter(({ bytes }) => bytes !== 0)
    .sort((a, b) => b.bytes - a.bytes);
  const shared = holderChanges.filter(({ name }) => name.startsWith(holderName({ holder: '', shared: true })));
  const notes = [
    shared[0]?.bytes > 0 &&
      shared[shared.length - 1].bytes < 0 &&
      'What is shared goes by the nearest variable, which may be another in each heap. ' +
        `In all it has changed by ${signed(shared.reduce((sum, { bytes }) => sum + bytes, 0))} bytes.`,
    holders === undefined && `${before.name} names no holders. To compare those too, save it with --retained.`,
    leastListed > 0 &&
      `${before.name} lists nothing of ${grouped(leastListed)} bytes or less. So a new holder may have grown by that much ` +
        'less, and one that has many objects, such as a space, is compared by its larger ones.',
  ].filter((note) => note !== false);
  return {
    ...heading,
    against: before.name,
    count: now.count - old.count,
    bytes: now.bytes - old.bytes,
    before: old,
    after: now,
    changes: changesIn(before, after.totals),
    holderChanges: holders && holderChanges,
    notes: notes.length === 0 ? undefined : notes,
  };
}

/** Without `before` it is the earlier heap. With it, the figures are of the kind that can be compared with those. */
function figuresOf(snapshot: Snapshot, name: string, availableBytes?: number, before?: HeapFigures): HeapFigures {
  const heading = { name, ...headingOf(snapshot.model) };
  if (before?.isLiveOnly === false && snapshot.source === 'core')
    return { ...heading, totals: censusReport(snapshot, takeCensus(snapshot, 0)), isLiveOnly: false };
  const live = findLive(snapshot, availableBytes, before?.packagesHold);
  const holders =
    before !== undefined && before.holders === undefined
      ? undefined
      : bytesByHolder(findRetention(live, 0), before?.leastListed);
  return { ...heading, totals: totalsAmong(live, true), isLiveOnly: true, holders };
}

const SHOWN = { gains: 10, losses: 5 };
/** A change of less than this part of its table's greatest is a trifle. */
const TRIFLE = 1 / 100;

function signed(number: number): string {
  return `${number > 0 ? '+' : ''}${grouped(number)}`;
}

function chaptersOf(report: GrowthReport, { title, all, rows }: Showing): Chapter[] {
  const table = (title: string, changes: readonly { name: string; bytes: number; count?: number }[]): Chapter[] => {
    const greatest = Math.max(changes[0]?.bytes ?? 0, -(changes.at(-1)?.bytes ?? 0));
    const notable = changes.filter(({ bytes }) => all || rows !== undefined || Math.abs(bytes) >= greatest * TRIFLE);
    const [gains, losses] = [notable.filter(({ bytes }) => bytes >= 0), notable.filter(({ bytes }) => bytes < 0)];
    const most = (usual: number): number => rows ?? (all ? changes.length : usual);
    const ends = [gains.slice(0, most(SHOWN.gains)), losses.reverse().slice(0, most(SHOWN.losses)).reverse()];
    const [first, last] = ends.map((end) =>
      end.map(({ name, bytes, count }) => [signed(bytes), ...(count === undefined ? [] : [signed(count)]), name]),
    );
    const columns = [
      figure('bytes'),
      ...(changes[0]?.count === undefined ? [] : [figure('count')]),
      { title, least: 16, holds: 'name' as const },
    ];
    const hidden = changes.slice(first.length, changes.length - last.length);
    const rest = totalOf(hidden.map(({ bytes, count = 0 }) => ({ bytes, count })));
    const sums = [rest.bytes, rest.count].slice(0, columns.length - 1).map(signed);
    const gap = hidden.length === 0 ? [] : [[...sums, `… ${grouped(hidden.length)} more (--largest N lists them)`]];
    return changes.length === 0 ? [] : [{ title: `by ${title}`, columns, rows: [...first, ...gap, ...last] }];
  };
  const { before, after, changes, holderChanges = [] } = report;
  const structs = changes.filter(({ kind }) => kind === 'struct');
  return [
    {
      title: `${title}: ${signed(report.bytes)} bytes and ${signed(report.count)} objects since ${report.against}`,
      remarks: [`It had ${plural(before.bytes, 'byte')}, and has ${grouped(after.bytes)}.`, ...(report.notes ?? [])],
    },
    ...table('holder', holderChanges),
    ...table(
      'struct',
      structs.map((each) => ({ ...each, name: each.qualifiedName ?? each.name })),
    ),
    ...table(
      'type',
      changes.filter(({ kind }) => kind === 'type'),
    ),
  ];
}

export const growth = question({
  option: {
    name: 'against',
    kind: 'text',
    value: 'old',
    help: 'say what grew since an earlier core or dump, or its saved JSON',
  },
  // A comparison has the holders in any case.
  takes: ['retained', 'largest'],
  async prepare(path, sources) {
    if (!(await sources.isHeap(path))) return savedFigures(sources.readText(path), path);
    // The copy reads whatever the figures had put off reading, while the file is still open.
    return sources.withHeap(path, (snapshot, room) => structuredClone(figuresOf(snapshot, path, room)));
  },
  answer({ snapshot, availableBytes }, before: HeapFigures) {
    checkComparable(before, headingOf(snapshot.model));
    const after = figuresOf(snapshot, 'this heap', availableBytes, before);
    return growthReport(snapshotHeading(snapshot), before, after);
  },
  document: (report, showing) => chapters(chaptersOf(report, showing)),
  budget: ({ bytes }) => ({ bytes, what: 'the heap has grown by' }),
});
