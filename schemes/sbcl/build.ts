import type { Bits } from '../../src/plugin.js';
import type { Build } from '../lisp/build.js';
import type { StructureSlots } from '../lisp/instance-format.js';

export type Architecture = 'x86-64' | 'arm64' | 'x86';

/** What one build of SBCL chooses. `releases.ts` has them by release, and `learn.ts` reads them out of a heap. */
export interface SbclTraits {
  /** Runs of widetags: the first code, then the types, 4 apart. A dash is a code that is not used. */
  readonly objectWidetags: string;
  readonly arrayWidetags: string;
  /** The unbound marker has the widetag 9, below all the others. */
  readonly lowUnboundMarker: boolean;
  /** Compiled code makes the unbound marker from NIL's address, so it has that word's upper bits. */
  readonly unboundMarkerFromNil: boolean;
  readonly nil: bigint;
  readonly t: bigint;
  readonly dynamicSpace: number;

  /** A layout lives below 4 GiB, and its reference is the top half of an instance's or a function's header. */
  readonly compactInstanceHeader: boolean;
  /** Where an instance's length starts in its header. The two bits below 10 are for its stable hash. */
  readonly instanceLengthShift: number;
  /** A closure points at its function's machine code, and does not hold a tagged reference to it. */
  readonly closureHoldsEntryPoint: boolean;
  readonly doubleLacksLength?: boolean;
  /** Where the flags start in an array's header. */
  readonly arrayFlagsShift: number;
  /** Where its rank is. Without this, the header counts words and a slot says whether there is a fill pointer. */
  readonly arrayRankShift: number | undefined;
  /** The bit in a vector's header that lets it be shared, as a symbol's name is. */
  readonly shareableBit: number;
  /** A filler's header counts itself, in its top half on 64 bits. */
  readonly fillerCountsItself: boolean;
  /** A weak vector is a weak pointer with a length. */
  readonly weakVectorIsWeakPointer: boolean;

  /** The words after the header of each primitive object, by SBCL's own names. */
  readonly slots: Readonly<Record<string, readonly string[]>>;

  /** A symbol's package is a reference or a number in a slot, or a number in its name's word or at a bit of its header. */
  readonly packageIn: 'slot' | 'name' | number;
  readonly keywordPackageId: number;
  /** Which symbols have their length in their header. Those in immobile space kept it longest. */
  readonly symbolsWithLength: 'all' | 'immobile' | 'none';
  /** A few symbols have a slot more, which their header counts. */
  readonly augmentedSymbols: boolean;
  /** A string of full characters ends in a zero, as a base string does. */
  readonly terminatedWideStrings: boolean;
  readonly stringHash: 'one-at-a-time' | 'fnv';
  /** `interned`: only interning fills it in. `salted`: 32 bits of the name's hash, above bits of the address's. */
  readonly symbolHash: 'interned' | 'always' | 'salted';
  /** What a salted hash is combined with, by exclusive or. */
  readonly symbolHashMask: bigint;
  /** The reader gives an uninterned symbol a base string as its name, where it can. */
  readonly narrowGensymNames: boolean;

  /** A table is made with its lock, an EQL table keeps its keys' hashes, and no flag says what its test is. */
  readonly eagerTables: boolean;
  readonly leastTableSize: number;
  /** A table of the least size shares one constant vector until it has an entry. */
  readonly sharesEmptyTable: boolean;
  /** An EQ table of up to so many entries is searched from end to end, and hashes nothing. */
  readonly flatTableLimit: number;
  /** A key/value vector's header asks the collector to keep it on a mixed page. */
  readonly tablesOnMixedPages: boolean;
  /** The slots of a hash table, each raw one with its type. */
  readonly tableSlots: string;
  /** A table's next size is worked out in single floats, and not in ratios. */
  readonly growsTablesInFloats: boolean;
  /** Where the kind of weakness is in a table's flags. */
  readonly weaknessShift: number;

  readonly pageBytes: number;
  /** The barrier is inline code that marks cards of this size. Without it, pages are protected. */
  readonly cardBytes: number | undefined;
  /** Survivors are sorted onto cons, mixed and small mixed pages too, and not just boxed and unboxed ones. */
  readonly typedPages: boolean;
  /** The program makes conses in a region of their own. */
  readonly consRegion: boolean;
}

export interface SbclBuild extends Build, Omit<SbclTraits, 'objectWidetags' | 'arrayWidetags' | 'lowUnboundMarker'> {
  readonly architecture: Architecture;
  /** The slots that lead from an instance to names, where a real heap has shown them. */
  readonly structures?: StructureSlots;
}

export function cName(lispName: string): string {
  return lispName.toUpperCase().replaceAll('-', '_');
}

/** What follows from the word size, in every release. */
export function wordTraits(bits: Bits): Omit<Build, 'typeCodes'> {
  const isWide = bits === 64;
  return {
    bits,
    fixnumBits: isWide ? 1 : 2,
    immediateSingleFloat: isWide,
    lowtags: isWide
      ? { instance: 3, list: 7, function: 11, other: 15 }
      : { instance: 1, list: 3, function: 5, other: 7 },
    lowtagConstant: (kind) => cName(`${kind === 'function' ? 'fun' : kind}-pointer-lowtag`),
  };
}

/** Whether a header has a second half, in which SBCL keeps what a 32-bit build needs a slot for. */
export function hasWideHeaders({ bits }: Build): boolean {
  return bits > 32;
}
