/** `--duplicates`: equal strings. */
import type { Amount } from '../census/census.js';
import type { Chapter } from '../document/sections.js';
import { chapters, figure, moreText } from '../document/sections.js';
import { AddressSet } from '../memory/address-set.js';
import type { Reference } from '../memory/word.js';
import { hex } from '../memory/word.js';
import { printWord } from '../model/decoder.js';
import { HeapObject } from '../model/object.js';
import { LazyList } from '../report/common.js';
import type { SnapshotHeading } from '../report/snapshot.js';
import { SUMMARY_LENGTH, snapshotHeading } from '../report/snapshot.js';
import { grouped, plural } from '../support/english.js';
import type { Inquiry, Showing } from './question.js';
import { question } from './question.js';
import { findCopies } from './shared/copies.js';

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
function answer({ snapshot }: Inquiry): DuplicatesReport {
  const { model, memory, spaces } = snapshot;
  // The elements of an array with a header, such as one with a fill pointer, cannot be shared.
  const buffers = new AddressSet();
  if (model.shapes.some(({ block }) => block.storage))
    spaces.scan('finding buffers', () => (shape, address): undefined => {
      const storage = shape.block.storage?.(new HeapObject(model, memory, shape, address));
      if (storage?.vector.shape.type === 'string') buffers.add(storage.vector.address);
    });
  let strings: Amount = { count: 0, bytes: 0 };
  const eachString = (work: string, visit: (string: HeapObject) => void): void => {
    strings = { count: 0, bytes: 0 };
    spaces.scan(work, () => (shape, address, size): undefined => {
      if (shape.block.elements?.text === undefined || buffers.has(address)) return;
      strings.count++;
      strings.bytes += size;
      visit(new HeapObject(model, memory, shape, address));
    });
  };
  const stringAt = (reference: Reference): HeapObject => model.objectAt(memory, reference) as HeapObject;
  const [copies, wasted]: number[][] = [[], []];
  const kept = findCopies(eachString, ({ size }, text) => {
    while (copies.length <= text) wasted[copies.push(0) - 1] = 0;
    copies[text]++;
    wasted[text] += size;
  });
  const ranked = Uint32Array.from(copies.keys())
    .filter((group) => copies[group] > 0)
    .sort((a, b) => wasted[b] - wasted[a]);
  return {
    ...snapshotHeading(snapshot),
    strings,
    wastedBytes: wasted.reduce((sum, each) => sum + each, 0),
    duplicates: new LazyList(ranked.length, (rank) => {
      const group = ranked[rank];
      return {
        datum: printWord(model, memory, BigInt(kept[group]), SUMMARY_LENGTH),
        length: stringAt(kept[group]).count,
        count: copies[group] + 1,
        bytes: wasted[group] + stringAt(kept[group]).size,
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
