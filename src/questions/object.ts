/** `REFERENCE` and `--symbol`: one object, and all that it reaches. */

import { parseWord } from '../memory/parse-word.js';
import type { Word } from '../memory/word.js';
import { hex } from '../memory/word.js';
import { printWord } from '../model/decoder.js';
import type { ObjectsReport } from '../report/objects.js';
import { objectsReport } from '../report/objects.js';
import type { Snapshot } from '../snapshot/snapshot.js';
import { isLayoutError, LayoutError } from '../support/errors.js';
import type { Inquiry } from './question.js';
import { question } from './question.js';
import type { Found } from './shared/lookup.js';
import { findReference, findSymbol, LIKE_A_WORD } from './shared/lookup.js';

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

function valueNotes({ model, memory }: Snapshot, word: Word): string[] {
  const root = model.asReference(word);
  const object = root === undefined ? undefined : model.objectAt(memory, root);
  const value = object?.shape.type === 'symbol' && object.isWhole() ? object.value('value') : undefined;
  if (value === undefined || value === word || model.immediates.read(value)?.type === 'constant') return [];
  return [`Its value, ${hex(value)}, is ${printWord(model, memory, value, SHOWN_VALUE_LENGTH)}`];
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
  answer: (inquiry, word: Word) =>
    inquiry.follow?.({ word, notes: [] }) ?? drawn(inquiry, findReference(inquiry.snapshot, word)),
});

export const symbol = question({
  option: { name: 'symbol', kind: 'text', value: 'name', help: 'show a symbol and what it holds' },
  answer: (inquiry, name: string) => drawn(inquiry, findSymbol(inquiry.snapshot, name)),
});
