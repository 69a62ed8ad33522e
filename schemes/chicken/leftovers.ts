/** Goes through a half of the heap by its headers alone, as the collector does. */
import { type Address, type AddressRange, type Memory, textOfUnits } from '../../src/plugin.js';
import { C_BYTEBLOCK_BIT, types } from './tags.js';

export const ALIGNMENT_HOLE = -2;
const MOST_MOVES = 4;
/** No bignum has fewer digits. */
const LEAST_DIGITS = 10;

const isDigit = (byte: number): boolean => byte >= 0x30 && byte <= 0x39;

/** The header of a block, or of its copy if a collection has moved it. */
function headerOf(memory: Memory, block: Address): Address {
  const { wordBytes, bits } = memory;
  let at = block;
  for (let moves = 0; moves < MOST_MOVES && memory.low(at + wordBytes - 4) < 0; moves++) {
    const copy = 2 * memory.bitField(at, 0, bits - 1);
    if (copy % wordBytes !== 0 || !memory.covers(copy, wordBytes)) break;
    at = copy;
  }
  return at;
}

/**
 * `number->string` allows a bignum three bits to a digit, fills that room from its end, and then moves the digits to the
 * front and shortens the string. This gives the old length, if the last digits are there twice.
 */
function lengthBeforeShortening(memory: Memory, data: Address, length: number): number {
  if (length < LEAST_DIGITS || !memory.covers(data, length + 2)) return length;
  if (!isDigit(memory.bytes(data + length, 1)[0])) return length;
  const text = textOfUnits(memory.bytes(data, length));
  if (!/^-?\d+$/.test(text)) return length;
  const isNegative = Number(text[0] === '-');
  const room = Math.ceil(BigInt(text.slice(isNegative)).toString(2).length / 3) + isNegative;
  const isRepeated =
    room > length &&
    memory.covers(data, room) &&
    text.endsWith(textOfUnits(memory.bytes(data + length, room - length)));
  return isRepeated ? room : length;
}

/** The stretches that hold blocks end to end, and the start of the last block. */
export function blocksIn(memory: Memory, { start, end }: AddressRange): { ranges: AddressRange[]; last: Address } {
  const { wordBytes, bits } = memory;
  const after = (block: Address, bytes: number): Address => block + (1 + Math.ceil(bytes / wordBytes)) * wordBytes;
  const ranges: AddressRange[] = [];
  const sweep = {};
  let [first, last] = [start, start];
  for (let at = start; at < end; ) {
    memory.sweepTo(at, sweep);
    last = at;
    if (bits === 32 && memory.low(at) === ALIGNMENT_HOLE) {
      at += wordBytes;
      continue;
    }
    const header = headerOf(memory, at);
    const [type, size] = [memory.low(header + wordBytes - 4) >>> 24, memory.bitField(header, 0, bits - 8)];
    const next = after(at, type & C_BYTEBLOCK_BIT ? size : size * wordBytes);
    const isString = type === types.C_STRING_TYPE && next < end;
    at = isString ? after(at, lengthBeforeShortening(memory, at + wordBytes, size)) : next;
    if (at === next) continue;
    ranges.push({ start: first, end: next });
    first = at;
  }
  return { ranges: first < end ? [...ranges, { start: first, end }] : ranges, last };
}

/** In another radix the old length is not worked out, but the last digits still follow the string. */
export function isShortenedNumber(memory: Memory, data: Address, length: number): boolean {
  const text = textOfUnits(memory.bytes(data, length));
  if (length < LEAST_DIGITS || !/^-?[\da-f]+$/.test(text) || new Set(text).size < 2) return false;
  const most = Math.ceil(length * 0.6);
  const following = memory.covers(data + length, most) ? textOfUnits(memory.bytes(data + length, most)) : '';
  for (let extra = 1 + (-length & (memory.wordBytes - 1)); extra <= following.length; extra++)
    if (text.endsWith(following.slice(0, extra))) return true;
  return false;
}
