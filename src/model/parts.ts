import type { Address } from '../memory/word.js';
import { floatBitsInWord } from './doubles.js';
import { INTERIOR_SLOT } from './edges.js';
import type { HeapObject } from './object.js';
import type { BitField, OffsetNames, Role } from './scheme.js';
import type { Place, Shape } from './shape.js';

/** What one word of an object is. */
export interface WordPart {
  readonly name: string;
  readonly role: Role;
  /** The fields that overlap the word. */
  readonly places: readonly Place[];
  /** The elements that it holds: the first's index and how many. */
  readonly elements?: {
    readonly first: number;
    readonly count: number;
    readonly areValues: boolean;
    readonly areAddresses: boolean;
  };
  readonly constants?: OffsetNames;
  /** If it holds raw floats, or half of one: their parts. */
  readonly floatBits?: readonly BitField[];
}

function fieldWord(object: HeapObject, offset: number): WordPart {
  const { wordBytes } = object.model;
  const places = object.shape.places.filter(
    (place) => place.offset < offset + wordBytes && place.offset + place.bytes > offset,
  );
  const [first] = places;
  const half = first.bytes > wordBytes ? (first.offset === offset ? ' (low)' : ' (high)') : '';
  const constants = first.offset === offset ? first.field.constants : undefined;
  const { float } = first.field;
  const floats = places.filter(({ field }) => field.float === float).length;
  const floatBits = float && floatBitsInWord(float, 8 * (offset - first.offset), 8 * wordBytes, floats);
  return {
    name: places.map(({ field }) => field.name).join(', ') + half,
    role: first.role,
    places,
    constants,
    floatBits,
  };
}

/** If an element is a raw float: its precision. */
function precisionAt(object: HeapObject, index: number): 'single' | 'double' | undefined {
  const { number, rawAt } = object.shape.block.elements ?? {};
  if (number !== undefined) return number === 'f64' ? 'double' : number === 'f32' ? 'single' : undefined;
  const raw = rawAt?.(object, index);
  if (typeof raw !== 'object' || raw.kind !== 'float') return undefined;
  // A double that is spread over two elements does not say which half this is.
  return raw.precision === 'double' && object.shape.elementBits < 64 ? undefined : raw.precision;
}

export function partAt(object: HeapObject, offset: number): WordPart {
  const { shape, model } = object;
  if (offset < shape.headBytes) return fieldWord(object, offset);
  const { elements, rest } = shape.block;
  const start = offset - shape.headBytes;
  if (elements !== undefined && start < shape.elementBytes(object.count)) {
    const first = Math.floor((start * 8) / shape.elementBits);
    const count = Math.min(Math.max(1, model.bits / shape.elementBits), object.count - first);
    const generic = count === 1 ? `${elements.name} ${first}` : `${elements.name}s ${first}-${first + count - 1}`;
    const areValues = shape.elementsAreValues && !elements.rawAmong?.(object)?.(first);
    const float = areValues ? undefined : precisionAt(object, first);
    const constants = start === 0 ? elements.constants : undefined;
    return {
      name: elements.nameOf?.(object, first) ?? generic,
      role: 'payload',
      places: [],
      elements: { first, count, areValues, areAddresses: elements.untagged !== undefined },
      constants,
      floatBits: float && floatBitsInWord(float, (8 * start) % shape.elementBits, model.bits, count),
    };
  }
  if (rest !== undefined && offset < rest.size(object)) return { name: rest.name, role: 'payload', places: [] };
  const isTerminator = start < shape.elementBytes(object.count + (elements?.terminator ?? 0));
  return { name: isTerminator ? 'terminator' : 'padding', role: 'padding', places: [] };
}

/** The name of an edge's slot, or of any word in an object: `car`, `slot 2`. */
export function slotName(object: HeapObject, slot: Address): string {
  if (slot === INTERIOR_SLOT) return 'lies in';
  return slot < 0
    ? (object.shape.block.implied?.[INTERIOR_SLOT - 1 - slot].name ?? '')
    : partAt(object, slot - object.address).name;
}

/** The name that `owner` has for a slot of the block that holds its slots. Undefined if `block` is not that. */
export function annexSlotName(owner: HeapObject | undefined, block: HeapObject, slot: Address): string | undefined {
  const annex = owner?.shape.block.annex?.(owner);
  if (annex === undefined || owner?.follow(annex.element)?.address !== block.address) return undefined;
  return annex.names[(slot - block.slot(0)) / block.model.wordBytes];
}

export type RoleBytes = Record<Role, number>;

/** How the bytes of `count` blocks divide among the roles, given what follows their fields. A terminator is padding. */
export function divideBytes(shape: Shape, count: number, size: number, contentBytes: number): RoleBytes {
  const bytes: RoleBytes = { header: 0, length: 0, descriptor: 0, payload: contentBytes, padding: 0 };
  for (const place of shape.places) bytes[place.role] += count * place.bytes;
  bytes.padding += size - count * shape.headBytes - contentBytes;
  return bytes;
}

export function bytesByRole(object: HeapObject): RoleBytes {
  const { shape } = object;
  const restBytes = (shape.block.rest?.size(object) ?? 0) - shape.headBytes;
  return divideBytes(shape, 1, object.size, Math.max(shape.elementBytes(object.count), restBytes));
}

/** The fields that scripts number first, before the elements. */
export function payloadFields(object: HeapObject): Place[] {
  if (object.shape.block.slots !== undefined || object.shape.type === 'string') return [];
  return object.shape.places.filter(
    ({ field, role }) => (role === 'payload' || field.settable) && field.kind !== 'raw',
  );
}

/** Where a vector's items are. */
export function storageOf(object: HeapObject): { readonly object: HeapObject; readonly first: number } {
  return object.shape.block.slots?.(object) ?? { object, first: 0 };
}
