/**
 * What the words of a trace mean. In the middle of a pass memory cannot say, since a reference may lead to a
 * forwarding mark, so each word's meaning is read before the pass and then carried along with it.
 */
import type { GcEvent } from '../gc/events.js';
import type { Machine } from '../gc/machine.js';
import { keptAsRead } from '../memory/kept.js';
import type { Memory } from '../memory/memory.js';
import { type Address, hex, type Reference, type Word } from '../memory/word.js';
import { HeapObject } from '../model/object.js';
import { partAt } from '../model/parts.js';
import { type BitsReport, bitsReport, referenceBits, valueBits } from './bits.js';
import { asAnything, asValue, type Rereader, rereaderOf } from './rereading.js';
import { fieldsOf, valueMeaning, type WordReport, wordReport } from './words.js';

export interface Meaning extends Pick<WordReport, 'holds' | 'target'> {
  /** Set for the words of a forwarding mark. */
  readonly isMark?: true;
  fields(word: Word): readonly BitsReport[];
  readonly reread: Rereader;
}

/** A word with its meaning, which is no part of the JSON. */
export type Explained<Item> = Item & { readonly meaning?: Meaning };

export function explained<Item extends object>(item: Item, meaning: Meaning): Explained<Item> {
  return Object.defineProperty(item, 'meaning', { value: meaning });
}

const asMark = asAnything('forwarding');

export class TraceMeanings {
  private readonly known = new Map<Address, { word: Word; meaning: Meaning }>();
  /** The addresses of the blocks copied in this pass, and of their copies. */
  private readonly moved = new Map<string | undefined, string>();
  /** Memory as the pass found it. */
  private found: Memory;

  constructor(private readonly machine: Machine) {
    this.found = machine.memory;
  }

  clear(): void {
    this.found = keptAsRead(this.machine.memory);
    this.known.clear();
    this.moved.clear();
  }

  ofRoot(slot: Address): Meaning {
    const { model, memory } = this.machine;
    const meaning = this.unlessFreed(valueMeaning(model, memory, memory.word(slot)));
    return this.keep(slot, { ...meaning, fields: (word) => valueBits(model, word), reread: asValue });
  }

  ofWord(object: HeapObject, index: number): WordReport & { meaning: Meaning } {
    const { model } = object;
    const offset = index * model.wordBytes;
    const [report, part] = [wordReport(object, index), partAt(object, offset)];
    const reread = rereaderOf(new HeapObject(model, this.found, object.shape, object.address), index);
    const meaning: Meaning = { ...this.unlessFreed(report), fields: (word) => fieldsOf(model, part, word), reread };
    return { ...report, meaning: this.keep(object.address + offset, meaning) };
  }

  ofCopy(address: Address, original: Address): Meaning {
    return this.keep(address, this.known.get(original)?.meaning ?? this.whole('raw bits'));
  }

  /** One of the first words of the block at `old`, which has just been copied to `copy`. */
  ofLeftBehind(address: Address, old: Address, copy: Reference): Meaning {
    const { model, memory, collector } = this.machine;
    const target = hex(model.addressOf(copy));
    this.moved.set(hex(old), target);
    const style = (collector.forwarding ?? model.scheme.forwarding)?.style;
    const meaning = this.known.get(address)?.meaning ?? this.whole('raw bits');
    const isUnmarked = memory.word(old) === this.known.get(old)?.word;
    if ((address !== old && style !== 'mark') || (isUnmarked && !this.known.get(old)?.meaning.isMark)) return meaning;
    if (memory.word(address) === model.wordOf(copy))
      return this.keep(address, {
        holds: 'forwarded',
        target,
        isMark: true,
        fields: () => referenceBits(model, copy),
        reread: address === old ? asMark : asValue,
      });
    const mark =
      style === 'mark' ? this.whole('forwarding mark') : { ...this.whole('forwarding address'), holds: 'forwarded' };
    return this.keep(address, { ...mark, target: style === 'mark' ? undefined : target, isMark: true, reread: asMark });
  }

  ofChange(address: Address, cause: GcEvent['type']): Meaning {
    const { word, meaning } = this.known.get(address) ?? { meaning: this.whole('raw bits') };
    if (word === this.machine.memory.word(address)) return meaning;
    if (cause === 'update')
      return this.keep(address, { ...meaning, target: this.moved.get(meaning.target) ?? meaning.target });
    return this.keep(
      address,
      cause === 'break' ? { holds: 'broken', fields: meaning.fields, reread: meaning.reread } : this.whole('rewritten'),
    );
  }

  /** Garbage, and a stale C variable, may lead to where an object once was. */
  private unlessFreed({ holds, target }: Pick<Meaning, 'holds' | 'target'>): Pick<Meaning, 'holds' | 'target'> {
    return target === undefined || this.machine.holds(Number(target)) ? { holds, target } : { holds: 'freed memory' };
  }

  private whole(label: string): Meaning {
    const { model } = this.machine;
    const fields = (word: Word): BitsReport[] =>
      bitsReport(model, word, [{ name: 'bits', shift: 0, width: model.bits, label }]);
    return { holds: label, fields, reread: (word) => ({ holds: 'raw bits', fields: fields(word), isRaw: true }) };
  }

  private keep(address: Address, meaning: Meaning): Meaning {
    this.known.set(address, { word: this.machine.memory.word(address), meaning });
    return meaning;
  }
}
