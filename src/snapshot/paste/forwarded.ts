/** A dump taken during a collection holds forwarding marks. Described as blocks, they are drawn like any other. */
import { opaque } from '../../datum/datum.js';
import { hex } from '../../memory/word.js';
import { readForwarding } from '../../model/forwarding.js';
import { Model } from '../../model/model.js';
import type { HeapObject } from '../../model/object.js';
import type { BitField, Block, Field, Forwarding } from '../../model/scheme.js';
import { referenceFields } from '../../model/tagging.js';
import { rawWord } from '../../model/value.js';

export const FORWARDED = 'forwarded object';
const NEW_REFERENCE = 'new reference';

/** The reference to the copy. Undefined if the mark holds no possible address. */
export function forwardedTo(object: HeapObject): bigint | undefined {
  const { model, shape } = object;
  if (shape.place(NEW_REFERENCE) !== undefined) return object.word(NEW_REFERENCE);
  const to = readForwarding(model, model.scheme.forwarding, object.word('mark'))?.to;
  return to === undefined ? undefined : model.wordOf(to + shape.displacement);
}

function fieldsOf({ bits, scheme }: Model, forwarding: Forwarding, tag: number): Field[] {
  const mark = (parts: BitField[]): Field => ({ name: 'mark', kind: 'raw', role: 'header', bits: parts });
  const label = 'forwarding mark';
  if (forwarding.style === 'mark') {
    const is = BigInt.asUintN(bits, forwarding.mark);
    return [mark([{ name: 'mark', shift: 0, width: bits, is, label }]), { name: NEW_REFERENCE, kind: 'value' }];
  }
  if (forwarding.style === 'reference')
    return [{ name: NEW_REFERENCE, kind: 'value', bits: referenceFields(scheme, { is: tag }, { label }) }];
  const address = (value: bigint): string => `new address ${hex(forwarding.halved ? value << 1n : value)}`;
  return [
    mark([
      { name: 'address', shift: 0, width: bits - 1, label: address },
      { name: label, shift: bits - 1, width: 1, is: 1 },
    ]),
  ];
}

/** The model, with a block for what its collector leaves behind each kind of reference. */
export function withForwardedBlocks(model: Model, forwarding = model.scheme.forwarding): Model {
  if (forwarding === undefined) return model;
  // A reference in the first word of a block that has no header is just its contents.
  const isTelling = (tag: number): boolean =>
    forwarding.style !== 'reference' || model.shapes.every((shape) => shape.tag !== tag || shape.pattern.mask !== 0n);
  const blocks = model.scheme.references
    .filter(({ tag }) => isTelling(tag))
    .map(
      ({ tag }): Block => ({
        type: FORWARDED,
        name: 'forwarding mark',
        tag,
        fields: fieldsOf(model, forwarding, tag),
        decode(object) {
          const to = forwardedTo(object);
          return to === undefined ? opaque('forwarded to no possible address') : opaque('forwarded to', [rawWord(to)]);
        },
      }),
    );
  return new Model({ ...model.scheme, forwarding, blocks: [...blocks, ...model.scheme.blocks] }, model.label);
}
