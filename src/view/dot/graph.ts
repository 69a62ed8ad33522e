/** The part of a report that a picture has room for. SVG and DOT both draw this. */

import type { DiffGroup } from '../../report/diff.js';
import type { ObjectReport, ObjectsReport } from '../../report/objects.js';
import type { WordReport } from '../../report/words.js';
import { grouped, plural } from '../../support/english.js';
import { SHOWN_OBJECTS, shownWords, typeName } from '../documents/objects.js';

export interface GraphWord extends WordReport {
  /** From the start of the block, in bytes. */
  readonly offset: number;
}

export interface GraphNode {
  readonly object: ObjectReport;
  readonly title: string;
  /** A string stands for words that are folded away. */
  readonly rows: readonly (GraphWord | string)[];
}

export interface Graph {
  /** By address, the root's first. A word's target may be missing. */
  readonly nodes: ReadonlyMap<string, GraphNode>;
  /** What it all comes to, and what was left out. */
  readonly footer?: string;
}

/** Even with nothing folded: no viewer opens a picture of a million blocks. */
const MOST = { objects: 1000, wordsInBlock: 1024, rows: 10_000 };
/** A target is looked for among this many of the first objects. */
const SEARCHED_OBJECTS = 4000;

function nodeOf(object: ObjectReport, wordBytes: number, all: boolean): GraphNode {
  const count = object.words.length;
  const indexes =
    all && count > MOST.wordsInBlock
      ? [...Array(MOST.wordsInBlock - 2).keys(), -1, count - 1]
      : [...shownWords(count, all)];
  const rows = indexes.map((index) =>
    index < 0
      ? `… ${grouped(count - indexes.length + 1)} more`
      : { ...object.words.at(index), offset: index * wordBytes },
  );
  return { object, title: `${typeName(object)}, ${plural(object.size, 'byte')}`, rows };
}

export function targetsOf({ rows }: GraphNode): string[] {
  return rows.flatMap((row) => (typeof row === 'string' ? [] : (row.target ?? [])));
}

/** Follows only words that are drawn, so that every block has an arrow leading to it. */
export function graphOf(report: ObjectsReport, all: boolean): Graph {
  const candidates = report.objects.take(Math.min(SEARCHED_OBJECTS, all ? report.objects.length : report.mainObjects));
  const byAddress = new Map(candidates.map((object) => [object.address, object]));
  const nodes = new Map<string, GraphNode>();
  const wanted = new Set(candidates.slice(0, 1).map(({ address }) => address));
  let rows = 0;
  for (const address of wanted) {
    if (nodes.size >= (all ? MOST.objects : SHOWN_OBJECTS) || rows >= MOST.rows) break;
    const object = byAddress.get(address);
    if (object === undefined) continue;
    const node = nodeOf(object, report.bits / 8, all);
    nodes.set(address, node);
    rows += node.rows.length;
    for (const target of targetsOf(node)) wanted.add(target);
  }
  if (report.objects.length <= 1) return { nodes };
  const total = `${plural(report.objects.length, 'object')}, ${plural(report.totalBytes, 'byte')} in all`;
  const folded = report.objects.length - nodes.size;
  const fits = report.objects.length <= MOST.objects;
  const advice = all ? 'too many for a picture; --json has them' : `--all shows ${fits ? 'them' : 'more'}`;
  return { nodes, footer: folded === 0 ? total : `… ${grouped(folded)} more (${advice}): ${total}` };
}

/** `vicare and vicare@0.4, 64-bit`. */
export function groupTitle({ targets, report }: DiffGroup): string {
  return `${targets.map((target) => target.replace(/:\d+$/, '')).join(' and ')}, ${report.bits}-bit`;
}

/** What a word holds, with a small arrow if it leads somewhere that no real arrow shows. */
export function meaningOf({ holds, target, outside }: WordReport, { nodes }: Graph): string {
  return target !== undefined && !outside && !nodes.has(target) ? `→ ${holds}` : holds;
}
