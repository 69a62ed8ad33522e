/** `--duplicates`: equal strings. The first pass keeps 8 bytes a string, and only the second looks closer. */
import type { Amount } from '../census/census.js';
import type { Chapter } from '../document/sections.js';
import { chapters, figure, moreText } from '../document/sections.js';
import type { Reference } from '../memory/word.js';
import { hex } from '../memory/word.js';
import { printWord } from '../model/decoder.js';
import { HeapObject } from '../model/object.js';
import { LazyList } from '../report/common.js';
import type { SnapshotHeading } from '../report/snapshot.js';
import { SUMMARY_LENGTH, snapshotHeading } from '../report/snapshot.js';
import { grouped, plural } from '../support/english.js';
import { NumberList } from '../support/number-list.js';
import type { Inquiry, Showing } from './question.js';
import { question } from './question.js';
import { CodeReader } from './shared/characters.js';

export interface DuplicatesReport extends SnapshotHeading {
  readonly strings: Amount;
  readonly wastedBytes: number;
  /** The most wasteful first. `reference` is the smallest copy; a long `datum` is cut short. */
  readonly duplicates: LazyList<
    Amount & {
      readonly datum: string;
      readonly length: number;
      readonly wastedBytes: number;
      readonly reference: string;
    }
  >;
}

const SHOWN_TEXTS = 20;
/** As many as a number holds exactly. */
const HASH_BITS = 52;
const [reader, otherReader] = [new CodeReader(), new CodeReader()];

function hashOf(string: HeapObject): number {
  let a = 0x811c_9dc5 | 0;
  let b = string.count | 0;
  reader.each(string, (code) => {
    a = Math.imul(a ^ code, 0x0100_0193);
    b = Math.imul(((b << 5) | (b >>> 27)) ^ code, 0x9e37_79b1);
  });
  return (b >>> (64 - HASH_BITS)) * 2 ** 32 + (a >>> 0);
}

function areEqual(one: HeapObject, other: HeapObject): boolean {
  if (one.count !== other.count) return false;
  for (let from = 0; from < one.count; from += reader.codes.length) {
    const length = Math.min(reader.read(one, from), otherReader.read(other, from));
    for (let index = 0; index < length; index++) if (reader.codes[index] !== otherReader.codes[index]) return false;
  }
  return true;
}

/** Each value that a sorted list has more than once. */
function repeatsIn(sorted: Float64Array): Float64Array {
  let length = 0;
  for (let index = 1; index < sorted.length; index++) {
    const value = sorted[index];
    if (value === sorted[index - 1] && (length === 0 || sorted[length - 1] !== value)) sorted[length++] = value;
  }
  return sorted.slice(0, length);
}

/** Finds hashes in a sorted list. They are spread evenly, so each one's size says nearly where it is. */
function finderIn(sorted: Float64Array): (hash: number) => number | undefined {
  const bucketOf = (hash: number): number => Math.floor((hash / 2 ** HASH_BITS) * sorted.length);
  const starts = new Uint32Array(sorted.length + 1).fill(sorted.length);
  for (let index = sorted.length - 1; index >= 0; index--) starts[bucketOf(sorted[index])] = index;
  return (hash) => {
    let index = starts[bucketOf(hash)];
    while (sorted[index] < hash) index++;
    return sorted[index] === hash ? index : undefined;
  };
}

function answer({ snapshot }: Inquiry): DuplicatesReport {
  const { model, memory, spaces } = snapshot;
  const eachString = (work: string, visit: (string: HeapObject) => void): void =>
    spaces.scan(work, () => (shape, address): undefined => {
      if (shape.block.elements?.text !== undefined) visit(new HeapObject(model, memory, shape, address));
    });
  const stringAt = (reference: Reference): HeapObject => model.objectAt(memory, reference) as HeapObject;
  const hashes = new NumberList();
  let allBytes = 0;
  eachString('hashing', (string) => {
    hashes.push(hashOf(string));
    allBytes += string.size;
  });
  const repeated = repeatsIn(hashes.sorted());
  const [kept, counts, bytes, wasted] = Array.from({ length: 4 }, () => new Float64Array(repeated.length));
  const groupOf = finderIn(repeated);
  let next = 0;
  eachString('comparing', (string) => {
    const group = groupOf(hashes.at(next++));
    if (group === undefined) return;
    const first = counts[group] === 0 ? undefined : stringAt(kept[group]);
    if (first !== undefined && !areEqual(first, string)) return;
    if (first === undefined || string.size < first.size) kept[group] = string.reference;
    counts[group]++;
    bytes[group] += string.size;
    wasted[group] += first === undefined ? 0 : Math.max(first.size, string.size);
  });
  const ranked = new Uint32Array(repeated.length)
    .map((_, group) => group)
    .filter((group) => counts[group] > 1)
    .sort((a, b) => wasted[b] - wasted[a]);
  return {
    ...snapshotHeading(snapshot),
    strings: { count: hashes.length, bytes: allBytes },
    wastedBytes: wasted.reduce((sum, each) => sum + each, 0),
    duplicates: new LazyList(ranked.length, (rank) => {
      const group = ranked[rank];
      return {
        datum: printWord(model, memory, BigInt(kept[group]), SUMMARY_LENGTH),
        length: stringAt(kept[group]).count,
        count: counts[group],
        bytes: bytes[group],
        wastedBytes: wasted[group],
        reference: hex(kept[group]),
      };
    }),
  };
}

function chaptersOf(report: DuplicatesReport, { title, all }: Showing): Chapter[] {
  const { strings, wastedBytes, duplicates: groups } = report;
  const shown = groups.take(all ? groups.length : SHOWN_TEXTS);
  const hidden = groups.length - shown.length;
  return [
    {
      title: `${title}: equal strings waste ${plural(wastedBytes, 'byte')}`,
      remarks: [
        `Of ${plural(strings.count, 'string')} in ${plural(strings.bytes, 'byte')}, ${plural(groups.length, 'text')} ` +
          `${groups.length === 1 ? 'occurs' : 'occur'} more than once.`,
      ],
    },
    {
      columns: [
        figure('wasted'),
        figure('copies'),
        { title: 'one of them', optional: true },
        { title: 'text', least: 12 },
      ],
      rows: shown.map((each) => [grouped(each.wastedBytes), grouped(each.count), each.reference, each.datum]),
      remarks: hidden === 0 ? [] : [moreText(hidden)],
    },
  ];
}

export const duplicates = question({
  option: { name: 'duplicates', kind: 'switch', help: 'list equal strings and the bytes that they waste' },
  answer,
  document: (report, showing) => chapters(chaptersOf(report, showing)),
});
