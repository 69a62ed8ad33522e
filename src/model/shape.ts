import { alignUp, halvesOf, type Word, withBits } from '../memory/word.js';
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

/** The bits that recognise a word, and what they must be. */
export interface Pattern {
  readonly mask: Word;
  readonly value: Word;
}

export function patternOf(bits: readonly BitField[] = []): Pattern {
  let [mask, value] = [0n, 0n];
  for (const { shift, width, is } of bits) {
    if (is === undefined) continue;
    mask = withBits(mask, shift, width, -1);
    value = withBits(value, shift, width, is);
  }
  return { mask, value };
}

export function fieldBytes(field: Field, wordBytes: number): number {
  return field.bytes ?? (field.float === undefined ? wordBytes : field.float === 'double' ? 8 : 4);
}

function placeField(field: Field, offset: number, wordBytes: number): Place {
  let fresh = 0n;
  for (const { shift, width, is, initial } of field.bits ?? [])
    fresh = withBits(fresh, shift, width, is ?? initial ?? 0);
  const [initialLow, initialHigh] = halvesOf(fresh);
  const packed = field.bits?.find((bits) => bits.reference);
  return {
    field,
    offset,
    bytes: fieldBytes(field, wordBytes),
    role: field.role ?? 'payload',
    packed,
    initialLow,
    initialHigh,
  };
}

/** A block's description compiled to the numbers that allocating, sizing and tracing need. */
export class Shape {
  readonly type: string;
  readonly name: string;
  readonly tag: number;
  /** A reference minus the block's address. */
  readonly displacement: number;
  readonly places: readonly Place[];
  /** The fields that may hold a reference, traced or not. */
  readonly referencePlaces: readonly Place[];
  /** The bytes before the elements. */
  readonly headBytes: number;
  readonly elementBits: number;
  readonly elementsAreValues: boolean;
  /** How a recipe's text becomes its elements. */
  readonly textFormat: TextFormat;
  /** Where this block keeps its own element count, if it does. */
  readonly counter: { readonly offset: number; readonly bits: BitField } | undefined;
  /** Any count up to this fits its counter. */
  readonly safeCount: number;
  readonly pattern: Pattern;
  readonly variants: Shape[] = [];
  private readonly alignment: number;
  private readonly terminator: number;
  private readonly patternHalves: readonly number[];

  constructor(
    readonly block: Block,
    readonly index: number,
    scheme: Scheme,
  ) {
    this.type = block.type;
    this.name = block.name ?? block.type;
    this.tag = block.tag;
    this.displacement = scheme.references.find(({ tag }) => tag === block.tag)?.displacement ?? block.tag;
    this.alignment = scheme.alignment;
    const places: Place[] = [];
    let offset = 0;
    let counter: Shape['counter'];
    for (const field of block.fields) {
      places.push(placeField(field, offset, scheme.bits / 8));
      const bits = field.bits?.find(({ counts }) => counts !== undefined);
      if (bits !== undefined) counter = { offset, bits };
      offset += fieldBytes(field, scheme.bits / 8);
    }
    this.places = places;
    this.counter = counter;
    this.safeCount = 2 ** (Math.min(30, counter?.bits.width ?? 30) - 1) - 1 - Math.max(0, counter?.bits.counts ?? 0);
    this.referencePlaces = places.filter(({ field, packed }) => field.kind !== 'raw' || packed !== undefined);
    this.headBytes = offset;
    this.elementBits = block.elements === undefined ? 0 : (block.elements.bits ?? scheme.bits);
    this.elementsAreValues = block.elements?.kind === 'value';
    this.textFormat = block.elements?.text ?? { encoding: 'utf8' };
    this.terminator = block.elements?.terminator ?? 0;
    this.pattern = patternOf(block.fields[0]?.bits);
    this.patternHalves = [...halvesOf(this.pattern.mask), ...halvesOf(this.pattern.value)];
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
    return alignUp(this.headBytes + this.elementBytes(count + this.terminator) + restBytes, this.alignment);
  }

  place(name: string): Place | undefined {
    return this.places.find(({ field }) => field.name === name);
  }
}
