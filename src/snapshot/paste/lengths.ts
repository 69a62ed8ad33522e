/** Where a length word has no header to vouch for it, what follows it is the only check. */
import { hex, type Word } from '../../memory/word.js';
import type { Model } from '../../model/model.js';
import type { HeapObject } from '../../model/object.js';
import type { Shape } from '../../model/shape.js';
import { plural } from '../../support/english.js';
import { LOWEST_ADDRESS } from './evidence.js';
import { Fragment } from './fragments.js';

function hasLengthWord({ counter, places }: Shape): boolean {
  return places.some(({ offset, role }) => offset === counter?.offset && role === 'length');
}

/** Whether a word of this object is sure to be no value. One that leaves the memory at hand may well be one. */
function leadsNowhere({ model, memory, address, size }: HeapObject, word: Word): boolean {
  const reference = model.asReference(word);
  if (reference === undefined) return model.immediates.read(word) === undefined;
  const target = model.addressOf(reference);
  if (word === 0n || target === address) return false;
  if (target % model.scheme.alignment !== 0 || (target > address && target < address + size)) return true;
  return memory.covers(target, model.wordBytes) ? !model.objectAt(memory, reference) : target < LOWEST_ADDRESS;
}

/** What may be said of a first word that goes with no block of this tag, if some block starts with its length. */
export function remarkOnFirstWord({ shapes }: Model, tag: number): string | undefined {
  const rival = shapes.find((each) => each.tag === tag && each.counter?.offset === 0 && hasLengthWord(each));
  return rival && `If this is a ${rival.type}, its length word was overwritten, and is the suspect.`;
}

export function remarkOnLength(object: HeapObject): string | undefined {
  const whole = object instanceof Fragment ? object.whole : object;
  const { model, memory, shape, address } = whole;
  const what = `the ${shape.type} at ${hex(address)}`;
  if (!hasLengthWord(shape)) {
    const [first] = shape.places;
    const remark = remarkOnFirstWord(model, shape.tag);
    if (remark === undefined || first?.field.kind !== 'value' || !leadsNowhere(object, memory.word(address)))
      return undefined;
    return `The first word of ${what} leads nowhere. ${remark}`;
  }
  if (!memory.covers(address, shape.headBytes)) return undefined;
  const unit = shape.block.elements?.name ?? 'element';
  const suspect = `The length of ${what}, ${plural(whole.count, unit)}, is the suspect`;
  for (let index = 0; shape.elementsAreValues && index < object.count; index++) {
    const word = object.word(index);
    if (leadsNowhere(object, word))
      return `${suspect}: ${unit} ${index} holds ${hex(word)}, which leads nowhere, and may lie past its real end.`;
  }
  const isCutOff = object instanceof Fragment && object.shortfall === 'cut-off';
  return isCutOff ? `${suspect}, unless the dump is just too short: it runs past the memory given.` : undefined;
}
