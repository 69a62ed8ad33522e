import type { Address, Word } from '../memory/word.js';
import type { Model } from './model.js';
import type { Forwarding } from './scheme.js';

/** What a first word would say if it were a forwarding mark. `to` is known where the word itself holds it. */
export function readForwarding(
  model: Model,
  forwarding: Forwarding,
  word: Word,
): { readonly to?: Address } | undefined {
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
