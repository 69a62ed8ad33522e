/** The file that `save-lisp-and-die` writes. */
import {
  type Bits,
  type CoreFile,
  type CoreFormat,
  type CoreSpace,
  type Damage,
  LayoutError,
  viewOf,
  wordAt,
} from '../../src/plugin.js';
import { CoreHeader, entryCodes, textAt } from '../lisp/core-header.js';
import type { Architecture } from './build.js';
import { choiceOf, coreOf, linkageRoots, STATIC_BYTES, symbolSpaces, walkable } from './heap.js';
import { type Learnt, learn, Unlearnable } from './learn.js';
import { savedPages, zeroTail } from './page-table.js';
import { RawImage } from './raw-image.js';
import { buildOf, CHANGES, type Change, DEFAULT, distinctReleases } from './releases.js';

const MAGIC = 'LCBS';
const BIG_ENDIAN_MAGIC = /^(\0{4})?SBCL\0{2}/;
const RUNTIME_OPTIONS = 0x31eb_f355;
const COMPRESSED = 8;
const ELF = { magic: '\x7fELF', typeOffset: 16, processDump: 4 };
const LARGEST_RUNTIME = 2 ** 25;
const SPACES = ['', 'dynamic', 'static', 'read-only', 'fixedobj', 'text', 'permgen'];
const PAGE_SIZES = [32768, 65536, 16384, 8192, 4096];

/** The word size, if a core's header starts here. */
function bitsAt(file: CoreFile, offset: number): Bits | undefined {
  const start = viewOf(file.read(offset, 12));
  if (textAt(file, offset, 4) !== MAGIC || (offset > 0 && start.byteLength < 12)) return undefined;
  const bits = start.byteLength < 8 || start.getUint32(4) === 0 ? 64 : 32;
  return offset === 0 || [entryCodes.version, RUNTIME_OPTIONS].includes(start.getUint32(bits / 8, true))
    ? bits
    : undefined;
}

/** An executable has the runtime first, and at its end the core's offset and the magic number. */
function* possibleBases(file: CoreFile): Generator<number> {
  yield 0;
  for (const trailer of [file.size - 16, file.size - 12])
    if (trailer > 0 && textAt(file, trailer + 8, 4) === MAGIC) yield wordAt(viewOf(file.read(trailer, 8)), 0, 8);
  // One that was cut short has lost that.
  if (textAt(file, 0, 4) !== ELF.magic || file.read(ELF.typeOffset, 1)[0] === ELF.processDump) return;
  for (let offset = 4096; offset < Math.min(file.size, LARGEST_RUNTIME); offset += 4096) yield offset;
}

function findBase(file: CoreFile): { base: number; bits: Bits } | undefined {
  for (const base of possibleBases(file)) {
    const bits = base < file.size ? bitsAt(file, base) : undefined;
    if (bits !== undefined) return { base, bits };
  }
  return undefined;
}

function spacesOf(header: CoreHeader): { spaces: CoreSpace[]; pageBytes: number; damage: Damage[] } {
  const listings = header.directory()?.filter(({ bytes }) => bytes > 0) ?? [];
  const names = listings.map(({ id }) => SPACES[id & ~COMPRESSED]);
  if (!names.includes('dynamic') || !names.includes('static') || new Set(names.filter(Boolean)).size < names.length)
    throw new Unlearnable(`the list of spaces at offset ${header.entry('directory').offset} is of an unknown kind`);
  const misfits = (size: number): number =>
    listings.filter(({ bytes, pages }) => Math.ceil(bytes / size) !== pages).length;
  const [pageBytes] = PAGE_SIZES.toSorted((a, b) => misfits(a) - misfits(b));
  const damage: Damage[] = [];
  const spaces = header
    .spaces(listings, pageBytes, (id) => SPACES[id & ~COMPRESSED])
    .flatMap((plain, index): CoreSpace | CoreSpace[] => {
      const space = { ...plain, isCompressed: (listings[index].id & COMPRESSED) !== 0 };
      const constants = space.name === 'static' ? header.optional('staticConstants') : undefined;
      if (constants !== undefined) {
        const end = space.start + STATIC_BYTES;
        const start = end - (constants.words.length * header.bits) / 8;
        return [space, { name: 'static', start, end, offset: constants.offset, ranges: [], isAuxiliary: true }];
      }
      if (space.name !== 'dynamic') return space;
      const pages = savedPages(header, space, pageBytes);
      if ('ranges' in pages) return { ...space, ...pages };
      damage.push(pages);
      return { ...space, gap: (memory, address) => zeroTail(memory, address, pageBytes) };
    });
  return { spaces, pageBytes, damage };
}

/** Where damage hides a heap's own account of itself: a build with this NIL, if all that have it agree on widetags. */
function fromTable({ nil, symbolWidetag, memory }: RawImage): Learnt | undefined {
  const architectures: Architecture[] = memory.bits === 32 ? ['x86'] : ['x86-64', 'arm64'];
  const [first, ...others] = [DEFAULT, ...distinctReleases()]
    .flatMap((release) => architectures.map((architecture) => ({ release, build: buildOf(release, architecture) })))
    .filter(({ build }) => Number(build.nil) === nil && build.typeCodes.symbol === symbolWidetag);
  const agrees = ({ build }: typeof first): boolean =>
    ['instance', 'closure', 'simple-vector', 'simple-base-string'].every(
      (type) => build.typeCodes[type] === first.build.typeCodes[type],
    );
  if (first === undefined || !others.every(agrees)) return undefined;
  return {
    ...first,
    version: undefined,
    isFamiliar: true,
    features: [],
    threadSlots: () => new Map(),
    symbols: () => [],
  };
}

function* linkageCells(header: CoreHeader, pageBytes: number): Generator<number> {
  const [count = 0, dataPage = 0] = header.optional('linkageSpace')?.words ?? [];
  const offset = header.offsetOf(dataPage, pageBytes);
  if (!(offset + 8 * count <= header.file.size)) return;
  const cells = viewOf(header.file.read(offset, 8 * count));
  for (let at = 0; at < cells.byteLength; at += 8) yield wordAt(cells, at, 8);
}

/** `changes` is the table of releases. */
export function coreFormatWith(changes: readonly Change[]): CoreFormat {
  const open: CoreFormat['open'] = (file, mount) => {
    const found = findBase(file);
    if (found === undefined) throw new Unlearnable('it is big-endian');
    const header = new CoreHeader(file, found.base, found.bits);
    const { spaces, pageBytes, damage } = spacesOf(header);
    const bare = mount({ bits: header.bits, spaces, damage });
    const image = new RawImage(
      bare.memory,
      spaces.filter(({ name }) => name === 'static'),
    );
    if (image.nil === undefined && bare.damage.length > 0)
      throw new LayoutError(`nothing in ${file.name} can be read: ${bare.damage[0].message}`);
    if (image.nil === undefined) throw new Unlearnable('its static space has no NIL');
    let learnt: Learnt | undefined;
    try {
      learnt = learn(image, symbolSpaces(spaces), changes);
    } catch (error) {
      if (!(error instanceof Unlearnable) || bare.damage.length === 0) throw error;
      learnt = fromTable(image);
      if (learnt === undefined) throw new Unlearnable(`${error.message}, and ${bare.damage[0].message}`);
    }
    const { build } = learnt;
    const heap = mount({ ...choiceOf(learnt), spaces: spaces.map((space) => walkable(learnt, space, file.name)) });
    const { words } = header.entry('start');
    return coreOf(heap, learnt, words.at(-1) ?? 0, function* () {
      for (const reference of words.slice(0, -1))
        if (heap.model.asReference(reference)) yield { reference, kind: 'permanent space', name: "the core's header" };
      yield* linkageRoots(build, linkageCells(header, pageBytes));
    });
  };
  return {
    recognises: (file) => findBase(file) !== undefined || BIG_ENDIAN_MAGIC.test(textAt(file, 0, 10)),
    open(file, mount) {
      try {
        return open(file, mount);
      } catch (error) {
        if (!(error instanceof Unlearnable)) throw error;
        throw new LayoutError(
          `${file.name} is not a core of a release and build that layout can read: ${error.message}`,
        );
      }
    },
  };
}

export const coreFormat = coreFormatWith(CHANGES);
