/** Reads a build's model out of its own heap: its widetags, primitive objects, features and structures. */

import { type AddressRange, once, type Reference } from '../../src/plugin.js';
import type { Known, StructureSlots } from '../lisp/instance-format.js';
import type { Architecture, SbclBuild } from './build.js';
import { FINALIZER_STORE } from './finalizers.js';
import type { RawImage } from './raw-image.js';
import { buildOf, CHANGES, type Change, isBefore, isChecked, OLDEST, releaseIn } from './releases.js';
import { SymbolSearch } from './symbol-search.js';

/** Why no model can be had, as a clause. */
export class Unlearnable extends Error {}

export interface Learnt {
  readonly build: SbclBuild;
  readonly release: string;
  /** As the runtime reports it. Undefined if damage hides it, and the build is then one from the table. */
  readonly version: string | undefined;
  /** Its objects are laid out as in a build that was compared with the model, so a failed walk means damage. */
  readonly isFamiliar: boolean;
  readonly features: readonly string[];
  /** In words, by the slots' names. */
  threadSlots(): ReadonlyMap<string, number>;
  /** The references of the runtime's own symbols with one of `NAMES`. */
  symbols(name: string): readonly Reference[];
}

const WIDETAG = '-WIDETAG';
const VERSION_FUNCTION = 'LISP-IMPLEMENTATION-VERSION';
const NEEDED = ['T', '*FEATURES*', '+INTERNAL-FEATURES+', '*PRIMITIVE-OBJECTS*', 'CHARACTER-WIDETAG', VERSION_FUNCTION];
export const PACKAGE_TABLES = ['*PACKAGE-NAMES*', '*ALL-PACKAGES*'];
const NAMES = [
  ...NEEDED,
  ...PACKAGE_TABLES,
  ...['INSTANCE-LENGTH-SHIFT', 'ARRAY-RANK-POSITION', 'ARRAY-FLAGS-POSITION', 'N-FIXNUM-TAG-BITS'],
  '*LINKAGE-NAME-MAP*',
  FINALIZER_STORE,
];
const ARCHITECTURES: readonly Architecture[] = ['x86-64', 'arm64', 'x86'];
/** Our names for the types that SBCL has renamed. */
const RENAMED: Readonly<Record<string, string>> = { 'complex-rational': 'complex' };
/** What a symbol leads to has its function within so many steps, and so many words of each object. */
const FUNCTION_SEARCH = { depth: 4, words: 12 };
const MOST_CONSTANTS = 256;

function demand<Found>(found: Found | undefined, what: string): Found {
  if (found === undefined) throw new Unlearnable(`${what} cannot be found`);
  return found;
}

/** The spaces are searched in order, until one has completed the set. */
function findSymbols(image: RawImage, spaces: readonly AddressRange[]): Map<string, Reference[]> {
  const found = new Map<string, Reference[]>();
  const symbols = new SymbolSearch(image, { names: NAMES, suffix: WIDETAG });
  for (const space of spaces) {
    for (const { name, symbol } of symbols.search(space)) {
      const isKeyword = name !== 'T' && image.valueOf(symbol) === symbol;
      if (!isKeyword) found.set(name, [...(found.get(name) ?? []), symbol]);
    }
    if (NEEDED.every((name) => found.has(name)) && PACKAGE_TABLES.some((name) => found.has(name))) break;
  }
  return found;
}

/** The function that returns the version has it among its code object's constants. */
function findVersion(
  image: RawImage,
  symbols: readonly Reference[],
  simpleFun: number,
): { version: string; fun: Reference } | undefined {
  let reached = symbols;
  for (let depth = 0; depth < FUNCTION_SEARCH.depth; depth++) {
    const words = reached.flatMap((each) => image.slots(each, 0, FUNCTION_SEARCH.words));
    reached = [...new Set(words)].filter((word) => word % 2 === 1 && word !== image.nil);
    for (const fun of reached.filter((word) => image.is('function', word) && image.widetag(word) === simpleFun)) {
      const code = image.addressOf(fun) - (image.slot(fun, 0) >>> 8) * image.wordBytes + image.lowtags.other;
      const length = Math.min(MOST_CONSTANTS, (image.slot(code, 1) >>> 0) / image.wordBytes);
      const texts = image.slots(code, 0, length).map((word) => image.text(word) ?? '');
      const version = texts.find((text) => /^\d+\.\d[ -~]{0,80}$/.test(text));
      if (version !== undefined) return { version, fun };
    }
  }
  return undefined;
}

/** Reads instances, given one. Their slots' names are in their descriptions, which are instances too. */
class RawInstances {
  readonly isCompact: boolean;

  constructor(
    private readonly image: RawImage,
    private readonly example: Reference,
    private readonly lengthShift: number,
  ) {
    this.isCompact = !image.is('instance', image.slot(example, 1));
  }

  slots(instance: Reference): number[] {
    const { image, isCompact } = this;
    const words = image.is('instance', instance) ? (image.slot(instance, 0) >>> this.lengthShift) & 0xff : 0;
    const first = isCompact ? 1 : 2;
    return image.slots(instance, first, words + 1 - first);
  }

  /** Where the example's name and slots are found is where any instance's are. */
  structures(typeName: string): StructureSlots {
    const { image } = this;
    const layout = this.layoutOf(this.example);
    const placeIn = (instance: Reference, test: (word: number) => boolean): number =>
      demand(
        [this.slots(instance).findIndex(test)].find((index) => index >= 0),
        'the description of a structure',
      );
    const isSlotList = (word: number): boolean =>
      image.is('list', word) && image.nameOf(this.slots(image.slot(word, 0))[0] ?? 0) === 'NAME';
    const owner = placeIn(layout, (word) => word !== layout && this.slots(word).includes(layout));
    const described = placeIn(layout, (word) => this.slots(word).some(isSlotList));
    const [classoid, description] = [owner, described].map((index) => this.slots(layout)[index]);
    const name = placeIn(classoid, (word) => image.nameOf(word) === typeName);
    const list = placeIn(description, isSlotList);
    const slotsOf = (instance: Reference): Reference[] =>
      image.items(this.slots(this.slots(this.layoutOf(instance))[described] ?? 0)[list] ?? 0);
    const known = <Slot extends string>(instance: Reference, slots: Record<Slot, number>): Known<Slot> => ({
      name: image.nameOf(this.slots(this.slots(this.layoutOf(instance))[owner] ?? 0)[name] ?? 0) ?? '',
      length: this.slots(instance).length,
      slots,
    });
    const own = slotsOf(this.example);
    const index = slotsOf(own[0]).findIndex((slot) => image.nameOf(this.slots(slot)[0] ?? 0) === 'BITS');
    const countsUp = (shift: number): boolean =>
      own.every((slot, nth) => this.slots(slot)[index] >> (image.fixnumBits + shift) === nth + Number(!this.isCompact));
    return {
      layout: known(layout, { class: owner, description: described }),
      class: known(classoid, { name }),
      description: known(description, { slots: list }),
      slotDescription: known(own[0], { name: 0, index }),
      package: { name: 'PACKAGE', length: 1, slots: { name: 0 } },
      indexShift: demand([...Array(16).keys()].find(countsUp), "the place of a structure's slot"),
    };
  }

  private layoutOf(instance: Reference): Reference {
    const { image } = this;
    const address = image.addressOf(instance);
    if (!this.isCompact || !image.memory.covers(address, 8)) return image.slot(instance, 1);
    return image.memory.high(address) >>> 0;
  }
}

/** By each one's name, its slots' offsets in words. A slot is a list that starts with its offset, or a structure. */
function primitiveObjects(
  image: RawImage,
  instances: RawInstances,
  list: Reference,
): Map<string, () => Map<string, number>> {
  const nameAmong = (words: readonly number[]): string =>
    image.nameOf(words.find((word) => image.isSymbol(word)) ?? 0)?.toLowerCase() ?? '';
  const numberAmong = (words: readonly number[]): number =>
    image.fixnum(words.find((word) => image.fixnum(word) !== undefined) ?? 0) ?? 0;
  const slotOf = (slot: Reference): [string, number] => {
    const words = image.is('list', slot) ? image.items(slot) : instances.slots(slot);
    return [nameAmong(words), numberAmong(words)];
  };
  const holdsSlots = (word: number): boolean =>
    !image.isSymbol(word) && image.items(word).some((item) => image.is('list', item) || image.is('instance', item));
  return new Map(
    image.items(list).map((object) => {
      const words = instances.slots(object);
      const slots = (): Map<string, number> => {
        // Its length leaves out a last slot that repeats.
        const length = numberAmong(words);
        const all = image.items(words.findLast(holdsSlots) ?? 0).map(slotOf);
        return new Map(all.filter(([, offset]) => offset < length));
      };
      return [nameAmong(words), once(slots)];
    }),
  );
}

/** Where a symbol has its package, and the number of a keyword's. */
function packagePlace(image: RawImage, build: SbclBuild, keyword: Reference): Partial<SbclBuild> {
  const { memory, wordBytes, nameSlot = 0 } = image;
  const address = image.addressOf(keyword);
  const idSlot = build.slots.symbol.indexOf('package-id') + 1;
  if (idSlot > 0 || build.slots.symbol.includes('package'))
    return { packageIn: 'slot', keywordPackageId: image.fixnum(image.slot(keyword, idSlot)) ?? 0 };
  const inName = memory.bitField(address + nameSlot * wordBytes, 48, 16);
  const shift = build.architecture === 'x86-64' ? 8 : 16;
  return inName === 0
    ? { packageIn: shift, keywordPackageId: memory.bitField(address, shift, 16) }
    : { packageIn: 'name', keywordPackageId: inName };
}

function isLaidOutAlike(a: SbclBuild, b: SbclBuild): boolean {
  const alike = (key: 'typeCodes' | 'slots'): boolean =>
    Object.entries(a[key]).every(([name, value]) => String(b[key][name]) === String(value));
  return a.compactInstanceHeader === b.compactInstanceHeader && alike('typeCodes') && alike('slots');
}

/** The table supplies only what no heap says of itself, such as how a fresh object is filled in. */
export function learn(image: RawImage, spaces: readonly AddressRange[], changes: readonly Change[] = CHANGES): Learnt {
  demand(image.nameSlot, "NIL's name");
  const found = findSymbols(image, spaces);
  const symbols = (name: string): readonly Reference[] => found.get(name) ?? [];
  const values = (name: string): number[] => symbols(name).map((symbol) => image.valueOf(symbol));
  const constant = (name: string): number | undefined =>
    values(name)
      .map((word) => image.fixnum(word))
      .find((number) => number !== undefined);

  const typeCodes: Record<string, number> = {};
  for (const name of found.keys()) {
    const [type, code] = [name.slice(0, -WIDETAG.length).toLowerCase(), constant(name)];
    if (name.endsWith(WIDETAG) && code !== undefined && code < 256) typeCodes[RENAMED[type] ?? type] = code;
  }
  if (demand(typeCodes.symbol, 'its table of widetags') !== image.symbolWidetag)
    throw new Unlearnable("NIL's header is not that of a symbol");
  const { version, fun } = demand(
    findVersion(image, symbols(VERSION_FUNCTION), typeCodes['simple-fun']),
    'its version',
  );
  const refuse = (reason: string): Unlearnable => new Unlearnable(`it is of SBCL ${version}, ${reason}`);
  const release = releaseIn(`${version.replace(/^\d+\.\d+(?![.\d])/, '$&.0')}`) ?? OLDEST;
  if (isBefore(release, OLDEST)) throw refuse(`and heaps are read from ${OLDEST} on`);

  const keywords = ['*FEATURES*', '+INTERNAL-FEATURES+'].flatMap(values).flatMap((list) => image.items(list));
  const features = keywords.flatMap((keyword) => image.nameOf(keyword) ?? []);
  const architecture = ARCHITECTURES.find((name) => features.includes(name.toUpperCase()));
  if (architecture === undefined) throw refuse(`for a processor other than ${ARCHITECTURES.join(', ')}`);
  if ((constant('N-FIXNUM-TAG-BITS') ?? image.fixnumBits) !== image.fixnumBits) throw refuse('with narrower fixnums');

  const listed = buildOf(release, architecture, changes);
  const list = values('*PRIMITIVE-OBJECTS*').find((word) => image.is('instance', image.items(word)[0] ?? 0));
  if (list === undefined) throw refuse('and its list of primitive objects cannot be found');
  const instanceLengthShift = constant('INSTANCE-LENGTH-SHIFT') ?? 8;
  const instances = new RawInstances(image, image.slot(list, 0), instanceLengthShift);
  const objects = primitiveObjects(image, instances, list);
  const slots = Object.fromEntries(
    [...objects].flatMap(([name, offsets]) =>
      name in listed.slots || name.startsWith('simd') ? [[name, [...offsets().keys()]]] : [],
    ),
  );
  const build: SbclBuild = {
    ...listed,
    typeCodes,
    slots: { ...listed.slots, ...slots },
    nil: BigInt(image.nil ?? 0),
    t: BigInt(demand(symbols('T')[0], 'T')),
    compactInstanceHeader: instances.isCompact,
    instanceLengthShift,
    structures: instances.structures('PRIMITIVE-OBJECT'),
    closureHoldsEntryPoint: image.slot(fun, 1) !== fun,
    arrayRankShift: objects.get('array')?.().has('fill-pointer-p')
      ? undefined
      : (constant('ARRAY-RANK-POSITION') ?? 16),
    arrayFlagsShift: constant('ARRAY-FLAGS-POSITION') ?? 8,
    weakVectorIsWeakPointer: features.includes('WEAK-VECTOR-READBARRIER'),
  };
  const keyword = keywords.find((each) => image.nameOf(each) === architecture.toUpperCase()) as Reference;
  return {
    build: { ...build, ...packagePlace(image, build, keyword) },
    release,
    version,
    isFamiliar: isChecked(release, architecture) && isLaidOutAlike(listed, build),
    features,
    threadSlots: objects.get('thread') ?? (() => new Map()),
    symbols,
  };
}
