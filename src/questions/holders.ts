/** `--why TYPE`: the live objects of a type, grouped by the paths that keep them. */

import type { Amount } from '../census/census.js';
import type { Kind } from '../census/struct-keys.js';
import type { Chapter } from '../document/sections.js';
import { chapters } from '../document/sections.js';
import { type Branch, Branches } from '../graph/branches.js';
import type { LiveGraph } from '../graph/liveness.js';
import { findLive } from '../graph/liveness.js';
import { NO_NODE, type ObjectIndex } from '../graph/object-index.js';
import { findPath, rootFinder } from '../graph/paths.js';
import type { Address } from '../memory/word.js';
import { LazyList } from '../report/common.js';
import { rootName } from '../report/holders.js';
import type { PathStep, SnapshotHeading } from '../report/snapshot.js';
import { mention, pathSteps, snapshotHeading, totalOf } from '../report/snapshot.js';
import type { RootKind } from '../snapshot/snapshot.js';
import { countedShape, internedSymbols, type Snapshot } from '../snapshot/snapshot.js';
import { grouped, listed, plural } from '../support/english.js';
import { isLayoutError, LayoutError } from '../support/errors.js';
import { closestName } from '../support/suggest.js';
import { path } from './path.js';
import type { Showing } from './question.js';
import { question } from './question.js';
import { findSymbol, LIKE_A_WORD } from './shared/lookup.js';
import { AMOUNT, pathTable, share, unreached } from './shared/tables.js';

interface Holders {
  /** The largest first. Each one's example is as near to a root as any in it. */
  readonly groups: readonly Branch[];
  readonly unreachable: Amount;
}

function addressOfSymbol(snapshot: Snapshot, typed: string): Address | undefined {
  try {
    return snapshot.model.addressOf(Number(findSymbol(snapshot, typed).word));
  } catch (error) {
    if (isLayoutError(error)) return undefined;
    throw error;
  }
}

/** What a name stands for. */
interface NamedKinds {
  /** By kind. */
  readonly isWanted: readonly boolean[];
  /** Names for the other things that it could have meant. */
  readonly otherMeanings: readonly string[];
}

/** Words that people use for a type which has another name here. */
const USUAL_WORDS: Readonly<Record<string, string>> = { LIST: 'pair', FUNCTION: 'closure or code' };

/** A name in its exact case comes first. Then a structure's name does, then a neutral type, then the runtime's. */
function kindsNamed(index: ObjectIndex, typed: string): NamedKinds {
  const { kinds, snapshot } = index;
  const wanted = typed.replaceAll('|', '').replace('::', ':');
  const namings: ((kind: Kind) => (string | undefined)[])[] = [
    ({ typeName }) => [typeName?.name, typeName?.package && `${typeName.package}:${typeName.name}`],
    ({ shape }) => [(countedShape(snapshot, shape) ?? shape).type, shape.type],
    ({ shape }) => [(countedShape(snapshot, shape) ?? shape).name, shape.name],
    // A module's record types have its name in front.
    ({ typeName }) => [typeName?.name.replace(/^.*#/, '')],
  ];
  const upper = wanted.replace(/^cl-user:/i, 'common-lisp-user:').toUpperCase();
  // A block that lies inside another is no object of its own.
  const readingsBy = (isSame: (name?: string) => boolean): boolean[][] =>
    namings.map((namesOf) => kinds.map((kind) => !kind.shape.block.enclosing && namesOf(kind).some(isSame)));
  const inAnyCase = readingsBy((name) => name?.toUpperCase() === upper);
  const isWanted = [...readingsBy((name) => name === wanted), ...inAnyCase].find((chosen) => chosen.includes(true));
  if (isWanted === undefined) return { isWanted: kindsOfSymbol(index, typed, upper), otherMeanings: [] };
  const [byOwnName, byType] = inAnyCase;
  const others = kinds.flatMap(({ typeName, shape }, at) => {
    if (isWanted[at] || !(byOwnName[at] || byType[at])) return [];
    return byOwnName[at] && typeName
      ? [typeName.package ?? [], typeName.name].flat().join('::')
      : (countedShape(snapshot, shape) ?? shape).name;
  });
  return { isWanted, otherMeanings: [...new Set(others)] };
}

/** For a name that no kind has as it was typed. `upper` is that name in upper case, with one colon at most. */
function kindsOfSymbol({ kinds, kindNames, snapshot }: ObjectIndex, typed: string, upper: string): boolean[] {
  const where = snapshot.spaces.damage.length === 0 ? 'the' : 'what can be read of the';
  const lacks = `${where} ${snapshot.source} has no object of a type`;
  const bare = upper.replace(/^.*:/, '');
  const namesakes = kinds.flatMap(({ typeName }, at) => (typeName?.name.toUpperCase() === bare ? at : []));
  if (namesakes.length > 0) {
    // The prefix is a nickname, or a package that inherits the name, or wrong.
    const address = addressOfSymbol(snapshot, typed);
    if (address !== undefined) return kinds.map(({ typeName }) => typeName?.identity === address);
    const names = [...new Set(namesakes.map((at) => kindNames()[at]))];
    throw new LayoutError(`${lacks} '${typed}'. Did you mean ${names.join(' or ')}?`);
  }
  if (Object.hasOwn(USUAL_WORDS, upper))
    throw new LayoutError(`${lacks} '${typed}'. Did you mean ${USUAL_WORDS[upper]}?`);
  const symbol = internedSymbols(snapshot).find((each) => each.text()?.toUpperCase() === bare);
  if (symbol !== undefined && /^\*.*\*$/.test(upper))
    throw new LayoutError(`${typed} is a variable, not a type. To see what it holds, use --symbol '${typed}'`);
  // A program's own type may have no instances. The language's types have other names here.
  if (symbol !== undefined && !['COMMON-LISP', 'KEYWORD'].includes(snapshot.homeOf(symbol) ?? ''))
    return kinds.map(() => false);
  const known = new Map(
    kinds
      .flatMap(({ shape, typeName }) => [shape.type, typeName?.name ?? shape.name])
      .map((name) => [name.toUpperCase(), name]),
  );
  const closest = closestName(upper, [...known.keys()]);
  const advice = closest === undefined ? 'The census lists its types' : `Did you mean ${known.get(closest)}?`;
  throw new LayoutError(`${lacks} '${typed}'. ${advice}`);
}

function findHolders({ graph, holders, order }: LiveGraph, isWanted: readonly boolean[]): Holders {
  const { index, top } = graph;
  const unreachable = { count: 0, bytes: 0 };
  const bytesOf = (node: number): number => index.sizeOf(node) + (index.kinds[index.kindOf[node]].slotVectorBytes ?? 0);
  const isOnPath = new Uint8Array(top + 1);
  for (let node = 0; node < top; node++) {
    if (!isWanted[index.kindOf[node]]) continue;
    if (holders[node] === NO_NODE) {
      unreachable.count++;
      unreachable.bytes += bytesOf(node);
    } else for (let above = node; above !== top && !isOnPath[above]; above = holders[above]) isOnPath[above] = 1;
  }

  // A slot with a name tells one path from another; an index in a vector does not.
  const hasNamedSlots = index.kinds.map(({ shape, typeName }) => typeName !== undefined || shape.type === 'symbol');
  const isSlotVector = (node: number): boolean =>
    holders[node] !== top && index.kinds[index.kindOf[holders[node]]].slotVectorBytes === index.sizeOf(node);
  const offsetOf = (holder: number, node: number): number => {
    const object = index.objectOf(holder);
    let offset = 0;
    graph.eachEdgeOf(object, (_, target, slot) => {
      if (offset === 0 && index.nodeOf(target) === node) offset = slot < 0 ? slot : slot - object.address;
    });
    return offset;
  };
  const branches = new Branches(index.kinds);
  const branchOf = new Int32Array(top);
  for (const node of order) {
    if (!isOnPath[node]) continue;
    const [holder, kind] = [holders[node], index.kindOf[node]];
    const key =
      holder !== top && (hasNamedSlots[index.kindOf[holder]] || isSlotVector(holder))
        ? `${kind} ${offsetOf(holder, node)}`
        : kind;
    const branch =
      holder === top
        ? branches.add(undefined, kind, node)
        : branches.under(branches.list[branchOf[holder]], kind, node, key);
    branchOf[node] = branch.id;
    if (!isWanted[kind]) continue;
    branch.count++;
    branch.bytes += bytesOf(node);
  }
  const groups = branches.list.filter(({ count }) => count > 0).sort((a, b) => b.bytes - a.bytes || a.id - b.id);
  return { groups, unreachable };
}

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

const LISTED_GROUPS = 100;
const SHOWN = { groups: 10, paths: 3 };

function holdersReport(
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

function chaptersOf(report: HoldersReport, { title, all, rows }: Showing): Chapter[] {
  const { type, count, bytes, holders, unreachable } = report;
  const shown = holders.take(rows ?? (all ? holders.length : SHOWN.groups));
  const rest = shown.reduce((left, each) => [left[0] - each.count, left[1] - each.bytes], [count, bytes]);
  return [
    {
      title: `${title}: ${plural(count, 'live object')} of the type ${type}, in ${plural(bytes, 'byte')}`,
      columns: [...AMOUNT, { title: 'one of them' }, { title: 'kept by', least: 16, holds: 'name' }],
      rows: [
        ...shown.map((each) => [
          grouped(each.count),
          grouped(each.bytes),
          share(each.bytes, bytes),
          each.reference,
          each.holder,
        ]),
        ...(rest[0] === 0 ? [] : [[...rest.map(grouped), share(rest[1], bytes), '', '… other paths']]),
      ],
      remarks: [
        ...(unreachable.count === 0
          ? []
          : [`${unreached(report)}: ${grouped(unreachable.count)} more, in ${plural(unreachable.bytes, 'byte')}.`]),
        ...(report.notes ?? []),
      ],
    },
    ...shown.slice(0, all ? shown.length : SHOWN.paths).map((each) => ({
      title: `the path to ${grouped(each.count)} of them, from ${each.holder}`,
      ...pathTable(each.path, all),
    })),
  ];
}

export const holders = question({
  option: path.option,
  accepts: (typed) => !LIKE_A_WORD.test(typed),
  takes: ['largest'],
  answer({ snapshot, availableBytes, largest = LISTED_GROUPS }, type: string) {
    const live = findLive(snapshot, availableBytes);
    const { isWanted, otherMeanings } = kindsNamed(live.graph.index, type);
    return holdersReport(live, type, { ...findHolders(live, isWanted), otherMeanings }, largest);
  },
  document: (report, showing) => chapters(chaptersOf(report, showing)),
  budget: ({ bytes, type }) => ({ bytes, what: `${type} takes` }),
});
