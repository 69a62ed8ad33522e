import {
  type Decoded,
  float,
  type HeapObject,
  integer,
  isSubtype,
  ofKinds,
  signed,
  type TypeSet,
  unsigned,
} from '../../src/plugin.js';
import type { Build } from './build.js';

/** What a structure's slot holds. A `value` is tagged, and the others are raw. */
export type SlotType = 'value' | 'word' | 'signed word' | 'single' | 'double' | 'complex single' | 'complex double';
export type RawType = Exclude<SlotType, 'value'>;

/** The values that a slot of this type can hold. */
export function valuesOf(type: RawType, bits: number): TypeSet {
  return type === 'word' ? unsigned(bits) : type === 'signed word' ? signed(bits) : ofKinds(type);
}

/** How a slot that is declared so is held. A fixnum needs no box, so it stays tagged. */
export function slotTypeFor(build: Build, rawTypes: readonly RawType[], declared: TypeSet | undefined): SlotType {
  if (declared === undefined || isSubtype(declared, signed(build.bits - build.fixnumBits))) return 'value';
  return rawTypes.find((type) => isSubtype(declared, valuesOf(type, build.bits))) ?? 'value';
}

/** The bits that a value of this type fills. */
export function widthOf(type: SlotType, bits: number): number {
  if (!/single|double/.test(type)) return bits;
  return (type.endsWith('single') ? 32 : 64) * (type.startsWith('complex') ? 2 : 1);
}

/** The number that starts at an address, and may take several words. Undefined if it would run past the object. */
export function rawNumber(object: HeapObject, start: number, type: RawType): Decoded | undefined {
  const { memory, model } = object;
  const length = widthOf(type, model.bits) / 8;
  if (start < object.address || start + length > object.address + object.size) return undefined;
  if (type === 'word') return integer(memory.word(start));
  if (type === 'signed word') return integer(BigInt.asIntN(model.bits, memory.word(start)));
  const view = new DataView(memory.bytes(start, length).buffer);
  const part = (at: number) =>
    type.endsWith('single') ? float(view.getFloat32(at, true), 'single') : float(view.getFloat64(at, true));
  return type.startsWith('complex') ? { kind: 'complex', real: part(0), imaginary: part(length / 2) } : part(0);
}
