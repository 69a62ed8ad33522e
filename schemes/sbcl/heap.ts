/** What a saved core and a running process have in common, once their spaces are known. */
import {
  type AddressRange,
  alignUp,
  type BuildChoice,
  type Core,
  type CoreHeap,
  type HeapObject,
  once,
  type Reference,
  type Root,
  type Space,
} from '../../src/plugin.js';
import { packageObjects, packagesOf, singletonRoots, slotIndex, slotNamed } from '../lisp/image.js';
import { typeNaming } from '../lisp/type-names.js';
import type { SbclBuild } from './build.js';
import { describe } from './describe.js';
import { FINALIZER_STORE, finalizerRoots } from './finalizers.js';
import { linkedNames } from './functions.js';
import { instancesOf } from './instances.js';
import { type Learnt, PACKAGE_TABLES } from './learn.js';
import { DEFAULT } from './releases.js';
import { homeOf, packageNames } from './symbols.js';

/** The static space is this long, and some releases keep NIL at its far end. */
export const STATIC_BYTES = 2 ** 20;
/** The runtime's own symbols are likeliest to be in the first. */
const SYMBOL_SPACES = ['static', 'fixedobj', 'permgen', 'dynamic'];

export function symbolSpaces(spaces: readonly (AddressRange & { readonly name: string })[]): AddressRange[] {
  return SYMBOL_SPACES.flatMap((wanted) => spaces.filter(({ name }) => name === wanted));
}

export function choiceOf({ build, release }: Learnt): BuildChoice {
  return {
    bits: build.bits,
    edition: release === DEFAULT ? undefined : release,
    architecture: build.architecture === 'arm64' ? 'arm64' : undefined,
    scheme: describe(build),
  };
}

/** NIL is a pair and a symbol at once, which puts its header off the grid. No walk can meet it. */
function staticSpace<Each extends Space>(build: SbclBuild, space: Each): Each {
  const wordBytes = build.bits / 8;
  const symbolBytes = alignUp(1 + build.slots.symbol.length, 2) * wordBytes;
  const nilBytes = (2 + alignUp(build.slots.symbol.length, 2)) * wordBytes;
  const afterNil = Number(build.nil) - build.lowtags.list - 2 * wordBytes + nilBytes;
  const extras = [{ name: 'NIL', block: 'symbol', bytes: nilBytes }];
  // Where NIL is at the far end of the space, T is beside it.
  if (afterNil > space.end)
    return { ...space, extras: [...extras, { name: 'T', block: 'symbol', bytes: symbolBytes }] };
  return { ...space, extras, ranges: [{ start: afterNil, end: space.end }] };
}

/** A hole among code was once a code object with no boxed words. */
function codeFiller({ typeCodes }: SbclBuild): Space['skip'] {
  return (memory, address) =>
    (memory.low(address) & 0xff) === typeCodes['code-header'] && memory.low(address + memory.wordBytes) === 0
      ? (memory.high(address) >>> 0) * memory.wordBytes
      : 0;
}

/** Adds how each space is walked. */
export function walkable<Each extends Space>(
  { build, version, isFamiliar }: Learnt,
  space: Each,
  source: string,
): Each {
  const pairBytes = build.bits / 4;
  const doubt =
    isFamiliar || version === undefined
      ? undefined
      : `${source} is of SBCL ${version}, and the model that was read from it does not fit its heap, or it is damaged`;
  // A bignum that shrinks leaves a pair of all ones.
  const gap: Space['gap'] = (memory, address) =>
    memory.low(address) === 0 && space.name === 'dynamic' ? (space.gap?.(memory, address) ?? 0) : pairBytes;
  if (space.name === 'static') return staticSpace(build, { ...space, doubt, isPermanent: true });
  if (space.name === 'read-only') return { ...space, doubt, isPermanent: true };
  // A free place among objects of one size starts with a fixnum, which links it to the next.
  if (space.name === 'fixedobj') return { ...space, doubt, gap, hasHeadersOnly: true };
  const hasCodeFillers = space.name === 'text' && !build.fillerCountsItself;
  const zerosAreData = space.name === 'dynamic' && space.gap === undefined;
  return { ...space, doubt, gap, zerosAreData, skip: hasCodeFillers ? codeFiller(build) : space.skip };
}

/** A code object lists the cells of the linkage table that it calls through, as differences in a packed integer. */
function linkageIndices(code: HeapObject): number[] {
  const { memory, model } = code;
  const bytes = code.follow('fixups')?.elementBytes() ?? new Uint8Array(model.wordBytes);
  if (model.referenceIn(memory, code.slot('fixups')) === undefined)
    new DataView(bytes.buffer).setBigUint64(0, code.word('fixups') >> 1n, true);
  const indices: number[] = [];
  let [difference, shift] = [0, 0];
  for (const byte of bytes) {
    difference |= (byte & 0x7f) << shift;
    shift += 7;
    if (byte >= 0x80) continue;
    if (difference === 0) break;
    indices.push((indices.at(-1) ?? 0) + difference);
    [difference, shift] = [0, 0];
  }
  return indices;
}

/** The names behind the cells are in a vector of weak vectors. */
function linkedNamesIn(map: HeapObject): (code: HeapObject) => Reference[] {
  const parts = Array.from({ length: map.count }, (_, index) => map.follow(index));
  const length = parts[0]?.count ?? 1;
  return (code) =>
    linkageIndices(code).flatMap((index) => {
      const part = parts[Math.floor(index / length)];
      return (part && part.count === length && map.model.referenceIn(map.memory, part.slot(index % length))) || [];
    });
}

/** A cell holds a function's entry point. For a closure that is a trampoline's, which nothing else refers to. */
export function* linkageRoots({ lowtags, bits }: SbclBuild, cells: Iterable<number>): Generator<Root> {
  for (const cell of cells)
    if (cell !== 0)
      yield { reference: cell - bits / 4 + lowtags.function, kind: 'permanent space', name: 'the linkage table' };
}

export function coreOf(heap: CoreHeap, learnt: Learnt, start: Reference, roots: () => Iterable<Root>): Core {
  const { model, memory } = heap;
  const { build, version } = learnt;
  const values = (name: string): HeapObject[] =>
    learnt.symbols(name).flatMap((symbol) => model.objectAt(memory, symbol)?.follow('value') ?? []);
  const packages = once(() => packageObjects(PACKAGE_TABLES.flatMap(values)));
  const names = once(
    () => new Map(packages().map((each) => [each.fixnum(slotIndex(each, 'ID') ?? 0), slotNamed(each, 'NAME')?.text()])),
  );
  packageNames.set(memory, (id) => names().get(id));
  const [linkageMap] = values('*LINKAGE-NAME-MAP*');
  if (linkageMap?.shape.type === 'vector') linkedNames.set(memory, linkedNamesIn(linkageMap));
  return {
    heap,
    version,
    start,
    *roots() {
      yield* singletonRoots(heap, build.nil, build.t);
      yield* roots();
      for (const store of values(FINALIZER_STORE)) yield* finalizerRoots(store);
    },
    countedAs: {
      filler: undefined,
      'kv-vector': 'simple-vector',
      'hashed-instance': 'instance',
    },
    ...typeNaming(heap, instancesOf(build)),
    packages: once(() => packagesOf(packages(), 'CELLS')),
    homeOf: (symbol) => homeOf(build, symbol),
  };
}
