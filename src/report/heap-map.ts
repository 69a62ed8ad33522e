/** All that the page of a heap shows. Lists refer to one another by index, which keeps it small. */
import { NO_NODE, type Node } from '../graph/object-index.js';
import { rootFinder, slotsTo } from '../graph/paths.js';
import { type Holding, NO_KIND, type Retention } from '../graph/retained.js';
import { grouped } from '../support/english.js';
import type { HeapMap, MapBox, MapStep } from './heap-map-data.js';
import { holderName, holderNamer, rootName, totalsAmong } from './holders.js';
import { mention } from './snapshot.js';

const MOST_BOXES = 20_000;
/** A longer path shows its root and its end. */
const MOST_STEPS = 12;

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

export function heapMap(retention: Retention, title: string): HeapMap {
  const { live, dominators } = retention;
  const { index, snapshot, top } = live.graph;
  const [nameOf, rootOf] = [holderNamer(retention), rootFinder(live)];
  const chosen = largestBranches(retention);
  const examples = chosen.map(({ holding }) => holding.branch.example).filter((node) => node !== NO_NODE);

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
  const { types, structs } = totalsAmong(live, true);
  const qualified = index.qualifier();
  const dead = totalsAmong(live, false);
  return {
    title,
    unreachableBytes: dead.bytes + (snapshot.unlistedBytes ?? 0),
    boxes,
    steps,
    census: [
      ...types.map(({ type, count, bytes }) => ({ name: type, isStruct: false, count, bytes })),
      ...structs.map((each) => ({ name: qualified(each), isStruct: true, count: each.count, bytes: each.bytes })),
    ],
  };
}
