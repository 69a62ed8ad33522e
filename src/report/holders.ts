/** What holders are called, and the keys about them that `inspect`, `gc` and `run` share. */

import type { Amount } from '../census/census.js';
import { isInterned, type LiveGraph } from '../graph/liveness.js';
import type { Node } from '../graph/object-index.js';
import { ownerFinder } from '../graph/owners.js';
import { rootFinder } from '../graph/paths.js';
import { isNamed, type Retention } from '../graph/retained.js';
import { amountsBy } from '../graph/tally.js';
import { printWord } from '../model/decoder.js';
import type { Shape } from '../model/shape.js';
import type { Root } from '../snapshot/snapshot.js';
import { grouped, listed } from '../support/english.js';
import type { LazyList, Plain } from './common.js';
import { type Mention, type Totals, totalsOf } from './snapshot.js';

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

/** What must all let go before some objects are freed: variables, functions, types, packages and other roots. */
export interface Owned {
  /** Those that reach most of the bytes first. */
  readonly owners: readonly string[];
  /** Where some may hold only a part: how many of the first are known to hold all, and whether the others do between them. */
  readonly wholeOwners?: number;
  readonly othersHoldAll?: true;
  /** The last of them, which need not be cleared: each has a weak table whose entries go when the others let go. */
  readonly weakOwners?: readonly string[];
  /** How many there are, if not all are named. */
  readonly ownerCount?: number;
  /** The search gave up, so there may be more than were counted. */
  readonly ownersAreIncomplete?: true;
}

/** Only one that is shared has owners, and only among the first thousand. */
export interface Holder extends Held, Partial<Owned> {
  /** A variable or another root. For a shared object: the nearest of those that reach it. */
  readonly holder: string;
  /** Several roots reach it, so it is charged to none. */
  readonly shared?: true;
  /** It is a symbol, and most of what it retains is on its property list. */
  readonly inProperties?: true;
  readonly madeOf: readonly (Amount & { readonly name: string })[];
}

/** The shared objects that one root is nearest to, whether or not they are listed singly. */
export interface SharedGroup
  extends Pick<Holder, 'holder' | 'retainedBytes' | 'retainedCount' | 'madeOf' | 'children'>,
    Owned {
  readonly shared: true;
  /** The part that `owners` is about: all but its minor kinds. */
  readonly ownedBytes: number;
}

/** What `--retained` adds to a document. */
export interface Retained {
  readonly retained: LazyList<Holder>;
  /** How many smaller holders are not listed, and what they retain. */
  readonly others: Amount;
  /** The largest first. */
  readonly shared: LazyList<SharedGroup>;
  /** A symbol that is a mere name is charged to its package. Earlier releases made it a holder of its own. */
  readonly packagesHold: true;
  readonly live: Totals;
  /** A simulated heap knows the bytes of its garbage, and not how many objects they were. */
  readonly unreachable: { readonly count?: number; readonly bytes: number };
}

export type SimulatedRetained = Partial<Plain<Retained>>;

const NAME_LENGTH = 200;
const SHOWN_OWNERS = 6;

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

/** What a root is called, if it has a name. */
export function spokenName({ name }: Pick<Root, 'name'>): string | undefined {
  return name?.replace(/^the root /, '');
}

/** What its owner would call the root of a node that has one. */
export function rootName({ graph, roots }: LiveGraph, node: Node): string {
  const { model, memory, spaces } = graph.snapshot;
  const [{ name, kind, reference }] = roots.get(node) ?? [];
  const isSymbol = graph.index.kinds[graph.index.kindOf[node]].shape.type === 'symbol';
  if (kind === 'symbol' && isSymbol && !name?.startsWith('the symbol '))
    return printWord(model, memory, model.wordOf(reference), NAME_LENGTH);
  if (name !== undefined) return name.replace(/^the root /, '');
  return kind === 'start function' ? 'the start function' : `the ${spaces.at(model.addressOf(reference))?.name} space`;
}

/** The name of a root, of a cell, or of an object whose block is an `owner`. */
export function ownerName(live: LiveGraph, node: Node): string {
  const { index, top } = live.graph;
  const cell = live.cells().get(node);
  if (cell !== undefined) return cell.name();
  const { owner, title } = index.exactShapes()[index.kindOf[node]].block;
  if (owner === undefined || (live.holders[node] === top && live.roots.get(node)?.[0].kind === 'variable'))
    return rootName(live, node);
  return `${owner.noun} ${title?.(index.objectOf(node)) ?? '?'}`;
}

/** Names the owners of some live nodes, which are the group of that rank in a list. */
export function ownersNamer(live: LiveGraph, room?: Uint32Array): (members: Int32Array, rank: number) => Owned {
  const [find, rootOf] = [ownerFinder(live, (node) => namesOf(node), room), rootFinder(live)];
  const known = new Map<Node, string[]>();
  const namesOf = (node: Node): string[] => known.get(node) ?? (known.set(node, spell(node)).get(node) as string[]);
  const spell = (node: Node): string[] => {
    const others = (live.roots.get(node) ?? [])
      .slice(1)
      .filter(({ kind }) => kind === 'variable' || kind === 'binding');
    return [ownerName(live, node), ...(isInterned(live, node) ? [] : others.flatMap((each) => spokenName(each) ?? []))];
  };
  return (members, rank) => {
    const { names, count, whole, othersHoldAll, weak, areAll } = find(members, rank);
    // The search gave up before it met any, and the path's root is sure to be one.
    if (names.length === 0 && !areAll)
      return { owners: [rootName(live, rootOf(members[0]))], wholeOwners: 0, ownersAreIncomplete: true };
    return {
      owners: [...names, ...weak],
      wholeOwners: whole < count ? whole : undefined,
      othersHoldAll: othersHoldAll || undefined,
      weakOwners: weak.length > 0 ? weak : undefined,
      ownerCount: count > names.length ? count + weak.length : undefined,
      ownersAreIncomplete: !areAll || undefined,
    };
  };
}

/** `A and B`, or `A, B and 12 more`. */
export function ownersText(
  { owners, ownerCount = owners.length, ownersAreIncomplete }: Owned,
  most = SHOWN_OWNERS,
): string {
  const shown = owners.slice(0, ownerCount === most + 1 ? ownerCount : most);
  const more = ownerCount - shown.length;
  const rest =
    more > 0
      ? [`${ownersAreIncomplete ? 'at least ' : ''}${grouped(more)} more`]
      : ownersAreIncomplete
        ? ['perhaps more']
        : [];
  return listed([...shown, ...rest]);
}

function withoutWeak(owned: Owned): Owned & { readonly ownerCount: number } {
  const { owners, weakOwners = [], ownerCount = owners.length } = owned;
  return {
    ...owned,
    owners: owners.slice(0, owners.length - weakOwners.length),
    ownerCount: ownerCount - weakOwners.length,
  };
}

/** For a table's cell. It leaves out weak tables, and does not put those that hold a part beside those that hold all. */
export function ownersInBrief(owned: Owned): string {
  const { owners, wholeOwners, othersHoldAll } = owned;
  if (wholeOwners && !othersHoldAll)
    return `${ownersText({ owners: owners.slice(0, wholeOwners) }, 2)}, and in part by others`;
  const strong = withoutWeak(owned);
  return ownersText(strong.owners.length === 0 ? owned : strong, 2);
}

/** Sentences, unless there is but one owner. Only those that hold all of the objects are said to need clearing. */
export function ownersRemark(owned: Owned, all: boolean, subject = 'They'): string[] {
  const { owners, weakOwners = [], ownersAreIncomplete, othersHoldAll } = owned;
  if (owners.length === 1 && !ownersAreIncomplete) return [];
  const { owners: strong, ownerCount: count } = withoutWeak(owned);
  const { wholeOwners = count } = owned;
  const text = (some: Owned): string => ownersText(some, all ? owners.length : undefined);
  const hasRest = owned.wholeOwners !== undefined;
  const whole = text({
    owners: strong.slice(0, wholeOwners),
    ownerCount: wholeOwners,
    ownersAreIncomplete: hasRest ? undefined : ownersAreIncomplete,
  });
  const rest = text({ owners: strong.slice(wholeOwners), ownerCount: count - wholeOwners, ownersAreIncomplete });
  const who = wholeOwners > 2 || (ownersAreIncomplete && !hasRest) ? 'all' : wholeOwners === 2 ? 'both' : 'that';
  const sentences =
    wholeOwners === 0
      ? [`${subject} are held by ${rest} between them. Clearing one frees only what no other holds.`]
      : !hasRest
        ? [`${subject} are held by ${whole}. To free them, ${who} must be cleared.`]
        : [
            `${subject} are held by ${whole}. To free any, ${who} must be cleared.`,
            othersHoldAll
              ? `Each would still be held by one of these: ${rest}.`
              : `Some of them would stay, held by ${rest}.`,
          ];
  const weak = `A weak table has them too, and needs no clearing: ${text({ owners: weakOwners })}.`;
  return weakOwners.length > 0 ? [...sentences, weak] : sentences;
}

/** Names the objects at the top of the dominator tree. */
export function holderNamer(
  { live, shared }: Retention,
  rootOf = rootFinder(live),
): (node: Node) => Pick<Holder, 'holder' | 'shared'> {
  return (node) => {
    const root = rootOf(node);
    if (root !== node && isNamed(live, node)) return { holder: ownerName(live, node) };
    if (root === node && !shared.has(node)) return { holder: rootName(live, node) };
    const variables = root === node ? (live.roots.get(node) ?? []).flatMap((each) => spokenName(each) ?? []) : [];
    return { holder: variables.length > 1 ? listed(variables) : rootName(live, root), shared: true };
  };
}
