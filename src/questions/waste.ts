/** `--waste`: what a change of representation would save, by holder. Each block says what can be mended, and how. */
import type { Amount } from '../census/census.js';
import type { Chapter } from '../document/sections.js';
import { chapters, figure, moreText } from '../document/sections.js';
import { findLive, type LiveGraph } from '../graph/liveness.js';
import { NO_NODE, type Node } from '../graph/object-index.js';
import { rootFinder } from '../graph/paths.js';
import { isNamed } from '../graph/retained.js';
import { eachDeclared, eachLive } from '../graph/tally.js';
import { Bitmap } from '../memory/bitmap.js';
import { hex } from '../memory/word.js';
import type { Saving } from '../model/hints.js';
import type { HeapObject } from '../model/object.js';
import { LazyList } from '../report/common.js';
import { type Owned, ownerName, ownersNamer, ownersText } from '../report/holders.js';
import type { SnapshotHeading } from '../report/snapshot.js';
import { largestFirst, snapshotHeading, totalOf } from '../report/snapshot.js';
import { grouped, listed } from '../support/english.js';
import type { Inquiry, Showing } from './question.js';
import { question } from './question.js';
import { CodeReader } from './shared/characters.js';
import { findCopies } from './shared/copies.js';

const KINDS = ['unused-capacity', 'wide-strings', 'boxed-floats', 'duplicate-strings'] as const;
type Kind = (typeof KINDS)[number];

/** `count` is of the objects to change, and `bytes` is the saving if that change alone is made. */
interface Waste extends Amount, Owned {
  readonly kind: Kind;
  /** The nearest of the owners. Those of duplicates include the owners of the copies that would be kept. */
  readonly holder: string;
  readonly change: string;
  readonly reference: string;
}

export interface WasteReport extends SnapshotHeading {
  readonly totals: readonly (Amount & { readonly kind: Kind })[];
  /** The largest saving first. */
  readonly waste: LazyList<Waste>;
}

/** `original` is what a duplicate is equal to. */
type Note = (kind: Kind, node: Node, saving: Saving, original?: Node) => void;

const SHOWN_ROWS = 15;
const reader = new CodeReader();

/** `used` has the vectors that hold an array's elements, each with how many are in use. */
function noteStrings(live: LiveGraph, used: ReadonlyMap<Node, number>, note: Note): void {
  const { index, top, snapshot } = live.graph;
  const isName = (string: HeapObject, holder: Node): boolean =>
    holder !== top &&
    index.kinds[index.kindOf[holder]].shape.type === 'symbol' &&
    index.objectOf(holder).value('name') === string.asWord;
  const simple: Node[] = [];
  eachLive(
    live,
    ({ type }) => type === 'string',
    (string, node) => {
      if (isName(string, live.holders[node])) return;
      if (!used.has(node)) simple.push(node);
      const { narrower } = string.shape.block;
      const narrow = narrower && snapshot.model.shape(narrower.block);
      if (narrower === undefined || narrow === undefined) return;
      let greatest = 0;
      reader.each(
        string,
        (code) => {
          greatest = Math.max(greatest, code);
        },
        used.get(node),
      );
      if (greatest < narrower.below)
        note('wide-strings', node, { bytes: string.size - narrow.sizeFor(string.count), change: narrower.change });
    },
  );
  const [copies, texts]: number[][] = [[], []];
  const originals = findCopies(
    (_, visit) => simple.forEach((node) => void visit(index.openPlain(node))),
    (copy, text) => {
      copies.push(index.nodeAt(copy.reference));
      texts.push(text);
    },
  );
  const change = 'share one copy of each text';
  for (const [at, node] of copies.entries())
    note('duplicate-strings', node, { bytes: index.sizeOf(node), change }, index.nodeAt(originals[texts[at]]));
}

function noteFloats(live: LiveGraph, used: ReadonlyMap<Node, number>, note: Note, rootOf: (node: Node) => Node): void {
  const { graph, holders } = live;
  const { index, top, offsets, targets } = graph;
  const isFloat = index.kinds.map(({ shape }) => shape.type === 'flonum');
  // A box goes when all that refer to it let go, and one change can be made only in one kind of object of one holder.
  const [referrers, hasBoxes] = [new Uint32Array(top), new Bitmap(top)];
  const kinds = new Set<number>();
  for (let node = 0; node < top; node++)
    for (let edge = offsets[node]; edge < offsets[node + 1] && holders[node] !== NO_NODE; edge++) {
      const box = targets[edge];
      if (!isFloat[index.kindOf[box]]) continue;
      const first = holders[box];
      const isAlike = first !== top && index.kindOf[first] === index.kindOf[node] && rootOf(first) === rootOf(node);
      // One that is unlike counts twice, so that it never lets go.
      referrers[box] += isAlike ? 1 : 2;
      hasBoxes.set(node);
      kinds.add(index.kindOf[node]);
    }
  const boxAt = (object: HeapObject, at: number): Node => {
    const reference = object.model.referenceIn(object.memory, object.slot(at));
    const node = reference === undefined ? NO_NODE : index.nodeAt(reference);
    return node !== NO_NODE && isFloat[index.kindOf[node]] ? node : NO_NODE;
  };
  const price = (object: HeapObject, node: Node, slots: readonly number[], what = ''): void => {
    const saving = object.shape.block.unboxed?.(object, slots.length);
    if (saving === undefined) return;
    let { bytes } = saving;
    for (const at of slots) {
      const box = boxAt(object, at);
      if (--referrers[box] === 0) bytes += index.sizeOf(box);
    }
    note('boxed-floats', node, { bytes, change: saving.change + what });
  };
  const mayHave = (shape: HeapObject['shape'], kind: number): boolean =>
    kinds.has(kind) && shape.block.unboxed !== undefined;
  // A slot can be typed if every instance has a float in it. A vector stands alone.
  const typable = new Map<number, number[]>();
  eachLive(live, mayHave, (object, node) => {
    const kind = index.kindOf[node];
    const isStruct = index.kinds[kind].typeName !== undefined;
    if (!isStruct && (!hasBoxes.has(node) || index.kinds[index.kindOf[holders[node]]]?.slotVectorBytes === object.size))
      return;
    const slots = typable.get(kind) ?? Array.from({ length: used.get(node) ?? object.count }, (_, at) => at);
    const floats = slots.filter((at) => at < object.count && boxAt(object, at) !== NO_NODE);
    if (isStruct) typable.set(kind, floats);
    else if (floats.length === slots.length) price(object, node, slots);
  });
  const phrases: string[] = [];
  eachLive(
    live,
    (_, kind) => Boolean(typable.get(kind)?.length),
    (object, node) => {
      const kind = index.kindOf[node];
      const slots = typable.get(kind) as number[];
      const nameOf = (at: number): string => object.shape.block.elements?.nameOf?.(object, at) ?? `slot ${at}`;
      phrases[kind] ??= ` for ${listed(slots.map(nameOf))} of ${index.kindNames()[kind]}`;
      price(object, node, slots, phrases[kind]);
    },
  );
}

function answer({ snapshot, availableBytes, largest = Number.POSITIVE_INFINITY }: Inquiry): WasteReport {
  const live = findLive(snapshot, availableBytes);
  const { index } = live.graph;
  const rootOf = rootFinder(live, undefined, (node) => isNamed(live, node));
  // By change, and then by root.
  const tallies = new Map<string, Map<Node, Amount & { kind: Kind; change: string; example: Node; members: Node[] }>>();
  const note: Note = (kind, example, { bytes, change }, original) => {
    // A typed slot is in every instance, whether or not that one gains by it.
    if (bytes <= 0 && kind !== 'boxed-floats') return;
    const byRoot = tallies.get(change) ?? new Map();
    const row = byRoot.get(rootOf(example)) ?? { kind, change, example, count: 0, bytes: 0, members: [] };
    tallies.set(change, byRoot.set(rootOf(example), row));
    row.members.push(example);
    if (original !== undefined) row.members.push(original);
    row.count++;
    row.bytes += bytes;
  };
  const used = new Map<Node, number>();
  eachLive(
    live,
    ({ block }) => block.storage !== undefined,
    (array) => {
      const storage = array.shape.block.storage?.(array);
      if (storage !== undefined) used.set(index.nodeAt(storage.vector.reference), storage.used);
    },
  );
  eachDeclared(
    live,
    ({ spare }) => spare,
    (saving, node) => note('unused-capacity', node, saving),
  );
  noteStrings(live, used, note);
  noteFloats(live, used, note, rootOf);
  const rows = largestFirst(
    [...tallies.values()].flatMap((byRoot) => [...byRoot.values()]).filter(({ bytes }) => bytes > 0),
  );
  const totals = KINDS.map((kind) => ({ kind, ...totalOf(rows.filter((row) => row.kind === kind)) }));
  const ownersOf = ownersNamer(live);
  return {
    ...snapshotHeading(snapshot),
    totals: largestFirst(totals.filter(({ count }) => count > 0)),
    waste: new LazyList(Math.min(largest, rows.length), (rank) => {
      const { kind, example, count, bytes, change, members } = rows[rank];
      const distinct = Int32Array.from(members)
        .sort()
        .filter((node, at, all) => node !== all[at - 1]);
      return {
        kind,
        holder: ownerName(live, rootOf(example)),
        ...ownersOf(distinct, rank + 1),
        count,
        bytes,
        change,
        reference: hex(index.objectOf(example).asWord),
      };
    }),
  };
}

function chaptersOf({ totals, waste }: WasteReport, { title, all, rows }: Showing): Chapter[] {
  if (totals.length === 0) return [{ title: `${title}: no change that is known here would save anything` }];
  const shown = waste.take(rows ?? (all ? waste.length : SHOWN_ROWS));
  const changes = [...new Set(shown.map(({ change }) => change))];
  return [
    {
      title: `${title}: what each change would save`,
      columns: [figure('saving'), figure('objects'), { title: 'kind' }, { title: 'holder', least: 16, holds: 'name' }],
      rows: shown.map((row) => [
        grouped(row.bytes),
        grouped(row.count),
        `${row.kind} [${changes.indexOf(row.change) + 1}]`,
        ownersText({ ...row, owners: [...new Set([row.holder, ...row.owners])] }, 1),
      ]),
      remarks: [
        ...(shown.length < waste.length ? [moreText(waste.length - shown.length)] : []),
        ...changes.map((change, at) => `[${at + 1}] ${change}`),
      ],
    },
    {
      title: 'in all',
      columns: [figure('saving'), figure('objects'), { title: 'kind' }],
      rows: totals.map(({ bytes, count, kind }) => [grouped(bytes), grouped(count), kind]),
      remarks: ['Each saving is for that change alone, so two that concern the same strings do not add up.'],
    },
  ];
}

export const waste = question({
  option: { name: 'waste', kind: 'switch', help: 'say what a change of representation would save' },
  takes: ['largest'],
  answer,
  document: (report, showing) => chapters(chaptersOf(report, showing)),
});
