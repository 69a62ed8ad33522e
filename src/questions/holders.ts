/** `--why TYPE`: the live objects of a type, grouped by the paths that keep them. */

import type { Amount } from '../census/census.js';
import type { Kind } from '../census/struct-keys.js';
import type { Chapter } from '../document/sections.js';
import { chapters } from '../document/sections.js';
import type { LiveGraph } from '../graph/liveness.js';
import { findLive } from '../graph/liveness.js';
import { NO_NODE, type ObjectIndex } from '../graph/object-index.js';
import { membersBy } from '../graph/owners.js';
import { findPath, rootFinder } from '../graph/paths.js';
import { findRoutes } from '../graph/routes.js';
import type { Address } from '../memory/word.js';
import { hex } from '../memory/word.js';
import { LazyList } from '../report/common.js';
import { type Crowd, crowdRemark, largestCrowd } from '../report/crowds.js';
import { type Owned, ownersInBrief, ownersNamer, ownersRemark, rootName } from '../report/holders.js';
import type { PathStep, SnapshotHeading } from '../report/snapshot.js';
import { pathSteps, snapshotHeading, totalOf } from '../report/snapshot.js';
import type { RootKind } from '../snapshot/snapshot.js';
import { countedShape, internedSymbols, type Snapshot } from '../snapshot/snapshot.js';
import { grouped, listed, plural } from '../support/english.js';
import { isLayoutError, LayoutError } from '../support/errors.js';
import { closestName } from '../support/suggest.js';
import { path } from './path.js';
import type { Showing } from './question.js';
import { question } from './question.js';
import { type Sample, sampleOf } from './shared/contents.js';
import { findSymbol, LIKE_A_WORD } from './shared/lookup.js';
import { AMOUNT, pathTable, share, unreached } from './shared/tables.js';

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

/** Of the meanings that have objects, one in the exact case comes first. A structure's name goes before a type's. */
function kindsNamed(index: ObjectIndex, typed: string): NamedKinds {
  const { kinds, snapshot } = index;
  const wanted = typed.replaceAll('|', '').replace('::', ':');
  const namings: ((kind: Kind, at: number) => (string | undefined)[])[] = [
    ({ typeName }) => [typeName?.name, typeName?.package && `${typeName.package}:${typeName.name}`],
    ({ shape }) => [(countedShape(snapshot, shape) ?? shape).type, shape.type],
    ({ shape }) => [(countedShape(snapshot, shape) ?? shape).name, shape.name],
    (_, at) => [index.exactShapes()[at].type],
    // A module's record types have its name in front.
    ({ typeName }) => [typeName?.name.replace(/^.*#/, '')],
  ];
  const upper = wanted.replace(/^cl-user:/i, 'common-lisp-user:').toUpperCase();
  // A block that lies inside another is no object of its own.
  const readingsBy = (isSame: (name?: string) => boolean): boolean[][] =>
    namings.map((namesOf) => kinds.map((kind, at) => !kind.shape.block.enclosing && namesOf(kind, at).some(isSame)));
  const inAnyCase = readingsBy((name) => name?.toUpperCase() === upper);
  const readings = [...readingsBy((name) => name === wanted), ...inAnyCase].filter((chosen) => chosen.includes(true));
  const hasObjects = (kind: number): boolean => index.examples()[kind] !== NO_NODE;
  const isWanted = readings.find((chosen) => chosen.some((is, kind) => is && hasObjects(kind))) ?? readings.at(0);
  if (isWanted === undefined) return { isWanted: kindsOfSymbol(index, typed, upper), otherMeanings: [] };
  const [byOwnName, byType] = inAnyCase;
  const others = kinds.flatMap(({ typeName, shape }, at) => {
    if (isWanted[at] || !hasObjects(at) || !(byOwnName[at] || byType[at])) return [];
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

export interface HoldersReport extends SnapshotHeading, Amount {
  /** As it was asked for. `count` and `bytes` are those of its live objects. */
  readonly type: string;
  readonly holders: LazyList<
    Amount &
      Owned & {
        readonly holder: string;
        readonly root: RootKind;
        readonly reference: string;
        readonly path: LazyList<PathStep>;
      }
  >;
  /** A few from the largest groups. */
  readonly samples: readonly Sample[];
  /** The objects in the smaller groups, which are not listed. */
  readonly others: Amount;
  readonly crowd?: Crowd;
  readonly unreachable: Amount;
  readonly notes?: readonly string[];
}

const LISTED_GROUPS = 100;
const SHOWN = { groups: 10, paths: 3, samples: 3 };

function holdersReport(live: LiveGraph, type: string, most: number): HoldersReport {
  const { index, snapshot, top } = live.graph;
  const { isWanted, otherMeanings } = kindsNamed(index, type);
  const { groups, unreachable, branchOf } = findRoutes(live, isWanted);
  const [rootOf, ownersOf] = [rootFinder(live), ownersNamer(live)];
  const membersOf = membersBy(top, groups.reduce((last, { id }) => Math.max(last, id), 0) + 1, (node) =>
    isWanted[index.kindOf[node]] && live.holders[node] !== NO_NODE ? branchOf[node] : -1,
  );
  // The first, the middle and the last of a group tell more than three neighbours.
  const samples = groups
    .slice(0, SHOWN.samples)
    .flatMap(({ id, count }) => [0, count >> 1, count - 1].map((at) => membersOf(id)[at]));
  const notes = [
    groups.length + unreachable.count === 0 && `The heap has no object of a type named ${type}.`,
    otherMeanings.length > 0 && `The name ${type} could also mean ${listed(otherMeanings)}, which this leaves out.`,
  ].filter((note) => note !== false);
  return {
    ...snapshotHeading(snapshot),
    type,
    ...totalOf(groups),
    holders: new LazyList(Math.min(most, groups.length), (rank) => {
      const { id, count, bytes, example } = groups[rank];
      const root = rootOf(example);
      return {
        count,
        bytes,
        holder: rootName(live, root),
        ...ownersOf(membersOf(id), rank),
        root: live.roots.get(root)?.[0].kind as RootKind,
        reference: hex(index.objectOf(example).asWord),
        path: pathSteps(snapshot, findPath(live, index.referenceOf(example))),
      };
    }),
    samples: [...new Set(samples)].slice(0, SHOWN.samples).map((node) => sampleOf(index.objectOf(node))),
    others: totalOf(groups.slice(most)),
    crowd: largestCrowd(live, totalOf(groups).bytes, (visit) => {
      for (const { example, bytes } of groups) visit(rootOf(example), bytes);
    }),
    unreachable,
    notes: notes.length === 0 ? undefined : notes,
  };
}

function samplesTable(samples: readonly Sample[]): Chapter {
  const rowsOf = ({ reference, datum, slots = [], moreSlots }: Sample): string[][] =>
    slots.length === 0
      ? [[reference, '', datum]]
      : [
          ...slots.map(({ name, value }, at) => [at === 0 ? reference : '', name, value]),
          ...(moreSlots ? [['', '…', `${grouped(moreSlots)} more`]] : []),
        ];
  return {
    title: `what is in ${samples.length} of them`,
    columns: [{ title: 'reference' }, { title: 'slot or key', least: 12 }, { title: 'value', least: 16 }],
    rows: samples.flatMap(rowsOf),
  };
}

function chaptersOf(report: HoldersReport, { title, all, rows }: Showing): Chapter[] {
  const { type, count, bytes, holders, unreachable } = report;
  const shown = Array.from(
    { length: Math.min(holders.length, rows ?? (all ? holders.length : SHOWN.groups)) },
    (_, rank) => {
      const each = holders.at(rank);
      return { count: each.count, bytes: each.bytes, reference: each.reference, keptBy: ownersInBrief(each) };
    },
  );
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
          each.keptBy,
        ]),
        ...(rest[0] === 0 ? [] : [[...rest.map(grouped), share(rest[1], bytes), '', '… other paths']]),
      ],
      remarks: [
        ...crowdRemark(report.crowd),
        ...(unreachable.count === 0
          ? []
          : [`${unreached(report)}: ${grouped(unreachable.count)} more, in ${plural(unreachable.bytes, 'byte')}.`]),
        ...(report.notes ?? []),
      ],
    },
    ...holders.take(Math.min(shown.length, all ? shown.length : SHOWN.paths)).map((each) => ({
      title: `the path to ${grouped(each.count)} of them, from ${each.holder}`,
      ...pathTable(each.path, all),
      remarks: ownersRemark(each, all),
    })),
    ...(report.samples.length === 0 ? [] : [samplesTable(report.samples)]),
  ];
}

export const holders = question({
  option: path.option,
  accepts: (typed) => !LIKE_A_WORD.test(typed),
  takes: ['largest'],
  answer({ snapshot, availableBytes, largest = LISTED_GROUPS }, type: string) {
    return holdersReport(findLive(snapshot, availableBytes), type, largest);
  },
  document: (report, showing) => chapters(chaptersOf(report, showing)),
  budget: ({ bytes, type }) => ({ bytes, what: `${type} takes` }),
});
