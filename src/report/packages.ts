/** The live bytes by package, then by what they are for, then by holder. */
import { type Amount, addTo } from '../census/census.js';
import type { LiveGraph } from '../graph/liveness.js';
import { NO_NODE, type Node } from '../graph/object-index.js';
import { dividePackages, NO_PACKAGE, PURPOSES, type Purpose } from '../graph/packages.js';
import { ownerName } from './holders.js';
import { largestFirst, totalOf } from './snapshot.js';

export interface Part extends Amount {
  /** The largest few. Each has the objects to which no other variable, function or type is nearer. */
  readonly holders: readonly (Amount & { readonly name: string })[];
}

export type Group = Amount & { readonly name: string } & Readonly<Record<Purpose, Part>>;

const LISTED_HOLDERS = 8;

export function groupsOf(live: LiveGraph): Group[] {
  const { index, top, snapshot } = live.graph;
  const { names, groupOf, purposeOf, ownerOf } = dividePackages(live);
  const partsOfNew = (): Map<Node, Amount>[] => PURPOSES.map(() => new Map());
  const tallies = new Map(names.map((name) => [name, partsOfNew()]));
  const byId = [...tallies.values()];
  for (let node = 0; node < top; node++)
    if (live.holders[node] !== NO_NODE)
      addTo(byId[groupOf[node]][purposeOf[node]], ownerOf[node], 1, index.sizeOf(node));
  // The runtime's census counts these, though they are no objects of the graph.
  for (const { bytes } of snapshot.spaces.list.flatMap(({ extras = [] }) => extras)) {
    const parts = tallies.get(NO_PACKAGE) ?? partsOfNew();
    tallies.set(NO_PACKAGE, parts);
    addTo(parts[0], NO_NODE, 1, bytes);
  }
  const partOf = (tally: Map<Node, Amount>): Part => ({
    ...totalOf([...tally.values()]),
    holders: [...tally]
      .filter(([node]) => node !== NO_NODE)
      .sort(([, a], [, b]) => b.bytes - a.bytes)
      .slice(0, LISTED_HOLDERS)
      .map(([node, amount]) => ({ name: ownerName(live, node), ...amount })),
  });
  const groups = Array.from(tallies, ([name, parts]) => {
    const [data, code, debug, documentation] = parts.map(partOf);
    return { name, ...totalOf([data, code, debug, documentation]), data, code, debug, documentation };
  });
  return largestFirst(groups.filter(({ count }) => count > 0));
}
