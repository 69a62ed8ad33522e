import { fullWord } from '../../document/terminal/style.js';
import type { BitsReport } from '../../report/bits.js';
import { grouped } from '../../support/english.js';
import { LayoutError } from '../../support/errors.js';
import type { BitRange, ShownWord } from './data.js';

/** A browser cannot draw many more. */
const MOST_WORDS = 500_000;

export function fieldsFor(reports: readonly BitsReport[]): BitRange[] {
  return reports.map(({ high, low, label }) => [high, low, label]);
}

/** Numbers the distinct words of a page. */
export class WordTable {
  readonly words: ShownWord[] = [];
  private readonly indexes = new Map<string, number>();
  private uses = 0;

  /** A word that comes with no fields is drawn undivided. */
  add(bits: number, word: Omit<ShownWord, 'fields'>, fields: readonly BitsReport[] | undefined): number {
    if (++this.uses > MOST_WORDS)
      throw new LayoutError(`a page cannot hold more than ${grouped(MOST_WORDS)} words: drop --all, or use --json`);
    const shown: ShownWord = {
      ...word,
      value: fullWord(word.value, bits),
      fields: fields === undefined ? [[bits - 1, 0, word.holds]] : fieldsFor(fields),
    };
    const key = JSON.stringify(shown);
    const index = this.indexes.get(key) ?? this.words.push(shown) - 1;
    this.indexes.set(key, index);
    return index;
  }
}

/** What every part of a page is built with. */
export interface PageContext {
  readonly all: boolean;
  readonly words: WordTable;
}
