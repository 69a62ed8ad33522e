/** What a word would be if its bits were changed. That depends on its place, which is read as the runtime reads it. */
import type { CollectorDefinition } from '../gc/collector.js';
import { hex, type Word } from '../memory/word.js';
import type { Model } from '../model/model.js';
import type { HeapObject } from '../model/object.js';
import { partAt } from '../model/parts.js';
import type { BitsReport } from './bits.js';
import { firstWordReading, phraseOf, type Reading, readingsOf, valueReadings } from './readings.js';
import { fieldsOf, holdsValue, wordReport } from './words.js';

export interface Rereading {
  readonly holds: string;
  readonly fields: readonly BitsReport[];
  /** The address that it leads to. */
  readonly target?: string;
  readonly remarks?: readonly string[];
  /** Set if it is data, which `decode` cannot know from the word alone. */
  readonly isRaw?: boolean;
}

export type Rereader = (word: Word, model: Model, collectors: readonly CollectorDefinition[]) => Rereading;

function told(model: Model, word: Word, reading: Reading, remarks: readonly string[] = []): Rereading {
  const reference = reading.type === 'reference' ? model.asReference(word) : undefined;
  const target = reference === undefined ? undefined : hex(model.addressOf(reference));
  return { holds: phraseOf(reading), fields: reading.fields, target, remarks };
}

export const asValue: Rereader = (word, model) => {
  const [value, ...asNan] = valueReadings(model, word);
  return told(model, word, value, asNan.map(phraseOf));
};

/** For a word whose place is unknown, unless it is known to be that of a `preferred` type of reading. */
export function asAnything(preferred?: Reading['type']): Rereader {
  return (word, model, collectors) => {
    const readings = readingsOf(model, collectors, word);
    const first = readings.find(({ type }) => type === preferred) ?? readings[0];
    const others = readings.filter((each) => each !== first).map((each) => `or ${phraseOf(each)}`);
    return told(model, word, first, others);
  };
}

/** For a word of an object. All the memory that raw data will need is read at once. */
export function rereaderOf(object: HeapObject, index: number): Rereader {
  const { model, memory, shape } = object;
  const offset = index * model.wordBytes;
  const part = partAt(object, offset);
  if (
    index === 0 &&
    shape.pattern.mask !== 0n &&
    (part.role === 'header' || part.role === 'length') &&
    !holdsValue(part)
  )
    return (word) => told(model, word, firstWordReading(model, word, shape.tag));
  if (holdsValue(part)) return asValue;
  const address = object.address + offset;
  const own = BigInt(wordReport(object, index).value);
  return (word) => {
    memory.setWord(address, word);
    try {
      const { holds, target, outside } = wordReport(object, index);
      const fields = fieldsOf(model, part, word);
      // What lies at a new address is not known of a heap that has since been collected.
      const leads = target !== undefined || outside;
      return { holds: leads ? fields.map(({ label }) => label).join(', ') : holds, fields, isRaw: true };
    } finally {
      memory.setWord(address, own);
    }
  };
}
