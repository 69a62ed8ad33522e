/** Numbers as the bits of raw slots and of specialised vectors. */
import { type ElementType, isInteger, type Text, text } from '../datum/datum.js';
import { LayoutError } from '../support/errors.js';
import { setFloat } from './numbers.js';
import { isSubtype, ofKinds, signed, type TypeSet, unsigned } from './type-sets.js';
import type { Fill, Recipe, TypedArrayRequest, Value } from './value.js';

/** An integer in two's complement, a character's code, a float as IEEE has it, or a complex one's two parts. */
export function rawBits(value: Value, width: number): bigint {
  if (isInteger(value)) return BigInt.asUintN(width, BigInt(value));
  if (value.kind === 'char') return BigInt(value.code);
  if (value.kind === 'complex')
    return rawBits(value.real, width / 2) | (rawBits(value.imaginary, width / 2) << BigInt(width / 2));
  if (value.kind !== 'float') throw new LayoutError('a raw slot takes a number that is written out');
  const view = new DataView(new ArrayBuffer(8));
  setFloat(view, 0, value.precision === 'single' ? 4 : 8, value.value);
  return view.getBigUint64(0, true);
}

function packed(values: readonly Value[], width: number, shift: number): Uint8Array {
  const bytes = new Uint8Array(Math.ceil((values.length * width) / 8));
  for (const [index, value] of values.entries()) {
    let bits = rawBits(value, width - shift) << BigInt(shift);
    if (width < 8) bytes[(index * width) >> 3] |= Number(bits) << ((index * width) & 7);
    else for (let at = (index * width) / 8; bits > 0n; at++, bits >>= 8n) bytes[at] = Number(bits & 0xffn);
  }
  return bytes;
}

export function elementsIn({ dimensions }: Pick<TypedArrayRequest, 'dimensions'>): number {
  return dimensions.reduce((a, b) => a * b, 1);
}

export function isSimpleVector({ dimensions, fillPointer, isAdjustable }: TypedArrayRequest): boolean {
  return dimensions.length === 1 && fillPointer === undefined && !isAdjustable;
}

/** An array's contents as elements of `width` bits, each shifted left as a tagged one is. */
export function rawElements(
  array: TypedArrayRequest,
  width: number,
  shift = 0,
): Pick<Recipe, 'elements' | 'fill' | 'repeated'> {
  const { items, fill } = array;
  const elements = packed(items, width, shift);
  if (fill === 'uninitialised') return { elements, fill };
  return { elements, repeated: packed(new Array<Value>(Math.ceil(8 / width)).fill(fill), width, shift) };
}

const MACHINE_NUMBERS: readonly (readonly [ElementType, TypeSet])[] = [
  ...([8, 16, 32, 64] as const).map((bits) => [`u${bits}`, unsigned(bits)] as const),
  ...([8, 16, 32, 64] as const).map((bits) => [`s${bits}`, signed(bits)] as const),
  ['f32', ofKinds('single')],
  ['f64', ofKinds('double')],
];

/** The narrowest of SRFI 4's element types that holds a type. */
export function machineNumberFor(type: TypeSet): ElementType | undefined {
  if (isSubtype(type, ofKinds())) return undefined;
  return MACHINE_NUMBERS.find(([, set]) => isSubtype(type, set))?.[0];
}

/** A character that is not initialised counts as one of the narrowest. */
export function textOfChars(chars: readonly Fill[]): string {
  return chars.map((char) => String.fromCodePoint(char === 'uninitialised' ? 0 : Number(rawBits(char, 32)))).join('');
}

const LONGEST_TEXT = 2 ** 27;

/** The string that a request for a vector of characters comes to, for a runtime with one kind. Else undefined. */
export function textOf(array: TypedArrayRequest): Text | undefined {
  const { dimensions, holds, items, fill } = array;
  if (!isSimpleVector(array) || holds === undefined || !isSubtype(holds, ofKinds('base-char', 'extended-char')))
    return undefined;
  if (dimensions[0] > LONGEST_TEXT)
    throw new LayoutError(`a string of ${dimensions[0]} characters is too long to simulate here`);
  return text(textOfChars(items) + textOfChars([fill]).repeat(dimensions[0] - items.length));
}
