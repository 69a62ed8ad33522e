/** The file that `save-lisp-and-die` writes. */
import {
  type Bits,
  type Core,
  type CoreFile,
  type CoreFormat,
  type CoreHeap,
  type CoreLayout,
  type CoreSpace,
  type Damage,
  LayoutError,
  once,
} from '../../src/plugin.js';
import { CoreHeader, entryCodes, textAt } from '../lisp/core-header.js';
import {
  featuresOf,
  findLandmarks,
  type Landmarks,
  lackOf,
  packageObjects,
  packagesOf,
  slotIndex,
  slotNamed,
  VARIABLES,
} from '../lisp/image.js';
import { usedRanges, zeroTail } from './core-pages.js';
import { instancesOf } from './instances.js';
import { architectureOf, buildOf, DEFAULT } from './releases.js';
import { homeOf, packageNames } from './symbols.js';

const [wide, narrow] = [buildOf(DEFAULT, 'x86-64'), buildOf(DEFAULT, 'x86')];
const releases = [
  {
    version: DEFAULT,
    nil: { 64: wide.nil, 32: narrow.nil },
    t: { 64: wide.t, 32: narrow.t },
    core: {
      64: {
        spaces: { 1: 'dynamic', 2: 'static', 3: 'read-only', 4: 'fixedobj', 5: 'text' } as Record<number, string>,
        pageBytes: 32768,
        nilWords: 8,
        staticBytes: 1456,
        features: ['X86-64', 'SB-UNICODE'],
      },
      32: {
        spaces: { 1: 'dynamic', 2: 'static', 3: 'read-only' } as Record<number, string>,
        pageBytes: 4096,
        nilWords: 10,
        staticBytes: 5696,
        features: ['X86', 'SB-UNICODE', 'SB-THREAD'],
      },
    },
  },
];
type Release = (typeof releases)[number];

const MAGIC = 'LCBS';
const BIG_ENDIAN_MAGIC = /^(\0{4})?SBCL\0{2}/;
const RUNTIME_OPTIONS = 0x31eb_f355;
const COMPRESSED = 8;
const VERSION_FUNCTION = 'LISP-IMPLEMENTATION-VERSION';
const ELF = { magic: '\x7fELF', typeOffset: 16, processDump: 4 };
const LARGEST_RUNTIME = 2 ** 25;

/** The word size, if a core's header starts here. */
function bitsAt(file: CoreFile, offset: number): Bits | undefined {
  const start = Buffer.from(file.read(offset, 12));
  if (start.toString('latin1', 0, 4) !== MAGIC) return undefined;
  if (offset > 0 && start.length < 12) return undefined;
  const bits = start.length < 8 || start.readUInt32LE(4) === 0 ? 64 : 32;
  return offset === 0 || [entryCodes.version, RUNTIME_OPTIONS].includes(start.readUInt32LE(bits / 8))
    ? bits
    : undefined;
}

/** An executable has the runtime first, and at its end the core's offset and the magic number. */
function* possibleBases(file: CoreFile): Generator<number> {
  yield 0;
  for (const trailerBytes of [16, 12]) {
    const trailer = Buffer.from(file.read(file.size - trailerBytes, 12));
    if (trailer.toString('latin1', 8) === MAGIC) yield trailer.readUIntLE(0, 6);
  }
  // One that was cut short has lost that, but its core starts on a page.
  if (textAt(file, 0, 4) === ELF.magic && file.read(ELF.typeOffset, 1)[0] !== ELF.processDump)
    for (let offset = 4096; offset < Math.min(file.size, LARGEST_RUNTIME); offset += 4096) yield offset;
}

function findBase(file: CoreFile): { base: number; bits: Bits } | undefined {
  for (const base of possibleBases(file)) {
    const bits = bitsAt(file, base);
    if (bits !== undefined) return { base, bits };
  }
  return undefined;
}

/** The core as a release would have written it, or how it differs from that. */
function layoutOf(header: CoreHeader, release: Release): CoreLayout | string {
  const { bits } = header;
  const { spaces: names, pageBytes, nilWords } = release.core[bits];
  const listings = header.directory();
  const ids = listings?.map(({ id }) => id & ~COMPRESSED).sort();
  if (listings === undefined || ids?.join() !== Object.keys(names).join())
    return `the list of spaces at offset ${header.entry('directory').offset} differs`;
  const pairBytes = bits / 4;
  const nilStart = Number(release.nil[bits] & -BigInt(pairBytes)) - pairBytes;
  const home = listings.find(({ id }) => names[id & ~COMPRESSED] === 'static');
  if (home === undefined || home.address !== nilStart - (nilStart % pageBytes))
    return `the static space listed at offset ${home?.offset} is at another address`;
  const damage: Damage[] = [];
  const spaces = header
    .spaces(listings, pageBytes, (id) => names[id & ~COMPRESSED])
    .map((plain, index): CoreSpace => {
      // A bignum that shrinks leaves a pair of all ones.
      const gap: CoreSpace['gap'] = (memory, address) => (memory.low(address) === 0 ? 0 : pairBytes);
      const space = { ...plain, gap, isCompressed: (listings[index].id & COMPRESSED) !== 0 };
      if (space.name === 'fixedobj') return { ...space, gap: () => pairBytes };
      if (space.name === 'read-only') return { ...space, isPermanent: true };
      if (space.name === 'static') {
        // NIL is a pair and a symbol at once, which puts its header off the grid.
        const bytes = (nilWords * bits) / 8;
        const ranges = [{ start: nilStart + bytes, end: space.end }];
        return { ...space, isPermanent: true, ranges, extras: [{ name: 'NIL', block: 'symbol', bytes }] };
      }
      if (space.name !== 'dynamic') return space;
      const ranges = usedRanges(header, space, pageBytes);
      if (Array.isArray(ranges)) return { ...space, ranges };
      damage.push(ranges);
      return { ...space, gap: (memory, address) => gap(memory, address) || zeroTail(memory, address, pageBytes) };
    });
  return { bits, edition: release === releases[0] ? undefined : release.version, spaces, damage };
}

/** The header does not say which release wrote it, but the function that says so has it among its constants. */
function versionOf(heap: CoreHeap, landmarks: Landmarks): string | undefined {
  const fdefn = landmarks.get(VERSION_FUNCTION);
  const entry = fdefn?.shape.type === 'fdefn' ? fdefn.follow('function') : undefined;
  const code = entry?.shape.block.enclosing && heap.model.objectAt(heap.memory, entry.shape.block.enclosing(entry));
  if (code?.shape.type !== 'code' || code.count === 0 || !code.isWhole()) return undefined;
  const texts = Array.from({ length: code.count }, (_, index) => code.follow(index))
    .filter((constant) => constant?.shape.type === 'string')
    .map((constant) => constant?.text() ?? '');
  return texts.find((text) => /^\d+\.\d[ -~]{0,80}$/.test(text));
}

interface Identity {
  readonly version: string | undefined;
  readonly landmarks: Landmarks;
}

/** The version of a core that this release's tables can read, or how it differs. */
function identify(heap: CoreHeap, release: Release): Identity | string {
  const { model, memory, spaces } = heap;
  const { staticBytes, features } = release.core[model.bits];
  const home = spaces.find(({ name }) => name === 'static') as CoreSpace;
  if (model.objectAt(memory, Number(release.t[model.bits]))?.shape.type !== 'symbol')
    return `the static space at offset ${home.offset} does not start with NIL and T as that has them`;
  const landmarks = findLandmarks(heap, { ...VARIABLES, [VERSION_FUNCTION]: 'fdefn' });
  const version = versionOf(heap, landmarks);
  if (version === undefined)
    return heap.damage.length > 0 && home.end - home.start === staticBytes
      ? { version, landmarks }
      : ['its version cannot be found', ...heap.damage.slice(0, 1).map(({ message }) => message)].join(', and ');
  if (/^\d+(\.\d+)*/.exec(version)?.[0] !== release.version) return `it was saved by SBCL ${version}`;
  return lackOf(features, featuresOf(heap, landmarks)) ?? { version, landmarks };
}

function coreOf(header: CoreHeader, heap: CoreHeap, release: Release, { version, landmarks }: Identity): Core {
  const build = buildOf(release.version, architectureOf(header.bits));
  const instances = instancesOf(build);
  const objects = once(() => packageObjects(landmarks));
  const names = once(
    () => new Map(objects().map((each) => [each.fixnum(slotIndex(each, 'ID') ?? 0), slotNamed(each, 'NAME')?.text()])),
  );
  packageNames.set(heap.memory, (id) => names().get(id));
  return {
    heap,
    version,
    start: header.entry('start').words[0] ?? 0,
    countedAs: { filler: undefined, 'kv-vector': 'simple-vector', 'hashed-instance': 'instance' },
    structKey: (address) => instances.layoutAt(heap.memory, address),
    structName: (struct) => instances.typeSymbol(struct),
    packages: once(() => packagesOf(objects(), 'CELLS')),
    homeOf: (symbol) => homeOf(build, symbol),
  };
}

export const coreFormat: CoreFormat = {
  recognises: (file) => findBase(file) !== undefined || BIG_ENDIAN_MAGIC.test(textAt(file, 0, 10)),

  open(file, mount) {
    const found = findBase(file);
    const header = found && new CoreHeader(file, found.base, found.bits);
    let difference = 'it is big-endian';
    for (const release of releases) {
      if (header === undefined) break;
      const layout = layoutOf(header, release);
      const heap = typeof layout === 'string' ? undefined : mount(layout);
      if (heap?.memory.covers(Number(release.t[header.bits]), 1) === false && heap.damage.length > 0)
        throw new LayoutError(`nothing in ${file.name} can be read: ${heap.damage[0].message}`);
      const identity = heap === undefined ? (layout as string) : identify(heap, release);
      if (typeof identity !== 'string') return coreOf(header, heap as CoreHeap, release, identity);
      difference = identity;
    }
    const modelled = `SBCL ${releases.map(({ version }) => version).join(', ')} on x86-64 and x86`;
    throw new LayoutError(
      `${file.name} is not a core of a release and build that layout models (${modelled}): ${difference}`,
    );
  },
};
