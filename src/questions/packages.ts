/** `--by package`: all the live bytes, by the package or module that holds them. */
import type { Amount } from '../census/census.js';
import type { Chapter } from '../document/sections.js';
import { chapters, figure } from '../document/sections.js';
import { findLive, type LiveGraph } from '../graph/liveness.js';
import { PURPOSES } from '../graph/packages.js';
import { type Group, groupsOf } from '../report/packages.js';
import type { SnapshotHeading } from '../report/snapshot.js';
import { snapshotHeading, totalOf } from '../report/snapshot.js';
import { grouped, plural } from '../support/english.js';
import { chooseName } from '../support/suggest.js';
import type { Showing } from './question.js';
import { GROUPING, question } from './question.js';
import { share } from './shared/tables.js';

export interface PackagesReport extends SnapshotHeading {
  readonly live: Amount;
  /** The largest first. They add up to `live`. */
  readonly groups: readonly Group[];
  readonly [GROUPING]?: LiveGraph;
}

const SHOWN = { groups: 20, opened: 3, holders: 5 };

function chaptersOf({ live, groups }: PackagesReport, { title, all, rows }: Showing): Chapter[] {
  const shown = groups.slice(0, rows ?? (all ? groups.length : SHOWN.groups));
  const rest = groups.slice(shown.length);
  const row = (name: string, some: readonly Group[]): string[] => [
    name,
    grouped(totalOf(some).bytes),
    share(totalOf(some).bytes, live.bytes),
    ...PURPOSES.map((purpose) => grouped(totalOf(some.map((group) => group[purpose])).bytes)),
  ];
  const inside = (group: Group): Chapter => ({
    title: `inside ${group.name}`,
    columns: [figure('bytes'), { title: 'of' }, { title: 'nearest holder', least: 16, holds: 'name' }],
    rows: PURPOSES.flatMap((purpose) => group[purpose].holders.map((each) => ({ ...each, purpose })))
      .sort((a, b) => b.bytes - a.bytes)
      .slice(0, SHOWN.holders)
      .map(({ bytes, purpose, name }) => [grouped(bytes), purpose, name]),
  });
  return [
    {
      title: `${title}: ${plural(live.bytes, 'byte')} are alive, in ${plural(live.count, 'object')}`,
      columns: [
        { title: 'package', least: 16 },
        figure('bytes'),
        { ...figure('share'), optional: true },
        ...['data', 'code', 'debug', 'docs'].map(figure),
      ],
      rows: [
        ...shown.map((group) => row(group.name, [group])),
        ...(rest.length === 0 ? [] : [row(`… ${grouped(rest.length)} more`, rest)]),
      ],
    },
    ...shown.slice(0, all ? shown.length : SHOWN.opened).map(inside),
  ];
}

export const packages = question({
  option: { name: 'by', kind: 'text', value: 'package', help: 'divide the live bytes among packages or modules' },
  takes: ['largest'],
  prepare: (typed) => chooseName('grouping', typed, ['package', 'module']),
  answer({ snapshot, availableBytes }): PackagesReport {
    const live = findLive(snapshot, availableBytes);
    const groups = groupsOf(live);
    return { ...snapshotHeading(snapshot), live: totalOf(groups), groups, [GROUPING]: live };
  },
  document: (report, showing) => chapters(chaptersOf(report, showing)),
  budget: ({ live }) => ({ bytes: live.bytes, what: 'the heap holds' }),
});
