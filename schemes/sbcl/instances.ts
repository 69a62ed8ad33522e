import type { BitField, Block, Field, HeapObject } from '../../src/plugin.js';
import { header, slot, wordsField } from '../lisp/build.js';
import type { StructureSlots } from '../lisp/instance-format.js';
import { Instances } from '../lisp/instances.js';
import type { RawType, SlotType } from '../lisp/raw-numbers.js';
import type { SbclBuild } from './build.js';
import { spareInTable } from './hash-table.js';

const DSD_RAW_TYPE_MASK = 7;
/** In the order of `*raw-slot-data*`. */
const RAW_TYPES: readonly RawType[] = ['word', 'signed word', 'single', 'double', 'complex single', 'complex double'];
const SLOT_TYPES: readonly SlotType[] = ['value', ...RAW_TYPES];

/** As the default release has them. A simulated heap needs only that it reads its layouts as it wrote them. */
function usualStructures({ compactInstanceHeader: isCompact, architecture }: SbclBuild): StructureSlots {
  const isNarrow = architecture === 'x86';
  return {
    layout: { name: 'WRAPPER', length: isNarrow ? 17 : 12, slots: { class: 2, description: isNarrow ? 7 : 5 } },
    class: { name: 'STRUCTURE-CLASSOID', length: 9, slots: { name: 1 } },
    description: { name: 'DEFSTRUCT-DESCRIPTION', length: 17, slots: { slots: 9 } },
    slotDescription: { name: 'DEFSTRUCT-SLOT-DESCRIPTION', length: 5, slots: { name: 0, index: 3 } },
    package: { name: 'PACKAGE', length: isCompact ? 15 : 16, slots: { name: 0 } },
    indexShift: 7,
  };
}

export function layoutBits(build: SbclBuild): BitField[] {
  return build.compactInstanceHeader ? [{ name: 'layout', shift: 32, width: 32, reference: true }] : [];
}

function instanceFields(build: SbclBuild, hasHashSlot: 0 | 1): Field[] {
  const { compactInstanceHeader: isCompact, instanceLengthShift: shift } = build;
  const hashBits = [
    { name: 'hashed', shift: 8, width: 1 },
    { name: 'hash slot', shift: 9, width: 1, is: hasHashSlot },
  ];
  const first = header(build, 'instance', [
    ...(shift > 8 ? hashBits : []),
    wordsField({ counts: isCompact ? 0 : 1 }, shift > 8 ? 14 : 15, shift),
    { name: 'gc bits', shift: 24, width: 8 },
    ...layoutBits(build),
  ]);
  return isCompact ? [first] : [first, slot('layout', 'instance-slots', undefined, 'descriptor')];
}

export function instancesOf(build: SbclBuild): Instances {
  const { fixnumBits, compactInstanceHeader: isCompact } = build;
  const structures = build.structures ?? usualStructures(build);
  const { indexShift = 0 } = structures;
  const bitsSlot = structures.slotDescription.slots.index;
  const firstIndex = isCompact ? 0 : 1;
  return new Instances(build, {
    ...structures,
    fields: instanceFields(build, 0),
    layoutField: isCompact ? 'header' : 'layout',
    elementOf: (read) => (read(bitsSlot) >> (fixnumBits + indexShift)) - firstIndex,
    typeOf: (read) => SLOT_TYPES[(read(bitsSlot) >> fixnumBits) & DSD_RAW_TYPE_MASK],
    describeSlot: (element, type) => ({
      [bitsSlot]: ((element + firstIndex) << indexShift) | SLOT_TYPES.indexOf(type),
    }),
    rawTypes: RAW_TYPES,
    afterSlotVector: [],
    symbolInfo: 'PACKED-INFO',
  });
}

function isListNode({ reader }: Instances, object: HeapObject): boolean {
  return /^%?NODE-NEXT$/.test(reader.slotName(object, 0) ?? '');
}

/** A node of a lock-free list marks itself as deleted by dropping the tag of its reference to the next. */
function untaggedNext(build: SbclBuild, instances: Instances, object: HeapObject): number[] {
  const word = object.count > 0 ? object.memory.number(object.slot(0)) : 0;
  const isUntagged = word >= build.dynamicSpace && word % (build.bits / 4) === 0;
  return isUntagged && isListNode(instances, object) ? [word + build.lowtags.instance] : [];
}

export function instanceBlocks(build: SbclBuild, instances: Instances): Block[] {
  const [plain, ...runtimeObjects] = instances.blocks();
  const instance: Block = {
    ...plain,
    implied: [{ name: 'next node', targets: (object) => untaggedNext(build, instances, object) }],
    isRegular: (object) => !isListNode(instances, object),
    spare: (object) => spareInTable(build, object),
  };
  if (build.instanceLengthShift === 8) return [instance, ...runtimeObjects];
  // An instance that moved after its address was hashed has the hash in a word after its slots.
  const hashed: Block = {
    ...instance,
    name: 'hashed-instance',
    fields: instanceFields(build, 1),
    rest: { name: 'stable hash', size: (object) => object.shape.headBytes + ((object.count + 1) * build.bits) / 8 },
  };
  return [instance, ...runtimeObjects, hashed];
}
