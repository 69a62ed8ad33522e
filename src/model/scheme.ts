/**
 * The description of one runtime at one word size. It is nearly all data, and it is the only place that knows a
 * layout: encoding, decoding, sizing, tracing, drawing and the exported constants are derived from it.
 */
import type { ConstantName, ElementType } from '../datum/datum.js';
import type { Dialect } from '../datum/dialect.js';
import type { Address, Bits, Reference } from '../memory/word.js';
import type { BlockHints } from './hints.js';
import type { HeapObject } from './object.js';
import type { Decoded, Encodable, Value } from './value.js';

export interface Scheme {
  readonly bits: Bits;
  /** The processor, where the scheme knows several. */
  readonly architecture?: string;
  /** Every block starts on, and is padded to, a multiple of this many bytes. */
  readonly alignment: number;
  /** For an allocator with size classes: a block of more than `above` bytes takes the first size that holds it, if any does. */
  readonly sizeClasses?: { readonly above: number; readonly sizes: readonly number[] };
  /** How data are written. */
  readonly dialect: Dialect;
  /** How many bits of a word tell a reference from anything else, and one kind of reference from another. */
  readonly tagBits: number;
  /** Where those bits start. The default is 0: the low bits, which an aligned address leaves free. */
  readonly tagShift?: number;
  /** How many low bits of a reference hold its address. The default is all, or else all below a high tag. */
  readonly addressBits?: number;
  /** Further bits that every reference has, such as those of a NaN. Any bits that remain are zero. */
  readonly box?: readonly BitField[];
  readonly references: readonly ReferenceTag[];
  /** Values that fit in a word. The first that matches a word is its reading. With no `fixnum`, `encode` gets all integers. */
  readonly immediates: readonly Immediate[];
  /**
   * Words that stand for one thing each. They are tried before immediates and references. Where two have one name,
   * the first is written and both are read.
   */
  readonly singletons: readonly Singleton[];
  /** The first block whose tag and first word match is an object's type, so list special cases first. */
  readonly blocks: readonly Block[];
  /**
   * True when a block's first word alone gives its type, so that a space can be walked from start to end.
   * One block may then have no recognisable first word: it is whatever matches nothing else, as a Lisp cons is.
   */
  readonly walkable: boolean;
  /** What a copying collector leaves in an object. Without it, or without room for it, that is kept in a table. */
  readonly forwarding?: Forwarding;
  /** Neutral types that the runtime has and this description leaves out, so that an error does not deny them. */
  readonly unmodelled?: readonly string[];
  /** The word that fills the gap left before a block with `dataAlignment`. */
  readonly hole?: bigint;
  /** Where the simulated spaces start. The collected heap must not cross a multiple of 4 GiB. */
  readonly addresses: { readonly heap: Address; readonly static: Address };
  /** More of the runtime's constants, by their real names. Those of tags, singletons and fields are derived. */
  readonly constants?: Readonly<Record<string, number | bigint>>;
  /** Its C macros of one argument, by their real names. */
  readonly macros?: Readonly<Record<string, Macro>>;
  /** Any others, as C: `{ 'CAR(x)': '(((long *)(x))[0])' }`. */
  readonly cMacros?: Readonly<Record<string, string>>;
  /**
   * Says how a value is held: as a recipe for a block, or as another value. Return undefined for the standard way,
   * which looks for a block of the value's neutral type with the field names given under `Block.type`. It is not
   * asked about lists or fixnums. Throw `Unrepresentable` for a value that the runtime cannot hold.
   */
  encode?(value: Encodable): Value | undefined;
}

/** `NAME(n)` is `n * times / per`, rounded up, and then `plus` more. `times` and `per` are 1 if left out. */
export interface Macro {
  readonly times?: number;
  readonly per?: number;
  readonly plus: number;
}

export interface ReferenceTag {
  readonly name: string;
  readonly tag: number;
  /** Where a reference points, minus its block's address; it may be negative. The default is a low tag itself, or 0. */
  readonly displacement?: number;
  /** The tag's name in the runtime's source. */
  readonly constant?: string;
  /** The runtime has no such tag. It stands for blocks that only untagged fields lead to, so no slot holds it. */
  readonly internal?: boolean;
}

/** Some bits of a word, counted from 0. The fields of one word must not overlap. */
export interface BitField {
  readonly name: string;
  readonly shift: number;
  readonly width: number;
  /** The bits always hold this. In an immediate or a block's first word, it is how the word is recognised. */
  readonly is?: number | bigint;
  /** What a fresh object holds here, where other values are legal too. The default is 0. */
  readonly initial?: number | bigint;
  /** The bits hold the block's element count plus this number, modulo their width. */
  readonly counts?: number;
  /** The bits hold an immediate's number, code point or float. */
  readonly payload?: boolean;
  /** The bits hold a reference that shares its word with other fields. */
  readonly reference?: boolean;
  /** What a drawing says under the bits. The default is the name and the value. */
  readonly label?: string | ((value: bigint) => string);
}

export interface Immediate {
  /**
   * An `opaque` one has no written form. It is read, never made, and a singleton may share its pattern.
   * A `double` has bit fields named `sign`, `exponent` and `fraction`, in any order, in place of a payload. An exponent
   * of fewer than 11 bits covers the range around 2^0, and a double that does not fit goes into a `flonum` block.
   * With no tag it is every word that is nothing else, as in NaN boxing.
   */
  readonly type: 'fixnum' | 'char' | 'single-float' | 'double' | 'opaque';
  /** The runtime's own word for it. */
  readonly name?: string;
  readonly bits: readonly BitField[];
  /** For a `double`: the word for 0.0, if its exponent is out of range, and the one word that every NaN becomes. */
  readonly zero?: bigint;
  readonly nan?: bigint;
  /** For an `opaque` one: what its payload says, or undefined if the runtime never makes that word. */
  describe?(payload: number): string | undefined;
}

export interface Singleton {
  readonly name: ConstantName;
  readonly word: bigint;
  /** Its name in the runtime's source. */
  readonly constant?: string;
  /** How to draw the word. */
  readonly bits?: readonly BitField[];
}

/** What a part of a block is for: `diff` lines these up, and `size` counts all but the payload as overhead. */
export type Role = 'header' | 'length' | 'descriptor' | 'payload' | 'padding';

/** The names that the runtime's source gives to a part's distance from the block's address and from a reference. */
export interface OffsetNames {
  readonly disp?: string;
  readonly off?: string;
}

export interface Field {
  readonly name: string;
  /**
   * - `value`: a tagged word that the collector traces.
   * - `raw`: bits that it does not, such as a header, a float or a C pointer.
   * - `weak`: a value that does not keep its target alive.
   * - `address`: an untagged pointer into another block, which is traced. See `into`.
   */
  readonly kind: 'value' | 'raw' | 'weak' | 'address';
  /** The default is `payload`. Scripts number the payload's non-raw fields, then the elements, from 0. */
  readonly role?: Role;
  /** A program may store here though it is no payload, so scripts number it too. */
  readonly settable?: boolean;
  /** The default is one word, or the size of the float. */
  readonly bytes?: number;
  readonly float?: 'single' | 'double';
  readonly bits?: readonly BitField[];
  /** What a fresh object holds, unless its recipe says otherwise. The default is fixnum 0, or zero bits if raw. */
  readonly initial?: Value;
  /**
   * For an `address`, or a `weak` field that is untagged: it points this many bytes into a block with this tag.
   * A string names the field of this block that holds the distance as a fixnum. An address of 0 leads nowhere.
   * `count` names the bit field of this block that has the other's element count, where that has no header.
   */
  readonly into?: { readonly tag: number; readonly offset: number | string; readonly count?: string };
  /**
   * It holds the address of this byte of its own block, and follows the block when that moves. With `into`, it does so
   * only in a block that has elements, and otherwise leads to another.
   */
  readonly within?: number;
  /** For a `weak` field: the words that the collector stores in this block, by field name, when the target dies. */
  readonly broken?: Readonly<Record<string, bigint>>;
  readonly constants?: OffsetNames;
}

/**
 * How elements fail to keep their targets alive. With `all`, none does. The others are for a table's entries, and say
 * which part must be alive for an entry to last.
 */
export type Weakness = 'all' | 'key' | 'value' | 'key-and-value' | 'key-or-value';

/** The run of like elements that follows a block's fields. */
export interface Elements {
  /** In the singular: `slot`, `char`, `byte`. */
  readonly name: string;
  readonly kind: 'value' | 'raw';
  /** The width of one element. The default is a word. */
  readonly bits?: number;
  /** For elements of kind `value`: each is the bare address of a block with this tag. */
  readonly untagged?: number;
  /** Zeroed elements after the last, as a C string has. */
  readonly terminator?: number;
  /** The elements are characters. `shift` and `tag` are for a runtime that stores each as a tagged immediate. */
  readonly text?: {
    readonly encoding: 'utf8' | 'latin1' | 'utf16' | 'utf32';
    readonly shift?: number;
    readonly tag?: number;
  };
  /** The elements are machine numbers. */
  readonly number?: ElementType;
  /**
   * Where the count is, if no bit field of this block `counts`: a fixnum at `offset` bytes from wherever word 0
   * points (tag included); in the `owner`, whose field says so with `into.count`; or whatever a function works out.
   */
  readonly count?: { readonly offset: number } | 'owner' | ((object: HeapObject) => number);
  /** For elements of kind `value`: which hold raw bits after all, or undefined. The first 8 bytes must decide it. */
  rawAmong?(object: HeapObject): ((index: number) => boolean) | undefined;
  /** What a raw element stands for, where `text` and `number` do not say. */
  rawAt?(object: HeapObject, index: number): Decoded | undefined;
  /** Hash keys stand at this index and every second one after it. The collector is told when one moves. */
  readonly firstKey?: number;
  /** Undefined if this object's elements are strong. */
  weakness?(object: HeapObject): Weakness | undefined;
  /** What a collector stores in a weak element whose target died. The default is the singleton `broken`, `false` or `empty`. */
  readonly broken?: bigint;
  /** A name for one element, where they have their own. */
  nameOf?(object: HeapObject, index: number): string | undefined;
  readonly constants?: OffsetNames;
}

export interface Annex {
  /** Such as `slot vector`. */
  readonly name: string;
  /** The element of the owner that refers to it. */
  readonly element: number;
  /** The name of each of its own elements. One with none is padding. */
  readonly names: readonly (string | undefined)[];
}

export interface Block extends BlockHints {
  /**
   * The neutral name, the same in every scheme. These have a standard encoding and decoding: `pair` (fields `car`
   * and `cdr`), `vector`, `string`, `bytevector`, `flonum` and `single-float` (`value`), `ratio` (`numerator`,
   * `denominator`), `complex` (`real`, `imaginary`), `symbol` (`name`), `weak` (`target`), `pointer` (`address`).
   */
  readonly type: string;
  /** The runtime's own word for it, unique in the scheme. The default is the type. */
  readonly name?: string;
  /** The tag of a reference to it. */
  readonly tag: number;
  /** In memory order, with no gaps. */
  readonly fields: readonly Field[];
  /** The types of block that its descriptor may lead to, or that it is the address of a function. A check reads this. */
  readonly describedBy?: readonly string[] | 'machine code';
  readonly elements?: Elements;
  /** Raw bytes after the elements, such as machine code. `size` gives the whole block's, before alignment. */
  readonly rest?: {
    readonly name: string;
    size(object: HeapObject): number;
    /** The first word's bit field that has that size in words, if one does. It makes a scan quicker. */
    readonly wordsIn?: string;
  };
  /** What follows the first word must start on a multiple of this, which is more than the scheme's alignment. */
  readonly dataAlignment?: number;
  /** Another reading of the block named `of`, with the same size, for an object that the first word cannot tell. */
  readonly variant?: { readonly of: string; when(object: HeapObject): boolean };
  /** For a variant that only its page tells apart: what `Memory.pageType` says of it. */
  readonly pageType?: string;
  /** The runtime's own equipment, such as a package: it is named where it is met, and not opened. */
  readonly runtimeObject?: boolean;
  /** @deprecated The same as `runtimeObject`. */
  readonly furniture?: boolean;
  /** For a block that lies inside another, as a function does in its code object: the outer one's reference. */
  enclosing?(object: HeapObject): number;
  /**
   * What it keeps alive in ways that no field or element shows, each with a name for paths. When such a target moves,
   * any other word of this block that held its reference or its address is changed to match.
   */
  readonly implied?: readonly { readonly name: string; targets(object: HeapObject): readonly Reference[] }[];
  /**
   * True if nothing is weak or implied in any object with this one's first word (and, for a struct, its type), and the
   * same elements are raw in all. A search of a large heap then need not ask `weakness`, `implied` or `rawAmong` of each.
   */
  isRegular?(object: HeapObject): boolean;
  /** For a vector whose items are not simply its own elements: the block that has them, and the first one's index. */
  slots?(object: HeapObject): { readonly object: HeapObject; readonly first: number } | undefined;
  /** The block that holds some of this object's slots, and belongs to it alone. */
  annex?(object: HeapObject): Annex | undefined;
  /** One level of the datum, with `object.child(…)` for what it holds. Undefined means the standard way. */
  decode?(object: HeapObject): Decoded | undefined;
}

/** What the collector leaves in an object that it has copied. */
export type Forwarding =
  /** Word 0 becomes `mark` and word 1 the new reference. */
  | { readonly style: 'mark'; readonly mark: bigint; readonly constant?: string }
  /** Word 0 becomes the new reference. */
  | { readonly style: 'reference' }
  /** Word 0 becomes the new address with the top bit set: halved, or else with its own top bit saved in bit 0. */
  | { readonly style: 'top-bit'; readonly halved: boolean };
