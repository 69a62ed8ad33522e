/** The block table. A description is compiled to it once, and all that sizes or walks a block reads it. */
import type { Memory } from '../memory/memory.js';
import { type Address, alignUp, halvesOf, withBits } from '../memory/word.js';
import { Counter } from './counter.js';
import { type Pattern, patternOf } from './pattern.js';
import type { BitField, Block, Field, Role, Scheme } from './scheme.js';
import type { TextFormat } from './text.js';

/** A field with its place in the block worked out. */
export interface Place {
  readonly field: Field;
  readonly offset: number;
  readonly bytes: number;
  readonly role: Role;
  /** The reference among the field's bits, if it shares the word. */
  readonly packed: BitField | undefined;
  /** The fresh word's halves, before any count or recipe. */
  readonly initialLow: number;
  readonly initialHigh: number;
}

/** Where a block's element count comes from. Only the description's functions, or an owner, know one that is `asked`. */
export type Counting = 'none' | 'own' | 'via word 0' | 'asked';

/**
 * - `plain`: a block's edges are the references in its fields and elements, and all are strong, as a pair's are.
 * - `regular`: they are so, but for raw elements, in those of its objects that `Block.isRegular` accepts.
 * - `asked`: only `eachEdge` can tell.
 */
export type Edges = 'plain' | 'regular' | 'asked';

export function fieldBytes(field: Field, wordBytes: number): number {
  return field.bytes ?? (field.float === undefined ? wordBytes : field.float === 'double' ? 8 : 4);
}

function placeFields(fields: readonly Field[], wordBytes: number): Place[] {
  let end = 0;
  return fields.map((field) => {
    let fresh = 0n;
    for (const { shift, width, is, initial } of field.bits ?? [])
      fresh = withBits(fresh, shift, width, is ?? initial ?? 0);
    const [initialLow, initialHigh] = halvesOf(fresh);
    const [offset, bytes] = [end, fieldBytes(field, wordBytes)];
    end += bytes;
    const packed = field.bits?.find((bits) => bits.reference);
    return { field, offset, bytes, role: field.role ?? 'payload', packed, initialLow, initialHigh };
  });
}

function counterAmong(places: readonly Place[], isIt: (bits: BitField) => boolean): Counter | undefined {
  for (const { field, offset } of places) {
    const bits = field.bits?.find(isIt);
    if (bits !== undefined) return new Counter(offset, bits);
  }
  return undefined;
}

function edgesOf({ fields, elements, enclosing, rest, implied, isRegular }: Block): Edges {
  const isOdd = ({ kind, into }: Field): boolean => kind === 'weak' || into !== undefined;
  if (fields.some(isOdd) || (enclosing ?? rest ?? elements?.untagged) !== undefined) return 'asked';
  if ((implied ?? elements?.weakness ?? elements?.rawAmong) === undefined) return 'plain';
  return isRegular === undefined ? 'asked' : 'regular';
}

/** The first and the end cell of each run of fields that hold whole tagged words. */
function runsOf(places: readonly Place[]): number[] {
  const runs: number[] = [];
  for (const { field, packed, offset, bytes } of places) {
    if (field.kind !== 'value' || packed !== undefined) continue;
    if (runs.at(-1) === offset >> 2) runs.pop();
    else runs.push(offset >> 2);
    runs.push((offset + bytes) >> 2);
  }
  return runs;
}

/** One row of the table. A cell is 32 bits, which is how memory is kept. */
export class Shape {
  readonly type: string;
  readonly name: string;
  readonly tag: number;
  readonly pattern: Pattern;
  readonly variants: Shape[] = [];
  readonly places: readonly Place[];
  /** Those of the pattern's mask, and of its value. */
  readonly patternHalves: Int32Array;
  /** How a recipe's text becomes its elements. */
  readonly textFormat: TextFormat;

  /** The bytes, and the cells, before the elements. */
  readonly headBytes: number;
  readonly headCells: number;
  readonly elementBits: number;
  readonly terminator: number;
  /** The size of a block with no elements, and that of every block, or 0 if they differ. */
  readonly leastCells: number;
  readonly fixedCells: number;
  readonly counting: Counting;
  /** Where this block keeps its own element count, if it does. */
  readonly counter: Counter | undefined;
  /** Where a block with a `rest` keeps its size in words, if it does. */
  readonly wordCounter: Counter | undefined;
  /** Any count up to this fits its counter. */
  readonly safeCount: number;

  readonly edges: Edges;
  /** The fields that may hold a reference, traced or not. */
  readonly referencePlaces: readonly Place[];
  /** Pairs of cells: where each run of plain value fields starts and ends. */
  readonly valueRuns: readonly number[];
  /** Whether those runs have all the references of its fields. */
  readonly hasPlainFields: boolean;
  readonly elementsAreValues: boolean;
  /** The field that leads to a struct's type. */
  readonly descriptor: Place | undefined;
  /** Whether a block must be told when it moves: it points into itself, or its length is kept by its address. */
  readonly knowsItsPlace: boolean;
  /** The variants whose edges may be other than this block's. */
  readonly unlikeVariants: Shape[] = [];

  private readonly alignment: number;
  private readonly sizeClasses: Scheme['sizeClasses'];

  /** `displacement` is a reference minus the block's address. */
  constructor(
    readonly block: Block,
    readonly index: number,
    readonly displacement: number,
    scheme: Scheme,
  ) {
    const { elements, rest } = block;
    const places = placeFields(block.fields, scheme.bits / 8);
    this.type = block.type;
    this.name = block.name ?? block.type;
    this.tag = block.tag;
    this.pattern = patternOf(block.fields[0]?.bits);
    this.patternHalves = Int32Array.of(...halvesOf(this.pattern.mask), ...halvesOf(this.pattern.value));
    this.places = places;
    this.textFormat = elements?.text ?? { encoding: 'utf8' };

    this.alignment = scheme.alignment;
    this.sizeClasses = scheme.sizeClasses;
    this.headBytes = places.reduce((sum, { bytes }) => sum + bytes, 0);
    this.headCells = this.headBytes >> 2;
    this.elementBits = elements === undefined ? 0 : (elements.bits ?? scheme.bits);
    this.terminator = elements?.terminator ?? 0;
    this.leastCells = this.sizeFor(0) >> 2;
    this.counter = counterAmong(places, ({ counts }) => counts !== undefined);
    this.wordCounter = counterAmong(places, ({ name }) => name === rest?.wordsIn);
    const rule = elements?.count;
    if (rule === undefined) this.counting = this.counter === undefined ? 'none' : 'own';
    else this.counting = typeof rule === 'object' ? 'via word 0' : 'asked';
    this.fixedCells = rest === undefined && (elements === undefined || this.counting === 'none') ? this.leastCells : 0;
    const { width = 30, counts = 0 } = this.counter?.bits ?? {};
    this.safeCount = 2 ** (Math.min(30, width) - 1) - 1 - Math.max(0, counts);

    this.knowsItsPlace = rule === 'owner' || block.fields.some(({ within }) => within !== undefined);
    this.edges = this.knowsItsPlace ? 'asked' : edgesOf(block);
    this.referencePlaces = places.filter(({ field, packed }) => field.kind !== 'raw' || packed !== undefined);
    this.valueRuns = runsOf(places);
    this.hasPlainFields = this.referencePlaces.every(({ field, packed }) => field.kind === 'value' && !packed);
    this.elementsAreValues = elements?.kind === 'value';
    this.descriptor = this.referencePlaces.find(({ role }) => role !== 'payload');
  }

  addVariant(variant: Shape): void {
    const rawParts = ({ places, referencePlaces, block }: Shape): number =>
      places.length - referencePlaces.length + Number(block.elements?.kind === 'raw');
    const isSame = variant.block.fields === this.block.fields && variant.block.elements === this.block.elements;
    const isAlike = this.edges === 'plain' && variant.edges === 'plain' && rawParts(this) === rawParts(variant);
    this.variants.push(variant);
    if (!isSame && !isAlike) this.unlikeVariants.push(variant);
  }

  /** False if the block at an address is sure to be none of `unlikeVariants`. */
  mayBeUnlike(memory: Memory, address: Address): boolean {
    return this.unlikeVariants.some(({ block }) => !block.pageType || block.pageType === memory.pageType(address));
  }

  matches(low: number, high: number): boolean {
    const halves = this.patternHalves;
    return (low & halves[0]) === halves[2] && (high & halves[1]) === halves[3];
  }

  /** The bytes that `count` elements take, without a terminator. */
  elementBytes(count: number): number {
    return Math.ceil((count * this.elementBits) / 8);
  }

  sizeFor(count: number, restBytes = 0): number {
    const bytes = alignUp(this.headBytes + this.elementBytes(count + this.terminator) + restBytes, this.alignment);
    const classes = this.sizeClasses;
    return classes === undefined || bytes <= classes.above
      ? bytes
      : (classes.sizes.find((size) => size >= bytes) ?? bytes);
  }

  place(name: string): Place | undefined {
    return this.places.find(({ field }) => field.name === name);
  }
}
