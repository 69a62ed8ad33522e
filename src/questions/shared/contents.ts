/** What is in an object, since people recognise a leak by its contents. */
import type { Datum } from '../../datum/datum.js';
import { print } from '../../datum/printer.js';
import { hex, type Word } from '../../memory/word.js';
import { printWord } from '../../model/decoder.js';
import type { HeapObject } from '../../model/object.js';
import { grouped } from '../../support/english.js';

export interface Sample {
  readonly reference: string;
  readonly datum: string;
  /** For an instance: its first slots. For a hash table: its first entries, each named by its key. */
  readonly slots?: readonly { readonly name: string; readonly value: string }[];
  /** How many more it has. */
  readonly moreSlots?: number;
}

const VALUE_LENGTH = 60;
const MOST = { slots: 12, entries: 5 };

function shortly({ model, memory }: HeapObject, word: Word): string {
  const reference = model.asReference(word);
  const object = reference === undefined ? undefined : model.objectAt(memory, reference);
  const count = object?.isWhole() ? object.shape.block.table?.(object)?.count : undefined;
  if (count === undefined) return printWord(model, memory, word, VALUE_LENGTH);
  return `#<hash table of ${grouped(count)} ${count === 1 ? 'entry' : 'entries'}>`;
}

function partsOf(object: HeapObject): { slots: NonNullable<Sample['slots']>; count: number } | undefined {
  const { model, shape } = object;
  const table = shape.block.table?.(object);
  if (table !== undefined) {
    const slots = [];
    for (const [key, value] of table.entries)
      if (slots.push({ name: shortly(object, key), value: shortly(object, value) }) === MOST.entries) break;
    return { slots, count: table.count };
  }
  const datum = shape.descriptor && !shape.block.runtimeObject ? shape.block.decode?.(object) : undefined;
  const vector = shape.block.slotVector?.(object);
  const names = vector && shape.block.annex?.(object)?.names;
  const holder = vector ?? object;
  const isStruct = typeof datum === 'object' && datum.kind === 'struct';
  if (!isStruct && shape.type !== 'struct' && shape.type !== 'closure') return undefined;
  const { elements } = holder.shape.block;
  const count = isStruct ? datum.items.length : holder.count;
  const slots = Array.from({ length: Math.min(count, MOST.slots) }, (_, index) => {
    const item = isStruct ? datum.items[index] : holder.child(index);
    const name = isStruct ? datum.fields[index] : (names?.[index] ?? elements?.nameOf?.(holder, index));
    const isWord = typeof item === 'object' && item.kind === 'word';
    return {
      name: name ?? `${elements?.name} ${index}`,
      value: isWord
        ? shortly(object, item.word)
        : print(item as Datum, model.scheme.dialect, { maxLength: VALUE_LENGTH }),
    };
  });
  return { slots, count };
}

export function sampleOf(object: HeapObject): Sample {
  const { slots, count = 0 } = partsOf(object) ?? {};
  const moreSlots = count - (slots?.length ?? 0) || undefined;
  return { reference: hex(object.asWord), datum: shortly(object, object.asWord), slots, moreSlots };
}
