import { type Address, halvesOf, type Word, withBits } from '../memory/word.js';
import type { Model } from './model.js';
import type { Forwarding } from './scheme.js';
import type { Shape } from './shape.js';

/** What a first word would say if it were a forwarding mark. `to` is known where the word itself holds it. */
export function readForwarding(
  model: Model,
  forwarding: Forwarding | undefined,
  word: Word,
): { readonly to?: Address } | undefined {
  if (forwarding === undefined) return undefined;
  if (forwarding.style === 'mark') return word === BigInt.asUintN(model.bits, forwarding.mark) ? {} : undefined;
  if (forwarding.style === 'reference') {
    const reference = model.asReference(word);
    return reference === undefined ? undefined : { to: model.addressOf(reference) };
  }
  const top = 1n << BigInt(model.bits - 1);
  if (word < top) return undefined;
  const rest = word - top;
  const address = forwarding.halved ? rest << 1n : (rest & ~1n) | (rest & 1n ? top : 0n);
  return address % BigInt(model.scheme.alignment) === 0n && address <= Number.MAX_SAFE_INTEGER
    ? { to: Number(address) }
    : undefined;
}

/** The first word of a fresh block with no elements. */
export function freshWord({ places: [first], counter }: Shape): Word {
  const word = (BigInt(first.initialHigh >>> 0) << 32n) | BigInt(first.initialLow >>> 0);
  return counter?.offset === 0 ? withBits(word, counter.bits.shift, counter.bits.width, counter.bias) : word;
}

/** A runtime object is never collected, so it needs no room for a mark and may look like one. */
export function readsAsRuntimeObject(model: Model, { tag }: Shape, firstWord: Word): boolean {
  return model.classify(tag, ...halvesOf(firstWord))?.block.runtimeObject === true;
}

/** False for a block that is too small for a mark, or whose first word is so raw that it could be taken for one. */
export function hasRoomForMark(model: Model, shape: Shape, { style }: Forwarding): boolean {
  const { runtimeObject, variant, enclosing, rest, fields } = shape.block;
  if (runtimeObject || variant || enclosing) return true;
  if (fields.length === 0 || (fields[0].kind === 'raw' && fields[0].bits === undefined)) return false;
  const isLargeEnough = shape.sizeFor(0) >= (style === 'mark' ? 2 : 1) * model.wordBytes;
  return isLargeEnough || rest !== undefined || readsAsRuntimeObject(model, shape, freshWord(shape));
}
