/** A leak may be spread over many symbols, as on their property lists, so that no row of a table shows it. */
import { isInterned, type LiveGraph } from '../graph/liveness.js';
import type { Node } from '../graph/object-index.js';
import type { Package } from '../snapshot/snapshot.js';
import { grouped, plural } from '../support/english.js';

/** The symbols of one package that each hold little. */
export interface Crowd {
  readonly package?: string;
  readonly symbols: number;
  readonly bytes: number;
}

/** A symbol that holds this part of all the bytes is a holder in its own right. */
const LEAST_SHARE_ALONE = 1 / 1000;

/** The largest crowd, if it exceeds every part and `least`. `eachPart` tells of some bytes, and what holds them. */
export function largestCrowd(
  live: LiveGraph,
  allBytes: number,
  eachPart: (visit: (holder: Node, bytes: number) => void) => void,
  least = 0,
): Crowd | undefined {
  const crowds = new Map<Package | undefined, { members: Set<Node>; bytes: number }>();
  let greatest = least;
  eachPart((node, bytes) => {
    greatest = Math.max(greatest, bytes);
    if (bytes >= allBytes * LEAST_SHARE_ALONE || live.holders[node] !== live.graph.top || !isInterned(live, node))
      return;
    const home = live.roots.get(node)?.[0].package;
    const crowd = crowds.get(home) ?? { members: new Set(), bytes: 0 };
    crowd.members.add(node);
    crowd.bytes += bytes;
    crowds.set(home, crowd);
  });
  const [[home, crowd] = []] = [...crowds].sort(([, a], [, b]) => b.bytes - a.bytes);
  if (crowd === undefined || crowd.bytes <= greatest || crowd.members.size < 2) return undefined;
  return { package: home?.names[0] || undefined, symbols: crowd.members.size, bytes: crowd.bytes };
}

export function crowdRemark(crowd: Crowd | undefined): string[] {
  if (crowd === undefined) return [];
  const symbols = `${grouped(crowd.symbols)} symbols${crowd.package === undefined ? '' : ` of the package ${crowd.package}`}`;
  return [`${symbols} each hold little, but ${plural(crowd.bytes, 'byte')} between them.`];
}
