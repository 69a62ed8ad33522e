import { type BitField, type Block, type Field, rawWord } from '../../src/plugin.js';
import { type Build, header, slot, wordsField } from '../lisp/build.js';
import { Instances } from '../lisp/instances.js';
import type { SlotType } from '../lisp/raw-numbers.js';
import { rawSlots, STRICTLY_BOXED_FLAG } from './raw-slots.js';

const STRUCTURE_LAYOUT_FLAG = 1;
const DSD_RAW_TYPE_MASK = 7;
/** After the first, in the order of `*raw-slot-data*`. */
const SLOT_TYPES: readonly SlotType[] = [
  'value',
  'word',
  'signed word',
  'single',
  'double',
  'complex single',
  'complex double',
];
const DSD_INDEX_SHIFT = 7;

/** On 64 bits a layout lives below 4 GiB, and its reference is the top half of the header. */
export function layoutBits(build: Build): BitField[] {
  return build.bits === 64 ? [{ name: 'layout', shift: 32, width: 32, reference: true }] : [];
}

function instanceFields(build: Build, hasHashSlot: 0 | 1): Field[] {
  const isCompact = build.bits === 64;
  const first = header(build, 'instance', [
    { name: 'hashed', shift: 8, width: 1 },
    { name: 'hash slot', shift: 9, width: 1, is: hasHashSlot },
    wordsField({ counts: isCompact ? 0 : 1 }, 14, 10),
    { name: 'gc bits', shift: 24, width: 8 },
    ...layoutBits(build),
  ]);
  return isCompact ? [first] : [first, slot('layout', 'instance-slots', undefined, 'descriptor')];
}

export function instancesOf(build: Build): Instances {
  const isCompact = build.bits === 64;
  return new Instances(build, {
    fields: instanceFields(build, 0),
    layoutField: isCompact ? 'header' : 'layout',
    layoutOffset: 4,
    layout: { name: 'WRAPPER', length: isCompact ? 12 : 17, slots: { class: 2, description: isCompact ? 5 : 7 } },
    class: { name: 'STRUCTURE-CLASSOID', length: 9, slots: { name: 1 } },
    description: { name: 'DEFSTRUCT-DESCRIPTION', length: 17, slots: { slots: 9 } },
    slotDescription: { name: 'DEFSTRUCT-SLOT-DESCRIPTION', length: 5, slots: { name: 0, index: 3 } },
    elementOf: (read) => (read(3) >> (build.fixnumBits + DSD_INDEX_SHIFT)) - (isCompact ? 0 : 1),
    typeOf: (read) => SLOT_TYPES[(read(3) >> build.fixnumBits) & DSD_RAW_TYPE_MASK],
    symbolInfo: 'PACKED-INFO',
    package: { name: 'PACKAGE', length: 15, slots: { name: 0 } },
    layoutDefaults: { 0: rawWord(STRICTLY_BOXED_FLAG | STRUCTURE_LAYOUT_FLAG) },
    rawAmong: rawSlots(build),
  });
}

/** An instance that moved after its address was hashed has the hash in a word after its slots. */
export function hashedInstance(build: Build, plain: Block): Block {
  const wordBytes = build.bits / 8;
  return {
    ...plain,
    name: 'hashed-instance',
    fields: instanceFields(build, 1),
    rest: { name: 'stable hash', size: (object) => object.shape.headBytes + (object.count + 1) * wordBytes },
  };
}
