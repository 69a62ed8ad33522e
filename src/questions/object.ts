/** `REFERENCE` and `--symbol`: one object, and all that it reaches. */

import { parseWord } from '../memory/parse-word.js';
import type { Word } from '../memory/word.js';
import { hex } from '../memory/word.js';
import { printWord } from '../model/decoder.js';
import type { HeapObject } from '../model/object.js';
import type { ObjectsReport } from '../report/objects.js';
import { objectsReport } from '../report/objects.js';
import type { Snapshot } from '../snapshot/snapshot.js';
import { grouped } from '../support/english.js';
import { isLayoutError, LayoutError } from '../support/errors.js';
import type { Inquiry } from './question.js';
import { question } from './question.js';
import { sampleOf } from './shared/contents.js';
import type { Found } from './shared/lookup.js';
import { findReference, findSymbol, hasValue, LIKE_A_WORD } from './shared/lookup.js';

const LIKE_A_NAME = /^[^\d#{'][^']{0,99}$/;

const SHOWN_VALUE_LENGTH = 200;

/** A name is the likeliest thing to be given in place of a word. */
function parseReference(typed: string): bigint {
  try {
    return parseWord(typed);
  } catch (error) {
    if (!isLayoutError(error) || !LIKE_A_NAME.test(typed)) throw error;
    throw new LayoutError(`${error.message} For a symbol's reference and its value's, use --symbol '${typed}'`);
  }
}

function objectOf({ model, memory }: Snapshot, word: Word): HeapObject | undefined {
  const reference = model.asReference(word);
  const object = reference === undefined ? undefined : model.objectAt(memory, reference);
  return object?.isWhole() ? object : undefined;
}

function entryNotes(table: HeapObject | undefined): string[] {
  if (table?.shape.block.table?.(table) === undefined) return [];
  const { slots = [], moreSlots } = sampleOf(table);
  return [
    ...slots.map(({ name, value }) => `The key ${name} has ${value}`),
    ...(moreSlots ? [`… and ${grouped(moreSlots)} more`] : []),
  ];
}

function valueNotes(snapshot: Snapshot, word: Word): string[] {
  const { model, memory } = snapshot;
  const object = objectOf(snapshot, word);
  if (object?.shape.type !== 'symbol') return entryNotes(object);
  const told = (subject: string, value: Word): string[] => {
    const held = objectOf(snapshot, value);
    const entries = entryNotes(held);
    const text =
      held && entries.length > 0 ? sampleOf(held).datum : printWord(model, memory, value, SHOWN_VALUE_LENGTH);
    return [`${subject}, ${hex(value)}, is ${text}`, ...entries];
  };
  const value = object.value('value');
  const notes = value === word || !hasValue(object) ? [] : told('Its value', value);
  for (const { binds, name = '' } of snapshot.source === 'process' ? snapshot.roots() : [])
    if (binds?.symbol === object.reference)
      notes.push(
        ...told(
          name.replace(/^./, (first) => first.toUpperCase()),
          binds.word,
        ),
      );
  return notes;
}

/** An object of a process can be drawn though its heap cannot be found. */
function entriesInProcess(inquiry: Inquiry, word: Word): string[] {
  try {
    return entryNotes(objectOf(inquiry.snapshot, word));
  } catch (error) {
    if (isLayoutError(error)) return [];
    throw error;
  }
}

function drawn({ snapshot, follow, datumLength }: Inquiry, { word, notes: found }: Found): ObjectsReport {
  const notes = [...found, ...valueNotes(snapshot, word)];
  return follow?.({ word, notes }) ?? objectsReport(snapshot.model, snapshot.memory, word, { datumLength, notes });
}

export const object = question({
  option: { name: 'reference', kind: 'text', isArgument: true, help: 'show the object that this word refers to' },
  async prepare(typed, sources) {
    if (!LIKE_A_WORD.test(typed) && (await sources.isHeap(typed)))
      throw new LayoutError(`${typed} is a second heap. To compare two, use: layout inspect NEW --against OLD`);
    return parseReference(typed);
  },
  answer(inquiry, word: Word) {
    const followed = inquiry.follow?.({ word, notes: entriesInProcess(inquiry, word) });
    return followed ?? drawn(inquiry, findReference(inquiry.snapshot, word));
  },
});

export const symbol = question({
  option: { name: 'symbol', kind: 'text', value: 'name', help: 'show a symbol and what it holds' },
  answer: (inquiry, name: string) => drawn(inquiry, findSymbol(inquiry.snapshot, name)),
});
