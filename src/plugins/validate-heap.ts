/** Mistakes that would only show in a collection: where the spaces lie, and what a forwarding mark may overwrite. */
import { hex, TWO_TO_32, type Word, withBits } from '../memory/word.js';
import { freshWord, hasRoomForMark, readsAsRuntimeObject } from '../model/forwarding.js';
import type { Model } from '../model/model.js';
import type { Forwarding, Scheme } from '../model/scheme.js';
import type { Shape } from '../model/shape.js';
import { addressBitsOf } from '../model/tagging.js';
import type { Mistakes } from './validate-words.js';

const PAGE_BYTES = 4096;
/** The simulator's roots lie from here up on 32 bits, and no heap's low half may pass it on 64. */
const ROOTS_32 = 0xf000_0000;
const ROOTS_64 = 0x7ffc_0000_0000;
const LEAST_HEAP_BYTES = 64 * 2 ** 20;
const STATIC_BYTES = 96 * 2 ** 20;

export function* addressMistakes(scheme: Scheme): Mistakes {
  const { addresses, bits } = scheme;
  const addressBits = addressBitsOf(scheme);
  const end = bits === 32 ? ROOTS_32 : ROOTS_64;
  for (const [name, address] of Object.entries(addresses)) {
    if (address === 0 || address % PAGE_BYTES !== 0)
      yield `addresses.${name} must be a positive multiple of ${PAGE_BYTES}, not ${hex(address)}`;
    if (address + STATIC_BYTES > end)
      yield `addresses.${name} is ${hex(address)}, too high for ${bits} bits: the spaces must end below ${hex(end)}`;
    else if (address + STATIC_BYTES > 2 ** addressBits)
      yield `addresses.${name} is ${hex(address)}, which does not fit the ${addressBits} bits that a reference has for an address: the spaces must end below ${hex(2 ** addressBits)}`;
  }
  if (scheme.references.some(({ displacement = 0 }) => (addresses.heap % TWO_TO_32) + displacement < 0))
    yield `addresses.heap is ${hex(addresses.heap)}; with a negative displacement it must not be a multiple of 4 GiB`;
  const heapEnd = addresses.heap - (addresses.heap % TWO_TO_32) + ROOTS_32;
  if (addresses.heap + LEAST_HEAP_BYTES > heapEnd)
    yield `addresses.heap is ${hex(addresses.heap)}, which leaves the heap less than 64 MiB before its limit at ${hex(heapEnd)}`;
  else if (addresses.static + STATIC_BYTES > addresses.heap && addresses.static < heapEnd)
    yield `the static space (96 MiB from ${hex(addresses.static)}) overlaps the heap, which may grow from ${hex(addresses.heap)} to ${hex(heapEnd)}`;
}

function couldStartWith(model: Model, shape: Shape, word: Word): boolean {
  const { kind, bits } = shape.block.fields[0];
  if (bits !== undefined) {
    const counted = shape.counter?.offset === 0 ? shape.counter.bits : { shift: 0, width: 0 };
    return withBits(word ^ freshWord(shape), counted.shift, counted.width, 0) === 0n;
  }
  const reference = model.asReference(word);
  return kind !== 'address' && (model.immediates.read(word) !== undefined || (reference ?? 0) >= PAGE_BYTES);
}

function clashOf(model: Model, shape: Shape, forwarding: Forwarding): string | undefined {
  const { bits } = shape.block.fields[0];
  if (forwarding.style === 'mark') {
    const mark = BigInt.asUintN(model.bits, forwarding.mark);
    const clashes = couldStartWith(model, shape, mark) && !readsAsRuntimeObject(model, shape, mark);
    return clashes ? `could equal the forwarding mark ${hex(mark)}` : undefined;
  }
  if (forwarding.style === 'reference') return undefined;
  const mayBeNegative = bits === undefined || freshWord(shape) >> BigInt(model.bits - 1) === 1n;
  return mayBeNegative ? 'could have its top bit set, as a forwarding mark does' : undefined;
}

export function* forwardingMistakes(model: Model, forwarding: Forwarding | undefined): Mistakes {
  const { bits } = model;
  if (forwarding === undefined) return;
  if (forwarding.style === 'mark' && ![0n, -1n].includes(forwarding.mark >> BigInt(bits)))
    yield `the forwarding mark is too wide for a ${bits}-bit word`;
  for (const shape of model.shapes) {
    const { runtimeObject, variant, enclosing } = shape.block;
    if (runtimeObject || variant || enclosing || !hasRoomForMark(model, shape, forwarding)) continue;
    const clash = clashOf(model, shape, forwarding);
    if (clash !== undefined) yield `the first word of a live '${shape.name}' ${clash}`;
  }
}
