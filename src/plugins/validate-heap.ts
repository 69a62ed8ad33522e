/** Mistakes that would only show in a collection: where the spaces lie, and what a forwarding mark may overwrite. */
import { halvesOf, hex, TWO_TO_32, type Word, withBits } from '../memory/word.js';
import type { Model } from '../model/model.js';
import type { Forwarding, Scheme } from '../model/scheme.js';
import type { Shape } from '../model/shape.js';
import type { Mistakes } from './validate-words.js';

const PAGE_BYTES = 4096;
/** The simulator's roots lie from here up on 32 bits, and no heap's low half may pass it on 64. */
const ROOTS_32 = 0xf000_0000;
const ROOTS_64 = 0x7ffc_0000_0000;
const LEAST_HEAP_BYTES = 256 * 2 ** 20;
const STATIC_BYTES = 96 * 2 ** 20;

export function* addressMistakes({ addresses, bits }: Scheme): Mistakes {
  const end = bits === 32 ? ROOTS_32 : ROOTS_64;
  for (const [name, address] of Object.entries(addresses)) {
    if (address === 0 || address % PAGE_BYTES !== 0)
      yield `addresses.${name} must be a positive multiple of ${PAGE_BYTES}, not ${hex(address)}`;
    if (address + STATIC_BYTES > end)
      yield `addresses.${name} is ${hex(address)}, too high for ${bits} bits: the spaces must end below ${hex(end)}`;
  }
  const heapEnd = addresses.heap - (addresses.heap % TWO_TO_32) + ROOTS_32;
  if (addresses.heap + LEAST_HEAP_BYTES > heapEnd)
    yield `addresses.heap is ${hex(addresses.heap)}, which leaves the heap less than 256 MiB before its limit at ${hex(heapEnd)}`;
  else if (addresses.static + STATIC_BYTES > addresses.heap && addresses.static < heapEnd)
    yield `the static space (96 MiB from ${hex(addresses.static)}) overlaps the heap, which may grow from ${hex(addresses.heap)} to ${hex(heapEnd)}`;
}

/** The first word of a fresh block with no elements. */
function freshWord({ places: [first], counter }: Shape): Word {
  const word = (BigInt(first.initialHigh >>> 0) << 32n) | BigInt(first.initialLow >>> 0);
  return counter?.offset === 0
    ? withBits(word, counter.bits.shift, counter.bits.width, counter.bits.counts ?? 0)
    : word;
}

/** A runtime object is never collected, so it needs no room for a mark and may look like one. */
function readsAsRuntimeObject(model: Model, { tag }: Shape, firstWord: Word): boolean {
  return model.classify(tag, ...halvesOf(firstWord))?.block.runtimeObject === true;
}

function couldStartWith(model: Model, shape: Shape, word: Word): boolean {
  const { kind, bits } = shape.block.fields[0];
  if (bits !== undefined) {
    const counted = shape.counter?.offset === 0 ? shape.counter.bits : { shift: 0, width: 0 };
    return withBits(word ^ freshWord(shape), counted.shift, counted.width, 0) === 0n;
  }
  if (kind === 'raw') return true;
  const reference = model.asReference(word);
  return kind !== 'address' && (model.immediates.read(word) !== undefined || (reference ?? 0) >= PAGE_BYTES);
}

function clashOf(model: Model, shape: Shape, forwarding: Forwarding): string | undefined {
  const { kind, bits } = shape.block.fields[0];
  if (forwarding.style === 'mark') {
    const mark = BigInt.asUintN(model.bits, forwarding.mark);
    const clashes = couldStartWith(model, shape, mark) && !readsAsRuntimeObject(model, shape, mark);
    return clashes ? `could equal the forwarding mark ${hex(mark)}` : undefined;
  }
  if (forwarding.style === 'reference')
    return kind === 'raw' && bits === undefined ? 'is raw, and could look like a forwarding reference' : undefined;
  const mayBeNegative = bits === undefined || freshWord(shape) >> BigInt(model.bits - 1) === 1n;
  return mayBeNegative ? 'could have its top bit set, as a forwarding mark does' : undefined;
}

export function* forwardingMistakes(model: Model, forwarding: Forwarding): Mistakes {
  const { bits, wordBytes } = model;
  if (forwarding.style === 'mark' && ![0n, -1n].includes(forwarding.mark >> BigInt(bits)))
    yield `the forwarding mark is too wide for a ${bits}-bit word`;
  for (const shape of model.shapes) {
    const { runtimeObject, variant, enclosing } = shape.block;
    if (runtimeObject || variant || enclosing) continue;
    const clash = clashOf(model, shape, forwarding);
    if (clash !== undefined) yield `the first word of a live '${shape.name}' ${clash}`;
    const [least, needed] = [shape.sizeFor(0), (forwarding.style === 'mark' ? 2 : 1) * wordBytes];
    if (least < needed && shape.block.rest === undefined && !readsAsRuntimeObject(model, shape, freshWord(shape)))
      yield `the block '${shape.name}' can be ${least} bytes, too small for its forwarding mark, which takes ${needed}: add a field, or raise the alignment`;
  }
}
