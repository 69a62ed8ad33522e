/** `--why REFERENCE`: the path that keeps one object alive. */

import type { Chapter } from '../document/sections.js';
import { chapters } from '../document/sections.js';
import { findLive } from '../graph/liveness.js';
import type { Path } from '../graph/paths.js';
import { findPath } from '../graph/paths.js';
import { parseWord } from '../memory/parse-word.js';
import type { Reference, Word } from '../memory/word.js';
import { hex } from '../memory/word.js';
import type { HeapObject } from '../model/object.js';
import type { LazyList } from '../report/common.js';
import type { Mention, PathStep, SnapshotHeading } from '../report/snapshot.js';
import { mention, pathSteps, snapshotHeading } from '../report/snapshot.js';
import type { RootKind, Snapshot } from '../snapshot/snapshot.js';
import { LayoutError } from '../support/errors.js';
import type { Showing } from './question.js';
import { question } from './question.js';
import { findReference, LIKE_A_WORD } from './shared/lookup.js';
import { pathTable } from './shared/tables.js';
export interface WhyReport extends SnapshotHeading {
  readonly object: Mention;
  /** False if only a weak reference leads to it, or nothing does. Missing if damage leaves it open. */
  readonly alive?: boolean;
  readonly strength?: Path['strength'];
  readonly root?: RootKind;
  /** What holds the path's first object, unless that is itself the root. */
  readonly rootName?: string;
  /** From the root to the object. */
  readonly path: LazyList<PathStep>;
}

function whyReport(snapshot: Snapshot, target: Reference, path: Path | undefined): WhyReport {
  const object = mention(snapshot, snapshot.model.objectAt(snapshot.memory, target) as HeapObject);
  const alive = path === undefined ? false : path.isAlive;
  return {
    ...snapshotHeading(snapshot),
    object,
    alive: alive === false && snapshot.spaces.damage.length > 0 ? undefined : alive,
    strength: path?.strength,
    root: path?.root.kind,
    rootName: path?.root.name,
    path: pathSteps(snapshot, path),
  };
}

function verdict({ object, alive, strength, root, rootName, path, damage }: WhyReport): string {
  const subject = `the ${object.type} ${object.reference}`;
  const scope = damage === undefined ? '' : ' in the part that could be read';
  if (root === undefined)
    return damage ? `no path${scope} leads to ${subject}` : `nothing keeps ${subject} alive: no root reaches it`;
  if (strength === 'weak table' && !alive) return `an entry of a weak table may keep ${subject} alive`;
  if (strength === 'weak') return `only a weak reference leads to ${subject}${scope}`;
  if (rootName !== undefined) return `${subject} is kept alive by ${rootName}`;
  const first = path.at(0);
  if (root === 'start function') return `${subject} is kept alive by the function that the core starts with`;
  if (root === 'permanent space')
    return `${subject} is kept alive by the ${first.space} space, which is never collected`;
  return path.length === 1
    ? `${subject} is kept alive by its package`
    : `${subject} is kept alive by the ${first.summary}`;
}

function chaptersOf(report: WhyReport, { all }: Showing): Chapter[] {
  return [
    {
      title: verdict(report),
      ...pathTable(report.path, all),
      remarks:
        report.strength === 'weak table'
          ? ['It is in an entry of a weak table, which lasts only while its key or its value is alive.']
          : undefined,
    },
  ];
}

export const path = question({
  option: {
    name: 'why',
    kind: 'text',
    value: 'reference|type',
    help: "find the path that keeps an object alive, or a type's objects",
  },
  accepts: (typed) => LIKE_A_WORD.test(typed),
  prepare: (typed) => parseWord(typed),
  answer({ snapshot, availableBytes }, asked: Word) {
    const { word } = findReference(snapshot, asked);
    const target = snapshot.model.asReference(word);
    if (target === undefined) throw new LayoutError(`${hex(word)} refers to no object, so nothing need keep it alive`);
    return whyReport(snapshot, target, findPath(findLive(snapshot, availableBytes), target));
  },
  document: (report, showing) => chapters(chaptersOf(report, showing)),
});
