/** All that the page of a heap shows. Lists refer to one another by index, which keeps it small. */

import type { Amount } from '../census/census.js';
import type { Branch } from '../graph/branches.js';
import type { LiveGraph } from '../graph/liveness.js';
import { NO_NODE, type Node } from '../graph/object-index.js';
import { membersBy } from '../graph/owners.js';
import { PURPOSES } from '../graph/packages.js';
import { rootFinder, slotsTo } from '../graph/paths.js';
import { type Holding, NO_KIND, type Retention } from '../graph/retained.js';
import { findRoutes } from '../graph/routes.js';
import { countedShape, isStruct } from '../snapshot/snapshot.js';
import { grouped } from '../support/english.js';
import type { HeapMap, MapBox, MapRoute, MapStep } from './heap-map-data.js';
import { holderName, holderNamer, ownersNamer, ownersText, rootName, totalsAmong } from './holders.js';
import type { Group } from './packages.js';
import { largestFirst, mention } from './snapshot.js';

const MOST_BOXES = 20_000;
/** A longer path shows its root and its end. */
const MOST_STEPS = 12;
const LISTED_ROUTES = 10;

/** The largest branches, each after its parent. */
function largestBranches({ holders, groups, others }: Retention): { holding: Holding; parent: number }[] {
  const named = [...holders, ...groups].filter(({ branch }) => branch.parent === undefined);
  const tops = [...named.sort((a, b) => b.retained.bytes - a.retained.bytes), others].filter(
    ({ retained }) => retained.count > 0,
  );
  const all = [...tops];
  for (const holding of all) for (const child of holding.children) all.push(child);
  const least =
    Float64Array.from(all, ({ retained }) => retained.bytes)
      .sort()
      .at(-MOST_BOXES - 1) ?? 0;
  const chosen = tops.map((holding) => ({ holding, parent: -1 }));
  for (const [parent, { holding }] of chosen.entries())
    for (const child of holding.children) if (child.retained.bytes > least) chosen.push({ holding: child, parent });
  return chosen;
}

/** The steps of the paths to some nodes. */
function stepsTo(live: LiveGraph, examples: readonly Node[]) {
  const { index, snapshot, top } = live.graph;
  const rootOf = rootFinder(live);
  const stepOf = new Map<Node, number>();
  for (const example of examples) {
    for (let [node, taken] = [example, 0]; node !== top && taken < MOST_STEPS; node = live.holders[node], taken++)
      if (!stepOf.has(node)) stepOf.set(node, stepOf.size);
    if (!stepOf.has(rootOf(example))) stepOf.set(rootOf(example), stepOf.size);
  }
  const nodes = [...stepOf.keys()];
  const slots = slotsTo(
    live,
    nodes.map((node) => [live.holders[node], node]),
  );
  const steps = nodes.map((node): MapStep => {
    const { reference, summary, size } = mention(snapshot, index.objectOf(node));
    const holder = live.holders[node];
    if (holder === top) return { reference, summary, size, root: rootName(live, node) };
    const isCut = !stepOf.has(holder);
    return {
      reference,
      summary,
      size,
      from: stepOf.get(isCut ? rootOf(node) : holder),
      through: isCut ? '…' : slots.get(node),
    };
  });

  return { stepOf, slots, steps };
}

/** The live objects by type and by structure, each with its largest groups as `--why` has them. */
function censusAndSteps(live: LiveGraph, examples: readonly Node[]) {
  const { index, snapshot, top } = live.graph;
  const { groups, branchOf } = findRoutes(
    live,
    index.kinds.map(() => true),
  );
  const [byType, byStruct] = [new Map<string, Branch[]>(), new Map<string, Branch[]>()];
  const file = (lists: Map<string, Branch[]>, name: string, group: Branch): void => {
    if (!lists.has(name)) lists.set(name, []);
    if ((lists.get(name) as Branch[]).length < LISTED_ROUTES) lists.get(name)?.push(group);
  };
  for (const group of groups) {
    const { shape, typeName } = index.kinds[group.kind];
    file(byType, (countedShape(snapshot, shape) ?? shape).type, group);
    if (isStruct(shape)) file(byStruct, typeName ? index.kindNames()[group.kind] : '?', group);
  }
  const lists = [...byType.values(), ...byStruct.values()];
  const paths = stepsTo(live, [...examples, ...lists.map(([{ example }]) => example)]);
  const ranks = new Map(largestFirst([...new Set(lists.flat())]).map(({ id }, rank) => [id, rank]));
  const membersOf = membersBy(top, ranks.size, (node) =>
    live.holders[node] === NO_NODE ? -1 : (ranks.get(branchOf[node]) ?? -1),
  );
  const ownersOf = ownersNamer(live);
  const routesOf = (list: readonly Branch[] = []): MapRoute[] =>
    list.map(({ id, count, bytes, example }) => {
      const rank = ranks.get(id) as number;
      // There are thousands of groups, so no search for their owners may go far.
      const keptBy = ownersText(ownersOf(membersOf(rank), Number.POSITIVE_INFINITY), 2);
      return { count, bytes, keptBy, step: paths.stepOf.get(example) };
    });
  const { types, structs } = totalsAmong(live, true);
  const qualified = index.qualifier();
  const census = [
    ...types.map(({ type, count, bytes }) => ({ name: type, isStruct: false, count, bytes })),
    ...structs.map((each) => ({ name: qualified(each), isStruct: true, count: each.count, bytes: each.bytes })),
  ].map((entry) => ({ ...entry, routes: routesOf((entry.isStruct ? byStruct : byType).get(entry.name)) }));
  return { ...paths, census, unreachableBytes: totalsAmong(live, false).bytes + (snapshot.unlistedBytes ?? 0) };
}

/** Each package, then its data, code and so on, then their largest holders. */
export function packageMap(live: LiveGraph, groups: readonly Group[], title: string): HeapMap {
  const boxes: MapBox[] = [];
  const add = (parent: number, name: string, kind: string, { count, bytes }: Amount): number =>
    boxes.push({ parent, name, kind, count: 0, own: 0, objects: count, bytes }) - 1;
  for (const group of groups) {
    const box = add(-1, group.name, '', group);
    for (const purpose of PURPOSES.filter((each) => group[each].count > 0)) {
      const part = add(box, purpose, purpose, group[purpose]);
      for (const holder of group[purpose].holders) add(part, holder.name, purpose, holder);
    }
  }
  const { steps, census, unreachableBytes } = censusAndSteps(live, []);
  return { title, isByPackage: true, boxes, steps, census, unreachableBytes };
}

export function heapMap(retention: Retention, title: string): HeapMap {
  const { live, dominators } = retention;
  const { index } = live.graph;
  const nameOf = holderNamer(retention);
  const chosen = largestBranches(retention);
  const examples = chosen.map(({ holding }) => holding.branch.example).filter((node) => node !== NO_NODE);

  const { stepOf, slots, ...rest } = censusAndSteps(live, examples);
  const boxes = chosen.map(({ holding: { branch, retained }, parent }): MapBox => {
    const figures = { parent, count: branch.count, own: branch.bytes, bytes: retained.bytes, objects: retained.count };
    const { example } = branch;
    if (example === NO_NODE) return { ...figures, name: 'smaller holders', kind: '' };
    if (branch.kind === NO_KIND)
      return {
        ...figures,
        name: holderName({ holder: rootName(live, example), shared: true }),
        kind: '',
        shared: true,
      };
    const kind = index.kindNames()[branch.kind];
    const { holder, shared } = parent < 0 ? nameOf(example) : { holder: undefined, shared: undefined };
    const slot = branch.count === 1 && dominators[example] === live.holders[example] ? slots.get(example) : undefined;
    const name = branch.count > 1 ? `${grouped(branch.count)} × ${kind}` : slot ? `${slot}: ${kind}` : kind;
    return {
      ...figures,
      kind,
      name: holder === undefined ? name : holderName({ holder, shared }),
      shared,
      step: stepOf.get(example),
    };
  });
  return { title, boxes, ...rest };
}
