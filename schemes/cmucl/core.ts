/** The file that `save-lisp` writes. */
import { type CoreFile, type CoreFormat, type CoreHeap, type CoreSpace, LayoutError, once } from '../../src/plugin.js';
import { CoreHeader, textAt } from '../lisp/core-header.js';
import {
  featuresOf,
  findLandmarks,
  type Landmarks,
  lackOf,
  packageObjects,
  packagesOf,
  singletonRoots,
  slotNamed,
  VARIABLES,
} from '../lisp/image.js';
import { typeNaming } from '../lisp/type-names.js';
import { instances } from './blocks.js';
import { NIL, T } from './build.js';
import { isExecutable, linkedSpaces } from './executable.js';

const RELEASE = '21d';
const MAGIC = 'EROC';
const BIG_ENDIAN_MAGIC = 'CORE\0\0';
const PAGE_BYTES = 4096;
const SPACES: Readonly<Record<number, string>> = { 1: 'dynamic', 2: 'static', 3: 'read-only' };
/** Each of these moves type codes or changes a block. */
const FEATURES = ['X86', 'UNICODE', 'DOUBLE-DOUBLE', 'GENCGC'];

function unmodelled(file: CoreFile, difference: string, heap?: CoreHeap): LayoutError {
  const damage = heap === undefined || heap.damage.length === 0 ? '' : `, and ${heap.damage[0].message}`;
  const modelled = `CMUCL ${RELEASE} with Unicode on x86`;
  return new LayoutError(
    `${file.name} is not a core of a release and build that layout models (${modelled}): ${difference}${damage}`,
  );
}

function identify(file: CoreFile, heap: CoreHeap, landmarks: () => Landmarks): string | undefined {
  const { model, memory } = heap;
  // The static space comes late in the file. Without it there is no telling, but there is something to count.
  if (!memory.covers(Number(T), 4) && heap.damage.length > 0) return undefined;
  if (model.objectAt(memory, Number(T))?.shape.type !== 'symbol')
    throw unmodelled(file, 'its static space does not start with NIL and T as that has them', heap);
  // The version string is whatever the builder chose, but a feature such as :CMU21D names the release.
  const features = featuresOf(heap, landmarks());
  if (features === undefined && heap.damage.length > 0) return undefined;
  const releases = features?.flatMap((feature) => /^CMU(\d{2}[A-Z])$/.exec(feature)?.[1].toLowerCase() ?? []) ?? [];
  if (releases.length === 0) throw unmodelled(file, 'its release cannot be found', heap);
  if (!releases.includes(RELEASE)) throw unmodelled(file, `it was saved by CMUCL ${releases[0]}`);
  const lack = lackOf(FEATURES, features);
  if (lack !== undefined) throw unmodelled(file, lack);
  return RELEASE;
}

function savedSpaces(file: CoreFile): { spaces: CoreSpace[]; start: number } {
  if (textAt(file, 0, 4) !== MAGIC) throw unmodelled(file, 'it is big-endian');
  const header = new CoreHeader(file, 0, 32);
  const listings = header.directory()?.map((listing) => ({ ...listing, address: listing.address * PAGE_BYTES }));
  const ids = listings?.map(({ id }) => id).sort();
  const home = listings?.find(({ id }) => SPACES[id] === 'static');
  const isOurs = ids?.join() === Object.keys(SPACES).join() && home?.address === Number(NIL & -BigInt(PAGE_BYTES));
  if (listings === undefined || !isOurs)
    throw unmodelled(file, `the list of spaces at offset ${header.entry('directory').offset} differs`);
  return {
    spaces: header.spaces(listings, PAGE_BYTES, (id) => SPACES[id]),
    start: header.entry('start').words[0] ?? 0,
  };
}

export const coreFormat: CoreFormat = {
  recognises: (file) => textAt(file, 0, 4) === MAGIC || textAt(file, 0, 6) === BIG_ENDIAN_MAGIC || isExecutable(file),

  open(file, mount) {
    const found = isExecutable(file) ? linkedSpaces(file, (spaces) => mount({ bits: 32, spaces })) : savedSpaces(file);
    if (found === undefined) throw unmodelled(file, 'its spaces are not at the usual addresses');
    const spaces = found.spaces.map((space) => ({
      ...space,
      isPermanent: space.name !== 'dynamic',
      mayHoldDebris: space.name === 'dynamic',
    }));
    const heap = mount({ bits: 32, spaces });
    const landmarks = once(() => findLandmarks(heap, VARIABLES));
    return {
      heap,
      version: identify(file, heap, landmarks),
      start: found.start,
      // ROOM has no rule for a funcallable instance, and takes whatever it does not know for conses.
      countedAs: {
        'kv-vector': 'simple-vector',
        'funcallable-instance-header': 'cons',
        'byte-code-function': 'cons',
        'byte-code-closure': 'cons',
      },
      ...typeNaming(heap, instances),
      packages: once(() => packagesOf(packageObjects([landmarks().get('*PACKAGE-NAMES*') ?? []].flat()), 'TABLE')),
      homeOf: (symbol) => slotNamed(symbol.follow('package'), 'NAME')?.text(),
      // NIL is a pair and a symbol at once, so a scan makes no sense of its words.
      upkeep: { unsettled: [{ start: Number(NIL & -BigInt(PAGE_BYTES)), end: Number(T & -8n) }] },
      roots: () => singletonRoots(heap, NIL, T),
    };
  },
};
