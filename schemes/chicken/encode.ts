import {
  type Bits,
  type ElementType,
  type Encodable,
  elementBits,
  elementsIn,
  FALSE,
  type HeapObject,
  interned,
  isInteger,
  isSimpleVector,
  machineNumberFor,
  magnitudeDigits,
  packNumbers,
  type Recipe,
  type Request,
  rawElements,
  rawWord,
  recipe,
  type Sym,
  symbol,
  type TypedArrayRequest,
  text,
  type Value,
} from '../../src/plugin.js';
import { NO_NAME, numberVectorIn } from './blocks.js';
import { builds } from './build.js';

/** It is static data of the compiled program. */
const LAMBDA_INFO = interned('lambda-info', () => recipe('lambda-info', { elements: NO_NAME, runtimeObject: true }));
const PORT_CLASS_PROCEDURES = 10;
/** From `C_SLOT_LOCATIVE`, 0, and `C_CHAR_LOCATIVE` to `C_F64_LOCATIVE`. */
const LOCATIVE_KINDS = 'slot char u8 s8 u16 s16 u32 s32 u64 s64 f32 f64';

function bignum(value: number | bigint, wordBytes: number): Recipe {
  const magnitude = magnitudeDigits(value, wordBytes);
  const digits = new Uint8Array(wordBytes + magnitude.length);
  digits[0] = Number(value < 0);
  digits.set(magnitude, wordBytes);
  return recipe('bignum', { fields: { digits: recipe('string', { elements: digits }) } });
}

function keyword(self: Sym, isManual: boolean): Recipe {
  return recipe('symbol', {
    fields: { value: self, name: text(isManual ? `\0${self.name}` : self.name), plist: FALSE },
  });
}

/** A locative points at its object's first element: after a structure's tag, or in a SRFI 4 vector's blob. */
function aimLocative(locative: HeapObject): void {
  const { model, memory } = locative;
  const target = locative.follow('target');
  if (target === undefined) return;
  const { type } = target.shape;
  const numbers = type === 'struct' ? numberVectorIn(target) : undefined;
  const kind = numbers?.element ?? (type === 'string' ? 'char' : type === 'bytevector' ? 'u8' : 'slot');
  memory.setWord(locative.slot('kind'), model.immediates.fixnumWord(LOCATIVE_KINDS.split(' ').indexOf(kind)));
  if (type !== 'struct') return;
  const holder = numbers?.blob ?? target;
  memory.setWord(locative.slot('offset'), model.immediates.fixnumWord(holder.shape.headBytes));
  locative.setValueAt(locative.place('target'), BigInt(holder.reference));
}

function srfi4(element: ElementType, blob: Parameters<typeof recipe>[1]): Recipe {
  return recipe('struct', { fields: { tag: symbol(`${element}vector`) }, elements: [recipe('blob', blob)] });
}

function numberVector(array: TypedArrayRequest): Recipe | undefined {
  const element = isSimpleVector(array) && array.holds !== undefined ? machineNumberFor(array.holds) : undefined;
  if (element === undefined) return undefined;
  const bits = elementBits(element);
  return srfi4(element, { count: (elementsIn(array) * bits) / 8, ...rawElements(array, bits) });
}

function encodeRequest(request: Request, bits: Bits, isManual: boolean): Value | undefined {
  const closure = (count: number, fill: Recipe['fill']): Recipe => {
    const slots = isManual ? { count } : { count: count + 1, last: LAMBDA_INFO };
    return recipe('closure', { ...slots, fill, fields: { 'C function': builds[bits].functionAddress } });
  };
  switch (request.type) {
    case 'struct':
    case 'record':
    case 'standard-object':
      return recipe('struct', { fields: { tag: symbol(request.name) }, elements: request.items });
    case 'typed-array':
      return numberVector(request);
    case 'closure':
      return closure(request.freeVariables, request.fill);
    case 'tagged-pointer':
      return recipe('tagged-pointer', { fields: { address: rawWord(request.address), tag: request.tag } });
    case 'weak':
      return recipe('locative', { fields: { target: request.target }, finish: aimLocative });
    case 'port': {
      // The port of (open-input-string ""): it has no FILE, and keeps its position, limit and text in the last slots.
      const procedures = recipe('vector', { count: PORT_CLASS_PROCEDURES, fill: closure(0, 0) });
      const state = { 'slot 10': 0, 'slot 11': 0, 'slot 12': text('') };
      return recipe('port', {
        fields: {
          direction: 1,
          class: procedures,
          name: text('(string)'),
          row: 1,
          column: 0,
          kind: symbol('string'),
          open: 1,
          ...state,
        },
      });
    }
    default:
      return undefined;
  }
}

export function encode(value: Encodable, bits: Bits, isManual: boolean): Value | undefined {
  if (isInteger(value)) return isManual ? undefined : bignum(value, bits / 8);
  if (value.kind === 'request') return encodeRequest(value, bits, isManual);
  if (value.kind === 'symbol' && value.home === 'keyword') return keyword(value, isManual);
  if (value.kind === 'struct') return recipe('struct', { fields: { tag: symbol(value.name) }, elements: value.items });
  if (value.kind !== 'numbers' || value.element === 'byte' || value.element === 'bit') return undefined;
  return srfi4(value.element, { elements: packNumbers(value.element, value.numbers) });
}
