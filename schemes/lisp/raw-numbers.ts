import { type Decoded, float, type HeapObject, integer } from '../../src/plugin.js';

/** What a structure's slot holds. A `value` is tagged, and the others are raw. */
export type SlotType = 'value' | 'word' | 'signed word' | 'single' | 'double' | 'complex single' | 'complex double';

/** The number in a raw slot, which may take several words. Undefined if it would run past the instance. */
export function rawNumber(object: HeapObject, index: number, type: Exclude<SlotType, 'value'>): Decoded | undefined {
  const { memory, model } = object;
  if (type === 'word') return integer(object.word(index));
  if (type === 'signed word') return integer(BigInt.asIntN(model.bits, object.word(index)));
  const [isSingle, isComplex] = [type.endsWith('single'), type.startsWith('complex')];
  const partBytes = isSingle ? 4 : 8;
  const [start, length] = [object.slot(index), isComplex ? 2 * partBytes : partBytes];
  if (start + length > object.address + object.size) return undefined;
  const view = new DataView(memory.bytes(start, length).buffer);
  const part = (at: number) =>
    isSingle ? float(view.getFloat32(at, true), 'single') : float(view.getFloat64(at, true));
  return isComplex ? { kind: 'complex', real: part(0), imaginary: part(partBytes) } : part(0);
}
