/** What must all let go before some objects are freed: the roots and named blocks that lead to them past no other. */
import { once } from '../support/once.js';
import type { Adjacency } from './graph.js';
import { isInterned, type LiveGraph } from './liveness.js';
import { NO_NODE, type Node } from './object-index.js';

type Key = string | Node;

export interface Owners {
  /** Those that lead to all of the objects come first. Then the one that reaches most of a sample; of equals, the nearest. */
  readonly names: readonly string[];
  /** How many there are. Only the first are named. */
  readonly count: number;
  /** How many of them are known to lead to all of the objects. */
  readonly whole: number;
  /** Whether the rest do so too, between them. */
  readonly othersHoldAll: boolean;
  /** Those that lead to them only through entries of weak tables, which last while something else is alive. */
  readonly weak: readonly string[];
  /** False if the search gave up, so that there may be more. */
  readonly areAll: boolean;
}

/**
 * Most of the heap may lead to an object of the runtime's. So a search may follow so many edges, and so many for each member. The
 * first group in a list may follow all the heap's too, and a later one a part that shrinks with the square of its rank.
 */
const ALLOWED = { least: 1000, perMember: 16 };
/** It gives up at so many symbols, functions and types too. Cells do not count, as many may have one name. */
const MOST_OWNERS = 2000;
/** Owners are ranked by how many of so many members they lead to. */
const SAMPLES = 8;
/** Only so many of the first are asked whether they lead to all. */
const MOST_TRIED = 8;
const MOST_NAMED = 40;
/** Past so many owners, cells of one name count apart. */
const MOST_MERGED = 1000;
const [NAMED, CELL] = [1, 2];
const [MET, MEMBER, LED_TO] = [1, 2, 4];

/** Goes on from some nodes, along each edge that `enters` accepts. */
export function flood(
  { offsets, targets }: Adjacency,
  starts: Iterable<Node>,
  enters: (to: Node, from: Node) => boolean,
): void {
  for (let layer = [...starts]; layer.length > 0; ) {
    const next: Node[] = [];
    for (const from of layer)
      for (let edge = offsets[from], end = offsets[from + 1]; edge < end; edge++)
        if (enters(targets[edge], from)) next.push(targets[edge]);
    layer = next;
  }
}

/** By node: `NAMED` for an interned symbol, a package and a block that is an `owner`. What leads to one does not own its data. */
export function namedNodes(live: LiveGraph): Uint8Array {
  const { index, top } = live.graph;
  const isOwner = index.exactShapes().map(({ block }) => block.owner !== undefined);
  const named = new Uint8Array(top + 1);
  for (let node = 0; node < top; node++) if (isOwner[index.kindOf[node]]) named[node] = NAMED;
  for (const node of live.roots.keys()) if (isInterned(live, node)) named[node] = NAMED;
  return named;
}

/** The same, with the cells. */
export function ownerNodes(live: LiveGraph): Uint8Array {
  const named = namedNodes(live);
  for (const node of live.cells().keys()) named[node] = CELL;
  return named;
}

/** The edges between live nodes, turned round, but for those that lead to named ones. */
function turned(
  { graph: { offsets, targets, top }, holders }: LiveGraph,
  named: Uint8Array,
  room?: Uint32Array,
): Adjacency {
  const starts = room?.fill(0) ?? new Uint32Array(top + 1);
  const turn = (sources?: Int32Array): void => {
    for (let node = 0; node < top; node++)
      for (let edge = offsets[node], end = holders[node] === NO_NODE ? 0 : offsets[node + 1]; edge < end; edge++) {
        if (named[targets[edge]]) continue;
        if (sources === undefined) starts[targets[edge]]++;
        else sources[--starts[targets[edge]]] = node;
      }
  };
  turn();
  for (let node = 0; node < top; node++) starts[node + 1] += starts[node];
  const sources = new Int32Array(starts[top]);
  turn(sources);
  return { offsets: starts, targets: sources };
}

/** Gives the owners of some live nodes, which are the group of that rank in a list. Nodes of one name are one owner. */
export function ownerFinder(
  live: LiveGraph,
  namesOf: (node: Node) => readonly string[],
  room?: Uint32Array,
): (members: Int32Array, rank: number) => Owners {
  const { graph, holders } = live;
  const { top, index } = graph;
  const prepared = once(() => {
    const named = ownerNodes(live);
    const { ephemerons } = graph;
    const tables = new Map<Node, Node>();
    for (let at = 0; at < ephemerons.length; at += 3)
      if (holders[ephemerons.at(at)] !== NO_NODE && holders[ephemerons.at(at + 1)] !== NO_NODE)
        tables.set(ephemerons.at(at + 2), ephemerons.at(at));
    return { named, tables, back: turned(live, named, room), isMet: new Uint8Array(top) };
  });
  // A word on a stack may be stale, so it owns only what nothing else keeps.
  const isRoot = (node: Node): boolean => holders[node] === top;

  /** Adds to `met` all that leads to some nodes, and says whether it got to the end. */
  function climb(starts: Iterable<Node>, met: Node[], allowed: number): boolean {
    const { back, isMet, named } = prepared();
    let [edges, owners] = [0, 0];
    const meet = (node: Node): boolean => {
      if (isMet[node]) return false;
      isMet[node] = MET;
      met.push(node);
      return true;
    };
    const mayGoOn = (): boolean => edges <= allowed && owners <= MOST_OWNERS;
    flood(back, [...starts].filter(meet), (node) => {
      edges++;
      if (!mayGoOn() || !meet(node)) return false;
      if (named[node] === NAMED) owners++;
      return true;
    });
    return mayGoOn();
  }

  /** The owners among some nodes, each with its own. Spelling takes time, so a symbol or the like goes by its node. */
  function ownersIn(met: readonly Node[]): Map<Key, Node[]> {
    const { named } = prepared();
    const owners = new Map<Key, Node[]>();
    for (const node of met) {
      if (!isRoot(node) && !named[node]) continue;
      // A symbol that is a mere name is its package's.
      const owner = isRoot(node) || !isInterned(live, node) ? node : holders[node];
      const isSpelt = !named[owner] || (owners.size < MOST_MERGED && named[owner] === CELL);
      for (const key of isSpelt ? namesOf(owner) : [owner])
        if (owners.get(key)?.push(node) === undefined) owners.set(key, [node]);
    }
    return owners;
  }

  /** The first owners by name, and the others' nodes. */
  function spell(
    owners: readonly [Key, Node[]][],
    most = owners.length,
  ): { spelt: Map<string, Node[]>; unspelt: Node[][] } {
    const spelt = new Map<string, Node[]>();
    for (const [key, nodes] of owners.slice(0, most))
      for (const name of typeof key === 'string' ? [key] : namesOf(key))
        spelt.set(name, nodes.concat(spelt.get(name) ?? []));
    return { spelt, unspelt: owners.slice(most).map(([, nodes]) => nodes) };
  }

  function forget(met: readonly Node[]): void {
    const { isMet } = prepared();
    for (const node of met) isMet[node] = 0;
  }

  /** How many of the members some nodes lead to, by way of those that have been met. */
  function countBelow(starts: readonly Node[]): number {
    const { named, isMet } = prepared();
    const below: Node[] = [];
    const enter = (node: Node): boolean => {
      if (!isMet[node] || isMet[node] & LED_TO) return false;
      isMet[node] |= LED_TO;
      below.push(node);
      return true;
    };
    flood(graph, starts.filter(enter), (node) => !named[node] && enter(node));
    for (const node of below) isMet[node] &= ~LED_TO;
    return below.reduce((count, node) => count + (isMet[node] & MEMBER ? 1 : 0), 0);
  }

  /** How many samples each owner leads to. They are spread evenly over the members' bytes. */
  function votesOf(members: Int32Array, allowed: number): Map<Key, number> {
    const votes = new Map<Key, number>();
    const step = members.reduce((sum, node) => sum + index.units[node], 0) / SAMPLES;
    let units = step / 2;
    for (const node of members) {
      units += index.units[node];
      if (units < step) continue;
      const met: Node[] = [];
      climb([node], met, allowed / SAMPLES);
      forget(met);
      for (const owner of ownersIn(met).keys()) votes.set(owner, (votes.get(owner) ?? 0) + Math.floor(units / step));
      units %= step;
    }
    return votes;
  }

  return (members, rank) => {
    const { tables, back, isMet } = prepared();
    const own = ALLOWED.least + ALLOWED.perMember * members.length;
    const allowed = own + back.targets.length / (rank + 1) ** 2;
    const [met, beyond]: Node[][] = [[], []];
    const areAll = climb(members, met, allowed);
    if (areAll)
      climb(
        met.filter((node) => tables.has(node)).map((node) => tables.get(node) as Node),
        beyond,
        own,
      );
    forget(beyond);
    forget(met);
    const owners = [...ownersIn(met)];
    const votes = owners.length > 1 && members.length > 1 ? votesOf(members, own) : undefined;
    if (votes !== undefined) owners.sort(([a], [b]) => (votes.get(b) ?? 0) - (votes.get(a) ?? 0));
    const { spelt, unspelt } = spell(owners, MOST_NAMED);
    const [names, count] = [[...spelt.keys()], spelt.size + unspelt.length];
    const weak = [...spell([...ownersIn(beyond)]).spelt.keys()].filter((name) => !spelt.has(name));
    if (count < 2 || members.length < 2) return { names, count, whole: count, othersHoldAll: false, weak, areAll };

    for (const node of met) isMet[node] = MET;
    for (const node of members) isMet[node] |= MEMBER;
    const holdAll = (nodes: readonly Node[] = []): boolean => countBelow(nodes) === members.length;
    const whole = names.slice(0, MOST_TRIED).filter((name) => holdAll(spelt.get(name)));
    const rest = names.filter((name) => !whole.includes(name));
    const othersHoldAll =
      whole.length === 0 || holdAll([...rest.map((name) => spelt.get(name) ?? []), ...unspelt].flat());
    forget(met);
    return { names: [...whole, ...rest], count, whole: whole.length, othersHoldAll, weak, areAll };
  };
}

/** Sorts the nodes into so many groups, and gives each one's. `groupOf` is negative for a node that is in none. */
export function membersBy(top: Node, groups: number, groupOf: (node: Node) => number): (group: number) => Int32Array {
  const sorted = once(() => {
    const starts = new Uint32Array(groups + 1);
    for (let node = 0; node < top; node++) if (groupOf(node) >= 0) starts[groupOf(node)]++;
    for (let group = 0; group < groups; group++) starts[group + 1] += starts[group];
    const nodes = new Int32Array(starts[groups]);
    for (let node = top - 1; node >= 0; node--) if (groupOf(node) >= 0) nodes[--starts[groupOf(node)]] = node;
    return { starts, nodes };
  });
  return (group) => sorted().nodes.subarray(sorted().starts[group], sorted().starts[group + 1]);
}
