/** Joins a real runtime's spaces and what its scheme knows of them into a snapshot. */
import { rangeAround } from '../memory/ranges.js';
import { hex, type Reference } from '../memory/word.js';
import { type EdgeVisitor, eachEdge } from '../model/edges.js';
import { once } from '../support/once.js';
import type { Core, CoreHeap, CoreSpace } from './core/format.js';
import { type Root, type Snapshot, standardNaming } from './snapshot.js';
import type { Spaces } from './spaces.js';
import { reachedInOrder, unlistedAmong } from './tracing.js';

/** What a scheme is shown of some spaces while it opens them. */
export function heapOf(spaces: Spaces, follow = (reference: Reference) => reference): CoreHeap {
  return {
    get model() {
      return spaces.model;
    },
    memory: spaces.memory,
    spaces: spaces.list as readonly CoreSpace[],
    get damage() {
      return spaces.damage;
    },
    follow,
    find: (type, names, test) => spaces.find(type, names, test),
  };
}

/** Narrows each space in which debris stops a scan to the objects that the other spaces and the roots reach. */
function sweepDebris({ model, memory, spaces, roots }: Snapshot): void {
  for (const space of spaces.list.filter(({ mayHoldDebris }) => mayHoldDebris)) {
    const obstacle = spaces.obstacleIn(space);
    if (obstacle === undefined && !space.isOverstated) continue;
    const starts = Array.from(roots(), ({ reference }) => reference);
    const others = spaces.list.filter((other) => other !== space);
    spaces.scan('tracing', () => (shape, address) => void starts.push(address + shape.displacement), others);
    // Debris may hold a word that looks like a reference, and leads into the middle of an object.
    const isSound = (reference: Reference): boolean => {
      const object = model.objectAt(memory, reference);
      return object !== undefined && model.blockAt(memory, object.address)?.shape === object.shape;
    };
    spaces.narrow(space, reachedInOrder(model, memory, starts, isSound));
    const reason = obstacle
      ? `No scan of the ${space.name} space gets past ${hex(obstacle.address)}`
      : `The end of the ${space.name} space is not known`;
    spaces.notes.push(`${reason}, so only its reachable objects are counted.`);
    spaces.isSuspect = true;
  }
}

/** Finds the objects of the spaces that cannot be scanned. */
function traceSpaces({ model, memory, spaces, roots }: Snapshot): void {
  const traced = spaces.list.filter(({ isTraced }) => isTraced).sort((a, b) => a.start - b.start);
  if (traced.length === 0) return;
  const isTraced = (reference: Reference): boolean => rangeAround(traced, model.addressOf(reference)) !== undefined;
  const starts = new Set(Array.from(roots(), ({ reference }) => reference));
  // A weak reference in a dead object is not updated, and may lead to where its target once was.
  const note: EdgeVisitor = (target, _slot, strength) =>
    void (strength !== 'weak' && isTraced(target) && starts.add(target));
  const others = spaces.list.filter((space) => !space.isTraced);
  spaces.scan('tracing', () => (shape, address) => void eachEdge(spaces.open(shape, address), note), others);
  const fits = (reference: Reference): boolean => {
    const space = rangeAround(traced, model.addressOf(reference));
    const object = space && model.objectAt(memory, reference);
    if (space === undefined || !object?.isWhole() || object.address + object.size > space.end) return false;
    return space.holds?.(object.address, object) ?? true;
  };
  const reached = reachedInOrder(model, memory, [...starts], fits);
  for (const space of traced) spaces.narrow(space, reached);
}

export function runtimeSnapshot(source: 'core' | 'process', core: Core, spaces: Spaces): Snapshot {
  const { model, memory } = spaces;
  const standard = standardNaming(model, memory);
  const snapshot: Snapshot = {
    source,
    model,
    memory,
    spaces,
    version: core.version,
    countedAs: core.countedAs,
    namedTypes: core.namedTypes,
    upkeep: core.upkeep,
    structKey: (address, shape) => core.structKey?.(address, shape) ?? standard.structKey(address, shape),
    typeName(struct) {
      if (core.structName === undefined) return standard.typeName(struct);
      const symbol = core.structName(struct);
      if (symbol === undefined) return undefined;
      // Finding the packages takes long, and a table of text needs them only to tell namesakes apart.
      const home = once(() => core.homeOf(symbol));
      return {
        name: symbol.text() ?? '?',
        get package() {
          return home();
        },
        identity: symbol.address,
      };
    },
    packages: () => core.packages(),
    homeOf: (symbol) => core.homeOf(symbol),
    *roots(): Generator<Root> {
      for (const each of core.packages())
        for (const reference of each.references?.() ?? each.present().map((symbol) => symbol.reference))
          yield { reference, kind: 'symbol', package: each };
      if (model.asReference(core.start)) yield { reference: core.start, kind: 'start function' };
      for (const root of core.roots?.() ?? []) yield { ...root, reference: core.heap.follow(root.reference) };
    },
    weaknessOf:
      core.holdsWeakly &&
      ((object) => (!core.holdsWeakly?.(object) ? undefined : core.isWeakTable?.(object) ? 'table' : 'vector')),
  };
  spaces.notes.push(...(core.notes ?? []));
  sweepDebris(snapshot);
  const { usedBytes } = core;
  if (usedBytes === undefined) {
    traceSpaces(snapshot);
    return snapshot;
  }
  // To trace a whole heap takes long, and a look at one object does not need it.
  spaces.beforeFirstScan = () => traceSpaces(snapshot);
  return Object.defineProperty(snapshot, 'unlistedBytes', { get: once(() => unlistedAmong(usedBytes, spaces)) });
}
