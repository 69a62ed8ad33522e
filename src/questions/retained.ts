/** `--retained`: who holds the memory, by the dominator tree. */
import type { Amount } from '../census/census.js';
import { addTo } from '../census/census.js';
import type { Chapter } from '../document/sections.js';
import { chapters, figure } from '../document/sections.js';
import { findLive } from '../graph/liveness.js';
import { slotsTo } from '../graph/paths.js';
import type { Holding, Retention } from '../graph/retained.js';
import { findRetention, NO_KIND } from '../graph/retained.js';
import { propertiesOf } from '../model/hints.js';
import { LazyList } from '../report/common.js';
import { type Crowd, crowdRemark, largestCrowd } from '../report/crowds.js';
import type { Held, Holder, Retained, SharedGroup } from '../report/holders.js';
import { holderName, holderNamer, ownersNamer, ownersRemark, rootName, totalsAmong } from '../report/holders.js';
import type { SnapshotHeading } from '../report/snapshot.js';
import { mention, snapshotHeading, totalOf } from '../report/snapshot.js';
import { grouped, percent, plural } from '../support/english.js';
import type { Showing } from './question.js';
import { question, RETENTION } from './question.js';
import { AMOUNT, share, unreached } from './shared/tables.js';
export interface RetainedReport extends SnapshotHeading, Retained {
  readonly crowd?: Crowd;
  readonly [RETENTION]?: Retention;
}

const LISTED_HOLDERS = 1000;
/** The parts of any smaller holder are not listed. */
const OPENED_HOLDERS = 20;
const LEAST_SHARE_LISTED = 1 / 100;
const LEAST_SHARE_OWNED = 1 / 20;
const SHOWN = { holders: 12, opened: 3, insideRows: 10, kinds: 3 };
const MAPS = ['html', 'heapsnapshot'];

/** Like holdings that are each too small to list may together be most of their holder. */
function withSmallMerged(holdings: readonly Holding[], least: number): Holding[] {
  const byKey = new Map<number, Holding[]>();
  for (const holding of holdings) {
    const key = holding.retained.bytes < least ? holding.branch.kind : -1 - holding.branch.id;
    if (byKey.get(key)?.push(holding) === undefined) byKey.set(key, [holding]);
  }
  return Array.from(byKey.values(), (alike) => ({
    branch: { ...alike[0].branch, ...totalOf(alike.map(({ branch }) => branch)) },
    retained: totalOf(alike.map(({ retained }) => retained)),
    children: alike.flatMap(({ children }) => children),
  })).sort((a, b) => b.retained.bytes - a.retained.bytes);
}

function childrenOf(retention: Retention, { children }: Holding, least: number): Held[] {
  if (least === Number.POSITIVE_INFINITY) return [];
  const shown = withSmallMerged(children, least).filter((child) => child.retained.bytes >= least);
  const slots = slotsTo(
    retention.live,
    shown.map(({ branch: { example } }) => [retention.dominators[example], example]),
  );
  return shown.map((child) => heldOf(retention, child, least, slots.get(child.branch.example)));
}

function heldOf(retention: Retention, holding: Holding, least: number, through?: string): Held {
  const { index, snapshot } = retention.live.graph;
  const { branch, retained } = holding;
  return {
    ...mention(snapshot, index.objectOf(branch.example)),
    kind: index.kindNames()[branch.kind],
    count: branch.count,
    through,
    retainedBytes: retained.bytes,
    retainedCount: retained.count,
    children: childrenOf(retention, holding, least),
  };
}

function leastListed({ retained }: Holding, rank: number): number {
  return rank < OPENED_HOLDERS ? retained.bytes * LEAST_SHARE_LISTED : Number.POSITIVE_INFINITY;
}

function madeOf({ live: { graph } }: Retention, holding: Holding): Holder['madeOf'] {
  const amounts = new Map<string, Amount>();
  for (const waiting = [holding]; waiting.length > 0; ) {
    const { branch, children } = waiting.pop() as Holding;
    if (branch.kind !== NO_KIND) addTo(amounts, graph.index.kindNames()[branch.kind], branch.count, branch.bytes);
    for (const child of children) waiting.push(child);
  }
  return Array.from(amounts, ([name, amount]) => ({ name, ...amount })).sort((a, b) => b.bytes - a.bytes);
}

/** Whether the parts that hold most of a symbol's bytes lead down to its property list. */
function isInProperties({ live: { graph }, dominators }: Retention, { branch, children, retained }: Holding): boolean {
  const list = propertiesOf(graph.index.objectOf(branch.example));
  if (list === undefined || !(2 * children[0]?.retained.bytes > retained.bytes)) return false;
  const [node, part] = [graph.index.nodeOf(list.reference), children[0].branch.example];
  return node === part || dominators[node] === part;
}

/** A root may happen to be nearest to bits of the runtime too, whose many owners would hide those of the rest. */
function bulkOf({ children, retained }: Holding): Map<number, Amount> {
  const byKind = new Map<number, Amount>();
  for (const child of children) addTo(byKind, child.branch.kind, child.retained.count, child.retained.bytes);
  const ranked = [...byKind].sort(([, a], [, b]) => b.bytes - a.bytes);
  return new Map(ranked.filter(([, { bytes }], rank) => rank === 0 || bytes >= retained.bytes * LEAST_SHARE_OWNED));
}

function retainedOf(retention: Retention): Retained {
  const { live, holders, holderCount, groups } = retention;
  const alive = totalsAmong(live, true);
  const nameOf = holderNamer(retention);
  // A table leaves out those that are in a group, so they must not keep the others from being opened.
  const ungrouped = holders.filter(({ branch }) => branch.parent === undefined).slice(0, OPENED_HOLDERS);
  const ownersOf = ownersNamer(live, retention.room);
  const { count, bytes } = totalsAmong(live, false);
  const { index } = live.graph;
  const { unlistedBytes = 0 } = live.graph.snapshot;
  return {
    retained: new LazyList(holders.length, (rank) => {
      const holding = holders[rank];
      const held = heldOf(retention, holding, leastListed(holding, ungrouped.includes(holding) ? 0 : rank));
      const { example } = holding.branch;
      const name = nameOf(example);
      return {
        ...held,
        ...name,
        ...(name.shared && rank < LISTED_HOLDERS && ownersOf(Int32Array.of(example), rank + 1)),
        inProperties: isInProperties(retention, holding) || undefined,
        madeOf: madeOf(retention, holding),
      };
    }),
    others: {
      count: holderCount - holders.length,
      bytes: alive.bytes - totalOf(holders.map(({ retained }) => retained)).bytes,
    },
    shared: new LazyList(groups.length, (rank) => {
      const group = groups[rank];
      const kinds = bulkOf(group);
      return {
        holder: rootName(live, group.branch.example),
        shared: true,
        ...ownersOf(
          retention.membersOf(rank).filter((node) => kinds.has(index.kindOf[node])),
          rank,
        ),
        ownedBytes: totalOf([...kinds.values()]).bytes,
        retainedBytes: group.retained.bytes,
        retainedCount: group.retained.count,
        madeOf: madeOf(retention, group),
        children: childrenOf(retention, group, leastListed(group, rank)),
      };
    }),
    packagesHold: true,
    live: alive,
    unreachable: { count: unlistedBytes === 0 ? count : undefined, bytes: bytes + unlistedBytes },
  };
}

/** The largest holders, with the shared ones in their groups. */
function largestOf(report: RetainedReport, most: number): (Holder | SharedGroup)[] {
  const { retained, shared, others } = report;
  const groups = shared.take(most);
  const { holders } = report[RETENTION] as Retention;
  const single: Holder[] = [];
  for (let rank = 0; rank < retained.length && single.length < most; rank++)
    if (holders[rank].branch.parent === undefined) single.push(retained.at(rank));
  // A smaller group might rank below holders that are not listed.
  const least = others.count === 0 || single.length === most ? 0 : (holders.at(-1)?.retained.bytes ?? 0);
  return [...single, ...groups.filter(({ retainedBytes }) => retainedBytes >= least)]
    .sort((a, b) => b.retainedBytes - a.retainedBytes)
    .slice(0, most);
}

/** The largest parts, each under what holds it. */
function insideRows(holder: Holder | SharedGroup, most: number): string[][] {
  const flat = (held: Held, depth: number): { held: Held; depth: number }[] => [
    { held, depth },
    ...held.children.flatMap((child) => flat(child, depth + 1)),
  ];
  const parts = ('reference' in holder ? [holder] : holder.children).flatMap((held) => flat(held, 0));
  const kept = new Set(parts.toSorted((a, b) => b.held.retainedBytes - a.held.retainedBytes).slice(0, most));
  return parts
    .filter((part) => kept.has(part))
    .map(({ held: { count, kind, summary, through, retainedBytes, reference }, depth }) => [
      grouped(retainedBytes),
      reference,
      ' '.repeat(depth) + (count > 1 ? `${grouped(count)} × ${kind}` : through ? `${through}: ${summary}` : summary),
    ]);
}

function chaptersOf(report: RetainedReport, { title, all, rows }: Showing): Chapter[] {
  const { live, unreachable } = report;
  const shown = largestOf(report, rows ?? (all ? Number.POSITIVE_INFINITY : SHOWN.holders));
  const restBytes = shown.reduce((bytes, { retainedBytes }) => bytes - retainedBytes, live.bytes);
  const garbage = unreachable.count === undefined ? '' : ` in ${plural(unreachable.count, 'object')}`;
  const madeOf = ({ madeOf: parts, retainedBytes }: Holder | SharedGroup): string =>
    parts
      .slice(0, SHOWN.kinds)
      .filter(({ bytes }) => bytes >= retainedBytes / 100)
      .map(({ name, bytes }) => `${percent(bytes, retainedBytes)} ${name}`)
      .join(', ');
  const subjectOf = (holder: Holder | SharedGroup): string | undefined =>
    'ownedBytes' in holder && holder.ownedBytes < holder.retainedBytes
      ? `${grouped(holder.ownedBytes)} of these bytes`
      : undefined;
  const inside = (holder: Holder | SharedGroup): Chapter => ({
    title: `inside ${holderName(holder)}`,
    columns: [figure('retained'), { title: 'one of them', optional: true }, { title: 'objects', least: 16 }],
    rows: insideRows(holder, all ? Number.POSITIVE_INFINITY : SHOWN.insideRows),
    remarks: holder.owners && ownersRemark({ ...holder, owners: holder.owners }, all, subjectOf(holder)),
  });
  return [
    {
      title: `${title}: ${plural(live.bytes, 'byte')} are alive, in ${plural(live.count, 'object')}`,
      columns: [
        figure('retained'),
        AMOUNT[2],
        { title: 'holder', least: 28, holds: 'name' },
        { title: 'made of', least: 26, optional: true, holds: 'list' },
      ],
      rows: [
        ...shown.map((each) => [
          grouped(each.retainedBytes),
          share(each.retainedBytes, live.bytes),
          holderName(each) + ('inProperties' in each && each.inProperties ? "'s property list" : ''),
          madeOf(each),
        ]),
        ...(restBytes === 0 ? [] : [[grouped(restBytes), share(restBytes, live.bytes), '… smaller holders', '']]),
      ],
      remarks: [
        ...crowdRemark(report.crowd),
        unreachable.bytes === 0
          ? 'Nothing is unreachable.'
          : `${unreached(report)}: ${plural(unreachable.bytes, 'byte')}${garbage}.`,
      ],
    },
    ...shown.slice(0, all ? SHOWN.holders : SHOWN.opened).map(inside),
  ];
}

export const retained = question({
  option: { name: 'retained', kind: 'switch', help: 'say who holds the memory' },
  takes: ['largest'],
  draws: MAPS,
  answer({ snapshot, availableBytes, largest, all, format = 'json' }): RetainedReport {
    const isMap = MAPS.includes(format);
    const wanted = largest ?? (all && !isMap ? Number.POSITIVE_INFINITY : LISTED_HOLDERS);
    // A table adds shared holders up before it ranks them, so it needs more of them than it has rows.
    const listed = isMap || format === 'json' ? wanted : Math.max(wanted, LISTED_HOLDERS);
    const live = findLive(snapshot, availableBytes);
    // The page needs the order too, and the tree takes over the memory of the one that it is given.
    const order = format === 'html' ? new Int32Array(live.order.buffer.slice(0), 0, live.order.length) : live.order;
    const retention = { ...findRetention(live, listed), live: { ...live, order } };
    const found = retainedOf(retention);
    // The largest shared group is a row of the table too.
    const crowd = largestCrowd(live, found.live.bytes, retention.eachHolder, retention.groups[0]?.retained.bytes);
    return { ...snapshotHeading(snapshot), ...found, crowd, [RETENTION]: retention };
  },
  document: (report, showing) => chapters(chaptersOf(report, showing)),
  budget: ({ live }) => ({ bytes: live.bytes, what: 'the heap holds' }),
});
