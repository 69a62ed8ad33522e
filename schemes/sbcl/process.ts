/** The heap of an SBCL that was dumped while it ran. */
import {
  type Address,
  type AddressRange,
  type Core,
  type DumpedProcess,
  LayoutError,
  once,
  type ProcessFormat,
  type Root,
  type Space,
} from '../../src/plugin.js';
import { arenaSpaces } from './arenas.js';
import { choiceOf, coreOf, linkageRoots, STATIC_BYTES, symbolSpaces, walkable } from './heap.js';
import { type Learnt, learn, Unlearnable } from './learn.js';
import { openRegions, pagesOf, spacesOf, variable } from './process-spaces.js';
import { RawImage } from './raw-image.js';
import { wasStartedFrom } from './same-core.js';
import { threadRoots, threadsOf, wordsIn } from './threads.js';
import { collectionIn, upkeepOf } from './upkeep.js';

/** `gc_alloc_region` has six records of three words, or three of four. */
const SHARED_REGION_WORDS = 18;
const SIGNALS = 65;
const RUNTIME_VARIABLES = ['lisp_init_function', 'lisp_package_vector', 'gc_object_watcher', 'alloc_profile_data'];

function demandWhole(process: DumpedProcess, { name, start, end }: Space): void {
  if (process.memory.covers(start, end - start)) return;
  let absent = start;
  while (process.memory.covers(absent, 4)) absent = process.memory.segmentAt(absent)?.end ?? end;
  throw new LayoutError(
    `its ${name} space is ${process.absence(absent)}. To have a dump hold such pages, first run: echo 0x37 > /proc/PID/coredump_filter`,
  );
}

function learnFrom(process: DumpedProcess, spaces: readonly Space[]): Learnt {
  for (const space of spaces) for (const range of space.ranges) demandWhole(process, { ...space, ...range });
  const homes = spaces.flatMap(({ name, start }) => (name === 'static' ? { start, end: start + STATIC_BYTES } : []));
  try {
    return learn(new RawImage(process.memory, homes), symbolSpaces(spaces));
  } catch (error) {
    throw error instanceof Unlearnable ? new LayoutError(error.message) : error;
  }
}

/** The threads' structures, the collector's own array, and in a build without threads the words before NIL. */
function regionHomes(process: DumpedProcess, learnt: Learnt, spaces: readonly Space[]): AddressRange[] {
  const words = (start: Address, count: number): AddressRange => ({ start, end: start + (count * process.bits) / 8 });
  const threadWords = Math.max(...learnt.threadSlots().values());
  return [
    ...threadsOf(process, learnt).map((thread) => words(thread, threadWords)),
    ...[process.symbol('gc_alloc_region') ?? 0, spaces[0].start].map((start) => words(start, SHARED_REGION_WORDS)),
  ];
}

function* runtimeRoots(process: DumpedProcess, learnt: Learnt): Generator<Root> {
  const array = (start = 0, count = 0): Iterable<number> =>
    wordsIn(process, { start, end: start + (count * process.bits) / 8 });
  for (const reference of array(process.symbol('lisp_sig_handlers'), SIGNALS))
    yield { reference, kind: 'permanent space', name: 'the table of signal handlers' };
  for (const name of RUNTIME_VARIABLES) {
    const reference = variable(process, name);
    if (reference) yield { reference, kind: 'permanent space', name: `the runtime's variable ${name}` };
  }
  yield* linkageRoots(
    learnt.build,
    array(variable(process, 'linkage_space'), variable(process, 'linkage_table_count', 4)),
  );
}

export const processFormat: ProcessFormat = {
  recognises: (process) => process.symbol('all_threads') !== undefined && process.symbol('page_table') !== undefined,
  wasStartedFrom,

  open(process, mount): Core {
    const pages = pagesOf(process);
    const spaces = spacesOf(process, pages);
    const learnt = learnFrom(process, spaces);
    if (process.symbol('allocation_bitmap') !== undefined)
      throw new LayoutError(`SBCL ${learnt.version} has the mark-region collector, whose heap is read from cores only`);
    const choice = choiceOf(learnt);
    const collection = collectionIn(process, pages);
    const bare = mount({ ...choice, spaces });
    const regions = openRegions(bare, pages, regionHomes(process, learnt, spaces));
    const withRegions = (space: Space): Space =>
      space.name === 'dynamic'
        ? {
            ...space,
            mayHoldDebris: collection !== undefined,
            ranges: [...space.ranges, ...regions].sort((a, b) => a.start - b.start),
          }
        : space;
    const heap = mount({
      ...choice,
      spaces: [
        ...spaces.map((space) =>
          walkable(collection ? { ...learnt, isFamiliar: true } : learnt, withRegions(space), process.name),
        ),
        ...arenaSpaces(process, bare, learnt.build.t),
      ],
      collection,
    });
    const roots = once(() => [...threadRoots(process, learnt, core), ...runtimeRoots(process, learnt)]);
    const core: Core = coreOf(heap, learnt, 0, roots);
    return { ...core, upkeep: upkeepOf(process, heap, learnt, pages, collection) };
  },
};
