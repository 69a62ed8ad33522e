import { type Plain, plain } from './common.js';
import type { ObjectsReport } from './objects.js';

/** A report that outlives the memory it was read from, and can still give the bit fields of every word. */
export function storedWithFields(report: ObjectsReport): Plain<ObjectsReport> {
  const stored = plain(report);
  for (const [index, { words }] of stored.objects.entries()) {
    const live = report.objects.at(index).words;
    for (const [at, word] of words.entries()) {
      // Splitting needs only the word's value and its part, so it can wait until a view asks.
      const source = live.at(at);
      Object.defineProperty(word, 'allFields', { get: () => source.allFields });
    }
  }
  return stored;
}
