/** Which objects are alive, by a breadth-first search that obeys each edge's strength. */
import { Bitmap } from '../memory/bitmap.js';
import type { NamedCell } from '../model/hints.js';
import type { Package, Root, Snapshot } from '../snapshot/snapshot.js';
import { NumberList } from '../support/number-list.js';
import { once } from '../support/once.js';
import { STEPS } from './dominators.js';
import { HeapGraph } from './graph.js';
import { NO_NODE, type Node } from './object-index.js';
import { eachDeclared } from './tally.js';

export interface LiveGraph {
  /** With an edge from `top` to each root, and one for each entry of a weak table that lasts. */
  readonly graph: HeapGraph;
  /**
   * By node: the one before it on a shortest path from a root. It is `top` for a root and `NO_NODE` if it is dead.
   * A symbol that is a mere name has its package here.
   */
  readonly holders: Int32Array;
  /** The live nodes, each after its holder. Its array has room for all the nodes. */
  readonly order: Int32Array;
  /** How many of the first edges of `top` are not from a stack or a permanent space. */
  readonly firmRoots: number;
  /** For each node that a root leads to, those roots: the first few, in the snapshot's order. */
  readonly roots: ReadonlyMap<Node, readonly Root[]>;
  /** Whether it is a finalizer that its object holds. */
  isFinalizer(node: Node): boolean;
  /** Those that live objects declare. */
  cells(): ReadonlyMap<Node, NamedCell>;
}

const MOST_ROOTS_KEPT = 4;

class Search {
  readonly holders: Int32Array;
  readonly roots = new Map<Node, Root[]>();
  /** Pairs of nodes. */
  readonly addedEdges = new NumberList();
  readonly queue: Int32Array;
  /** How many nodes are in the queue, and how many of those have been opened. */
  count = 0;
  private opened = 0;
  /** The entries of weak tables that wait for each node, as linked lists of their numbers plus one. */
  private readonly firstWaiting: Uint32Array;
  private readonly nextWaiting: Uint32Array;
  /** The nodes that any wait for. */
  private readonly isAwaited: Bitmap;
  readonly finalizers = new Map<Node, Node[]>();

  constructor(private readonly graph: HeapGraph) {
    const { top, ephemerons } = graph;
    this.holders = new Int32Array(top + 1).fill(NO_NODE);
    this.queue = new Int32Array(top + 1);
    this.isAwaited = new Bitmap(top);
    this.firstWaiting = new Uint32Array(top);
    this.nextWaiting = new Uint32Array(ephemerons.length / 3);
    for (let entry = 0; entry < this.nextWaiting.length; entry++) this.wait(entry, ephemerons.at(3 * entry));
  }

  addRoot(node: Node, root: Root, holder = this.graph.top): void {
    if (node === NO_NODE) return;
    const known = this.roots.get(node);
    if (known === undefined) {
      this.roots.set(node, [root]);
      this.addEdge(this.graph.top, node);
    } else if (known.length < MOST_ROOTS_KEPT && known.every(({ name }) => name !== root.name)) known.push(root);
    this.reach(node, holder);
  }

  /** A finalizer lasts as long as its object, and is charged to it. */
  attach(object: Node, finalizer: Node): void {
    if (object === NO_NODE || finalizer === NO_NODE || object === finalizer) return;
    if (this.finalizers.get(object)?.push(finalizer) === undefined) this.finalizers.set(object, [finalizer]);
    this.isAwaited.set(object);
  }

  run(): void {
    const { offsets, targets, snapshot, top } = this.graph;
    while (this.opened < this.count) {
      const node = this.queue[this.opened++];
      if ((this.opened & STEPS) === 0) snapshot.spaces.progress('searching', this.opened, top);
      for (let edge = offsets[node], end = offsets[node + 1]; edge < end; edge++) this.reach(targets[edge], node);
      if (!this.isAwaited.has(node)) continue;
      for (const finalizer of this.finalizers.get(node) ?? []) {
        this.addEdge(node, finalizer);
        this.reach(finalizer, node);
      }
      for (let link = this.firstWaiting[node]; link !== 0; ) {
        const entry = link - 1;
        link = this.nextWaiting[entry];
        this.settle(entry);
      }
    }
  }

  private reach(node: Node, holder: Node): void {
    if (this.holders[node] !== NO_NODE) return;
    this.holders[node] = holder;
    this.queue[this.count++] = node;
  }

  private wait(entry: number, node: Node): void {
    this.nextWaiting[entry] = this.firstWaiting[node];
    this.firstWaiting[node] = entry + 1;
    this.isAwaited.set(node);
  }

  /** The entry's table is alive. */
  private settle(entry: number): void {
    const [table, partner, target] = [0, 1, 2].map((part) => this.graph.ephemerons.at(3 * entry + part));
    if (this.holders[partner] === NO_NODE) {
      this.wait(entry, partner);
      return;
    }
    // Dropping either the table or the partner would free the target. A tree can charge only one of them.
    this.addEdge(this.roots.get(partner)?.[0].kind === 'symbol' ? table : partner, target);
    this.reach(target, table);
  }

  private addEdge(from: Node, to: Node): void {
    this.addedEdges.push(from);
    this.addedEdges.push(to);
  }
}

/** Whether a node is an interned symbol or a package. */
export function isInterned({ roots }: LiveGraph, node: Node): boolean {
  const [root] = roots.get(node) ?? [];
  return root?.kind === 'symbol' && (root.name === undefined || root.package !== undefined);
}

/** A cell that has several names goes by the shortest. */
function findCells(live: Pick<LiveGraph, 'graph' | 'holders'>): Map<Node, NamedCell> {
  const cells = new Map<Node, NamedCell>();
  eachDeclared(
    live,
    (block) => block.cells,
    (found) => {
      for (const cell of found) {
        const node = live.graph.index.nodeOf(cell.reference);
        const known = cells.get(node);
        if (node !== NO_NODE && (!known || cell.name().length < known.name().length)) cells.set(node, cell);
      }
    },
  );
  return cells;
}

/** Whether a symbol holds nothing but its name, and perhaps its package. */
function isMereName({ offsets, targets, index }: HeapGraph, symbol: Node, home: Node): boolean {
  const count = offsets[symbol + 1] - offsets[symbol];
  const hasHome = count === 2 && targets.subarray(offsets[symbol], offsets[symbol + 1]).includes(home);
  return (count === 1 || hasHome) && index.kinds[index.kindOf[symbol]].shape.type === 'symbol';
}

/**
 * A path from a variable says more than one from a stack, so stacks are searched later. What lies in a permanent space
 * is a root only if nothing else reaches it: otherwise no variable of a purified core would retain anything.
 * The graph is left as it was, and lacks `addedEdges`.
 */
export function searchFrom(
  graph: HeapGraph,
  given: Iterable<Root>,
  { packagesHold = true, keepsPermanent = true, runsFinalizers = false } = {},
): LiveGraph & { readonly addedEdges: NumberList } {
  const { index } = graph;
  const search = new Search(graph);
  const { holders, roots, queue, addedEdges, finalizers } = search;
  const later: Root[] = [];
  const homes = new Map<Package | undefined, Node>();
  for (const each of packagesHold ? graph.snapshot.packages() : []) {
    const { reference = 0, names } = each;
    homes.set(each, index.nodeOf(reference));
    search.addRoot(index.nodeOf(reference), {
      reference,
      kind: 'symbol',
      name: `the package ${names[0]}`,
      package: each,
    });
  }
  for (const root of given) {
    const { finalizer } = root;
    if (finalizer && !finalizer.keeper && packagesHold)
      search.attach(index.nodeOf(finalizer.object), graph.nodeOfRoot(root));
    if (finalizer && runsFinalizers) continue;
    if (root.kind === 'stack' || root.kind === 'permanent space') {
      later.push(root);
      continue;
    }
    const [node, home] = [graph.nodeOfRoot(root), homes.get(root.package) ?? NO_NODE];
    search.addRoot(
      node,
      root,
      home !== NO_NODE && node !== NO_NODE && isMereName(graph, node, home) ? home : graph.top,
    );
  }
  const firmRoots = roots.size;
  search.run();
  for (const [nth, root] of later.entries()) {
    const node = graph.nodeOfRoot(root);
    if (root.kind === 'stack' || holders[node] === NO_NODE) search.addRoot(node, root);
    if (root.kind !== 'stack' || later[nth + 1]?.kind !== 'stack') search.run();
  }
  // The top has no holder, which ends this.
  for (
    let node = holders.indexOf(NO_NODE);
    keepsPermanent && node < graph.top;
    node = holders.indexOf(NO_NODE, node + 1)
  ) {
    const { isPermanent, wasLoaded } = index.spaceOf(node);
    if (!isPermanent && !wasLoaded?.(index.addressOf(node))) continue;
    const name = isPermanent ? undefined : 'the part of the heap that came from the core, which is never collected';
    search.addRoot(node, { reference: index.referenceOf(node), kind: 'permanent space', name });
    search.run();
  }
  const isFinalizer = (node: Node): boolean => finalizers.get(holders[node])?.includes(node) === true;
  const cells = once(() => findCells({ graph, holders }));
  return { graph, holders, order: queue.subarray(0, search.count), firmRoots, roots, addedEdges, cells, isFinalizer };
}

/** A symbol that is a mere name is held by its package. Without `packagesHold`, holders are as earlier releases had them. */
export function findLive(snapshot: Snapshot, availableBytes?: number, packagesHold = true): LiveGraph {
  const { addedEdges, ...live } = searchFrom(new HeapGraph(snapshot, availableBytes), snapshot.roots(), {
    packagesHold,
  });
  live.graph.addEdges(addedEdges);
  return packagesHold ? live : { ...live, cells: once(() => new Map()) };
}
