import { fullWord } from '../../document/terminal/style.js';
import type { BitsReport } from '../../report/bits.js';
import type { Rereader } from '../../report/rereading.js';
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
  /** How each is read once its bits are changed, if they can be. */
  readonly rereaders: Rereader[] = [];
  private readonly indexes = new Map<Rereader | undefined, Map<string, number>>();
  private uses = 0;

  constructor(private readonly canChange = false) {}

  /** A word that comes with no fields is drawn undivided. */
  add(
    bits: number,
    word: Omit<ShownWord, 'fields'>,
    fields: readonly BitsReport[] | undefined,
    reread: Rereader,
  ): number {
    if (++this.uses > MOST_WORDS)
      throw new LayoutError(`a page cannot hold more than ${grouped(MOST_WORDS)} words: drop --all, or use --json`);
    const shown: ShownWord = {
      ...word,
      value: fullWord(word.value, bits),
      fields: fields === undefined ? [[bits - 1, 0, word.holds]] : fieldsFor(fields),
    };
    const key = JSON.stringify(shown);
    const place = this.canChange ? reread : undefined;
    const indexes = this.indexes.get(place) ?? new Map<string, number>();
    const index = indexes.get(key) ?? this.words.push(shown) - 1;
    this.indexes.set(place, indexes.set(key, index));
    if (this.canChange) this.rereaders[index] = reread;
    return index;
  }
}

/** What every part of a page is built with. */
export interface PageContext {
  readonly all: boolean;
  readonly words: WordTable;
}
