/** The reports on who holds the memory, as sentences and tables. */
import { type Heading, type Plain, titleOf } from '../report/common.js';
import type { GrowthReport } from '../report/growth.js';
import {
  type Held,
  type Holder,
  type HoldersReport,
  holderName,
  type Retained,
  type SharedGroup,
} from '../report/retained.js';
import { grouped, percent, plural } from '../support/english.js';
import { AMOUNT, figure, pathTable, type Section, share, snapshotTitle } from './sections.js';

const SHOWN = { holders: 12, opened: 3, insideRows: 10, groups: 10, paths: 3, gains: 10, losses: 5, kinds: 3 };

/** The largest holders, with the shared ones in their groups. */
function largestOf({ retained, shared, others }: Retained | Plain<Retained>, most: number): (Holder | SharedGroup)[] {
  const groups = [...shared] as SharedGroup[];
  const names = new Set(groups.map(({ holder }) => holder));
  const single: Holder[] = [];
  let least = 0;
  for (const holder of retained as Iterable<Holder>) {
    least = holder.retainedBytes;
    if (!(holder.shared && names.has(holder.holder)) && single.push(holder) >= most) break;
  }
  // A smaller group might rank below holders that are not listed.
  const ranked = others.count === 0 ? groups : groups.filter(({ retainedBytes }) => retainedBytes >= least);
  return [...single, ...ranked].sort((a, b) => b.retainedBytes - a.retainedBytes).slice(0, most);
}

/** In a damaged file, the path to an object may lie in the part that was lost. */
function unreached(report: object): string {
  return Object(report).damage === undefined ? 'Unreachable' : 'Not reached, perhaps only because of the damage';
}

/** The largest parts, each under what holds it. */
function insideRows(holder: Holder | SharedGroup, most: number): string[][] {
  const flat = (held: Held, depth: number): { held: Held; depth: number }[] => [
    { held, depth },
    ...held.children.flatMap((child) => flat(child, depth + 1)),
  ];
  const parts = ('reference' in holder ? [holder] : holder.children).flatMap((held) => flat(held, 0));
  const kept = new Set(parts.toSorted((a, b) => b.held.retainedBytes - a.held.retainedBytes).slice(0, most));
  return parts
    .filter((part) => kept.has(part))
    .map(({ held: { count, kind, summary, through, retainedBytes, reference }, depth }) => [
      grouped(retainedBytes),
      reference,
      ' '.repeat(depth) + (count > 1 ? `${grouped(count)} × ${kind}` : through ? `${through}: ${summary}` : summary),
    ]);
}

export function retainedSections(
  title: string,
  report: Retained | Plain<Retained>,
  all: boolean,
  rows?: number,
): Section[] {
  const { live, unreachable } = report;
  const shown = largestOf(report, rows ?? (all ? Number.POSITIVE_INFINITY : SHOWN.holders));
  const restBytes = shown.reduce((bytes, { retainedBytes }) => bytes - retainedBytes, live.bytes);
  const garbage = unreachable.count === undefined ? '' : ` in ${plural(unreachable.count, 'object')}`;
  const madeOf = ({ madeOf: parts, retainedBytes }: Holder | SharedGroup): string =>
    parts
      .slice(0, SHOWN.kinds)
      .filter(({ bytes }) => bytes >= retainedBytes / 100)
      .map(({ name, bytes }) => `${percent(bytes, retainedBytes)} ${name}`)
      .join(', ');
  const inside = (holder: Holder | SharedGroup): Section => ({
    title: `inside ${holderName(holder)}`,
    columns: [figure('retained'), { title: 'one of them', optional: true }, { title: 'objects', least: 16 }],
    rows: insideRows(holder, all ? Number.POSITIVE_INFINITY : SHOWN.insideRows),
  });
  return [
    {
      title: `${title}: ${plural(live.bytes, 'byte')} are alive, in ${plural(live.count, 'object')}`,
      columns: [
        figure('retained'),
        AMOUNT[2],
        { title: 'holder', least: 28 },
        { title: 'made of', least: 26, optional: true },
      ],
      rows: [
        ...shown.map((each) => [
          grouped(each.retainedBytes),
          share(each.retainedBytes, live.bytes),
          holderName(each),
          madeOf(each),
        ]),
        ...(restBytes === 0 ? [] : [[grouped(restBytes), share(restBytes, live.bytes), '… smaller holders', '']]),
      ],
      remarks: [
        unreachable.bytes === 0
          ? 'Nothing is unreachable.'
          : `${unreached(report)}: ${plural(unreachable.bytes, 'byte')}${garbage}.`,
      ],
    },
    ...shown
      .filter(({ children }) => children.length > 0)
      .slice(0, all ? SHOWN.holders : SHOWN.opened)
      .map(inside),
  ];
}

export function holdersSections(report: HoldersReport, all: boolean, rows?: number): Section[] {
  const { type, count, bytes, holders, unreachable } = report;
  const shown = holders.take(rows ?? (all ? holders.length : SHOWN.groups));
  const rest = shown.reduce((left, each) => [left[0] - each.count, left[1] - each.bytes], [count, bytes]);
  return [
    {
      title: `${snapshotTitle(report)}: ${plural(count, 'live object')} of the type ${type}, in ${plural(bytes, 'byte')}`,
      columns: [...AMOUNT, { title: 'one of them' }, { title: 'kept by', least: 16 }],
      rows: [
        ...shown.map((each) => [
          grouped(each.count),
          grouped(each.bytes),
          share(each.bytes, bytes),
          each.reference,
          each.holder,
        ]),
        ...(rest[0] === 0 ? [] : [[...rest.map(grouped), share(rest[1], bytes), '', '… other paths']]),
      ],
      remarks: [
        ...(unreachable.count === 0
          ? []
          : [`${unreached(report)}: ${grouped(unreachable.count)} more, in ${plural(unreachable.bytes, 'byte')}.`]),
        ...(report.notes ?? []),
      ],
    },
    ...shown.slice(0, all ? shown.length : SHOWN.paths).map((each) => ({
      title: `the path to ${grouped(each.count)} of them, from ${each.holder}`,
      ...pathTable(each.path, all),
    })),
  ];
}

function signed(number: number): string {
  return `${number > 0 ? '+' : ''}${grouped(number)}`;
}

export function growthSections(report: GrowthReport, all: boolean): Section[] {
  const table = (title: string, changes: readonly { name: string; bytes: number; count?: number }[]): Section[] => {
    const [gains, losses] = [changes.filter(({ bytes }) => bytes >= 0), changes.filter(({ bytes }) => bytes < 0)];
    const ends = all ? [gains, losses] : [gains.slice(0, SHOWN.gains), losses.slice(-SHOWN.losses)];
    const [first, last] = ends.map((end) =>
      end.map(({ name, bytes, count }) => [signed(bytes), ...(count === undefined ? [] : [signed(count)]), name]),
    );
    const columns = [
      figure('bytes'),
      ...(changes[0]?.count === undefined ? [] : [figure('count')]),
      { title, least: 16 },
    ];
    const hidden = changes.length - first.length - last.length;
    const gap = hidden === 0 ? [] : [[...columns.slice(1).map(() => ''), `… ${grouped(hidden)} more`]];
    return changes.length === 0 ? [] : [{ title: `by ${title}`, columns, rows: [...first, ...gap, ...last] }];
  };
  const { before, after, changes, holderChanges = [] } = report;
  const structs = changes.filter(({ kind }) => kind === 'struct');
  return [
    {
      title: `${snapshotTitle(report)}: ${signed(report.bytes)} bytes and ${signed(report.count)} objects since ${report.against}`,
      remarks: [`It had ${plural(before.bytes, 'byte')}, and has ${grouped(after.bytes)}.`, ...(report.notes ?? [])],
    },
    ...table('holder', holderChanges),
    ...table(
      'struct',
      structs.map((each) => ({ ...each, name: each.qualifiedName ?? each.name })),
    ),
    ...table(
      'type',
      changes.filter(({ kind }) => kind === 'type'),
    ),
  ];
}

/** For `gc` and `run`: nothing, unless they were asked who holds their heaps. */
export function simulatedSections(reports: readonly object[], all: boolean): Section[] {
  return (reports as (Heading & Plain<Retained> & { script?: string })[])
    .filter(({ retained }) => retained !== undefined)
    .flatMap((report) => retainedSections([report.script ?? [], titleOf(report)].flat().join(' on '), report, all));
}
