/** The documents about who holds the memory. */

import type { Holders, NamedKinds } from '../analysis/holders.js';
import { type Amount, addTo } from '../census/census.js';
import type { LiveGraph } from '../graph/liveness.js';
import type { Node } from '../graph/object-index.js';
import { findPath, rootFinder, slotsTo } from '../graph/paths.js';
import { type Holding, isNamed, NO_KIND, type Retention } from '../graph/retained.js';
import { amountsBy } from '../graph/tally.js';
import { printWord } from '../model/decoder.js';
import type { Shape } from '../model/shape.js';
import type { RootKind } from '../snapshot/snapshot.js';
import { listed } from '../support/english.js';
import { LazyList, type Plain } from './common.js';
import {
  type Mention,
  mention,
  type PathStep,
  pathSteps,
  type SnapshotHeading,
  snapshotHeading,
  type Totals,
  totalOf,
  totalsOf,
} from './snapshot.js';

/** Like objects in like places of the dominator tree. The object's keys are those of the one that retains most. */
export interface Held extends Mention {
  /** The name of their structure, or else their type. */
  readonly kind: string;
  readonly count: number;
  /** The slot that leads to it, if its dominator refers to it directly. */
  readonly through?: string;
  readonly retainedBytes: number;
  readonly retainedCount: number;
  /** Those that retain at least a hundredth of what the holder at the top does, if that is one of the largest. */
  readonly children: readonly Held[];
}

export interface Holder extends Held {
  /** A variable or another root. For a shared object: the nearest of those that reach it. */
  readonly holder: string;
  /** Several roots reach it, so it is charged to none. */
  readonly shared?: true;
  readonly madeOf: readonly (Amount & { readonly name: string })[];
}

/** The shared objects that one root is nearest to, whether or not they are listed singly. */
export interface SharedGroup
  extends Pick<Holder, 'holder' | 'retainedBytes' | 'retainedCount' | 'madeOf' | 'children'> {
  readonly shared: true;
}

/** What `--retained` adds to a document. */
export interface Retained {
  readonly retained: LazyList<Holder>;
  /** How many smaller holders are not listed, and what they retain. */
  readonly others: Amount;
  /** The largest first. */
  readonly shared: LazyList<SharedGroup>;
  readonly live: Totals;
  /** A simulated heap knows the bytes of its garbage, and not how many objects they were. */
  readonly unreachable: { readonly count?: number; readonly bytes: number };
}

export type SimulatedRetained = Partial<Plain<Retained>>;

export interface RetainedReport extends SnapshotHeading, Retained {}

export interface HoldersReport extends SnapshotHeading, Amount {
  /** As it was asked for. `count` and `bytes` are those of its live objects. */
  readonly type: string;
  readonly holders: LazyList<
    Amount & {
      readonly holder: string;
      readonly root: RootKind;
      readonly reference: string;
      readonly path: LazyList<PathStep>;
    }
  >;
  /** The objects in the smaller groups, which are not listed. */
  readonly others: Amount;
  readonly unreachable: Amount;
  readonly notes?: readonly string[];
}

export const LISTED_HOLDERS = 1000;
/** The parts of any smaller holder are not listed. */
const OPENED_HOLDERS = 20;
const NAME_LENGTH = 200;
const LEAST_SHARE_LISTED = 1 / 100;

export function holderName({ holder, shared }: Pick<Holder, 'holder' | 'shared'>): string {
  return shared ? `shared, via ${holder}` : holder;
}

/** The live objects, or the others, by type and by structure. */
export function totalsAmong(live: LiveGraph, areAlive: boolean): Totals {
  const { index, snapshot } = live.graph;
  const amounts = amountsBy(live, index.kindOf, index.kinds.length, areAlive);
  // The runtime's census counts these, though they are no objects of the graph.
  const extras = areAlive ? snapshot.spaces.list.flatMap((space) => space.extras ?? []) : [];
  for (const { block, bytes } of extras) {
    const amount = amounts[(snapshot.model.shape(block) as Shape).index];
    amount.count++;
    amount.bytes += bytes;
  }
  return totalsOf(snapshot, index.kinds, amounts);
}

/** What its owner would call the root of a node that has one. */
export function rootName({ graph, roots }: LiveGraph, node: Node): string {
  const { model, memory, spaces } = graph.snapshot;
  const [{ name, kind, reference }] = roots.get(node) ?? [];
  const isSymbol = graph.index.kinds[graph.index.kindOf[node]].shape.type === 'symbol';
  if (kind === 'symbol' && isSymbol && !name?.startsWith('the symbol '))
    return printWord(model, memory, BigInt(reference), NAME_LENGTH);
  if (name !== undefined) return name.replace(/^the root /, '');
  return kind === 'start function' ? 'the start function' : `the ${spaces.at(model.addressOf(reference))?.name} space`;
}

/** Names the objects at the top of the dominator tree. */
export function holderNamer(
  { live, shared }: Retention,
  rootOf = rootFinder(live),
): (node: Node) => Pick<Holder, 'holder' | 'shared'> {
  return (node) => {
    const root = rootOf(node);
    if (root !== node && isNamed(live, node))
      return {
        holder: mention(live.graph.snapshot, live.graph.index.objectOf(node)).summary.replace(/^fdefn/, 'function'),
      };
    if (root === node && !shared.has(node)) return { holder: rootName(live, node) };
    const variables =
      root === node ? (live.roots.get(node) ?? []).flatMap(({ name }) => name?.replace(/^the root /, '') ?? []) : [];
    return { holder: variables.length > 1 ? listed(variables) : rootName(live, root), shared: true };
  };
}

function childrenOf(retention: Retention, { children }: Holding, least: number): Held[] {
  const shown = children.filter((child) => child.retained.bytes >= least);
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

export function retainedOf(retention: Retention): Retained {
  const { live, holders, holderCount, groups } = retention;
  const alive = totalsAmong(live, true);
  const nameOf = holderNamer(retention);
  const { count, bytes } = totalsAmong(live, false);
  const { unlistedBytes = 0 } = live.graph.snapshot;
  return {
    retained: new LazyList(holders.length, (rank) => {
      const holding = holders[rank];
      const held = heldOf(retention, holding, leastListed(holding, rank));
      return { ...held, ...nameOf(holding.branch.example), madeOf: madeOf(retention, holding) };
    }),
    others: {
      count: holderCount - holders.length,
      bytes: alive.bytes - totalOf(holders.map(({ retained }) => retained)).bytes,
    },
    shared: new LazyList(groups.length, (rank) => {
      const group = groups[rank];
      return {
        holder: rootName(live, group.branch.example),
        shared: true,
        retainedBytes: group.retained.bytes,
        retainedCount: group.retained.count,
        madeOf: madeOf(retention, group),
        children: childrenOf(retention, group, leastListed(group, rank)),
      };
    }),
    live: alive,
    unreachable: { count: unlistedBytes === 0 ? count : undefined, bytes: bytes + unlistedBytes },
  };
}

export function retainedReport(retention: Retention): RetainedReport {
  const retained = retainedOf(retention);
  return { ...snapshotHeading(retention.live.graph.snapshot), ...retained };
}

export function holdersReport(
  live: LiveGraph,
  type: string,
  { groups, unreachable, otherMeanings }: Holders & Pick<NamedKinds, 'otherMeanings'>,
  most: number,
): HoldersReport {
  const { index, snapshot } = live.graph;
  const rootOf = rootFinder(live);
  const notes = [
    groups.length + unreachable.count === 0 && `The heap has no object of a type named ${type}.`,
    otherMeanings.length > 0 && `The name ${type} could also mean ${listed(otherMeanings)}, which this leaves out.`,
  ].filter((note) => note !== false);
  return {
    ...snapshotHeading(snapshot),
    type,
    ...totalOf(groups),
    holders: new LazyList(Math.min(most, groups.length), (rank) => {
      const { count, bytes, example } = groups[rank];
      const root = rootOf(example);
      return {
        count,
        bytes,
        holder: rootName(live, root),
        root: live.roots.get(root)?.[0].kind as RootKind,
        reference: mention(snapshot, index.objectOf(example)).reference,
        path: pathSteps(snapshot, findPath(live, index.referenceOf(example))),
      };
    }),
    others: totalOf(groups.slice(most)),
    unreachable,
    notes: notes.length === 0 ? undefined : notes,
  };
}
