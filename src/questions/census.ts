/** With no question named: the objects by space, type and structure, and the largest. */

import type { Amount, Census } from '../census/census.js';
import { takeCensus } from '../census/census.js';
import { qualifierAmong } from '../census/namesakes.js';
import type { Chapter } from '../document/sections.js';
import { chapters, figure } from '../document/sections.js';
import { findLive } from '../graph/liveness.js';
import { hex } from '../memory/word.js';
import { totalsAmong } from '../report/holders.js';
import type { Mention, SnapshotHeading, Totals, TypeAmount } from '../report/snapshot.js';
import { byType, largestFirst, mention, snapshotHeading, structRows, totalOf } from '../report/snapshot.js';
import type { Snapshot } from '../snapshot/snapshot.js';
import { grouped, plural } from '../support/english.js';
import { isLayoutError } from '../support/errors.js';
import type { Inquiry, Showing } from './question.js';
import { question } from './question.js';
import { AMOUNT, amountCells, foldedRows } from './shared/tables.js';
export interface CensusReport extends SnapshotHeading, Totals {
  readonly spaces: readonly (Amount & {
    readonly name: string;
    readonly address: string;
    readonly types: readonly TypeAmount[];
  })[];
  readonly largest: readonly Mention[];
  /** For a process, whose totals include garbage: the two parts. */
  readonly live?: Totals;
  readonly unreachable?: Totals;
  readonly notes?: readonly string[];
}

const SHOWN = { types: 8, structs: 15 };
const LARGEST_OBJECTS = 10;

export function censusReport(snapshot: Snapshot, census: Census): CensusReport {
  const spaces = census.spaces.map(({ space, blocks }) => ({
    name: space.name,
    address: hex(space.start),
    ...totalOf([...blocks.values()]),
    types: byType([...blocks]),
  }));
  const notes = Array.from(
    census.split,
    ([{ name }, { count, bytes, into }]) =>
      `As in the runtime's own census, the ${grouped(bytes)} bytes of ${grouped(count)} ${name} objects count as ${into.type}s.`,
  );
  notes.push(...snapshot.spaces.notes);
  const largest = census.largest.map((object) => mention(snapshot, object));
  return {
    ...snapshotHeading(snapshot),
    ...totalOf(spaces),
    spaces: largestFirst(spaces),
    types: byType(census.spaces.flatMap(({ blocks }) => [...blocks])),
    structs: structRows(census.structs),
    largest,
    notes: notes.length === 0 ? undefined : notes,
  };
}

/** A core was collected as it was saved. A process has garbage, which only the graph tells from the rest. */
function answer({ snapshot, largest = LARGEST_OBJECTS, availableBytes, atMost }: Inquiry): CensusReport {
  const report = censusReport(snapshot, takeCensus(snapshot, largest));
  if (snapshot.source !== 'process') return report;
  try {
    const live = findLive(snapshot, availableBytes);
    return { ...report, live: totalsAmong(live, true), unreachable: totalsAmong(live, false) };
  } catch (error) {
    if (!isLayoutError(error) || atMost !== undefined) throw error;
    return { ...report, notes: [...(report.notes ?? []), `Garbage is not told from live data: ${error.message}.`] };
  }
}

function chaptersOf(report: CensusReport, { title, all }: Showing): Chapter[] {
  const most = (count: number): number => (all ? Number.POSITIVE_INFINITY : count);
  const qualified = qualifierAmong(report.structs);
  const totals = ({ bytes, count }: { bytes: number; count: number }): string =>
    `${plural(bytes, 'byte')} in ${plural(count, 'object')}`;
  const typeRows = ({ types }: CensusReport['spaces'][number]): string[][] =>
    all
      ? types.flatMap((entry) => [
          [entry.type, ...amountCells(entry, report.bytes)],
          ...(entry.names.length > 1 ? entry.names : []).map((each) => [
            `  ${each.name}`,
            ...amountCells(each, report.bytes),
          ]),
        ])
      : foldedRows(types, SHOWN.types, report.bytes, ({ type }) => type);
  const { live, unreachable } = report;
  const garbage =
    live && unreachable ? [`Alive: ${totals(live)}. Garbage, which the tables count too: ${totals(unreachable)}.`] : [];
  const dead = new Map(unreachable?.structs.map((each) => [`${each.package} ${each.name}`, each.count]));
  const sections: Chapter[] = [
    { title: `${title}: ${totals(report)}`, remarks: [...garbage, ...(report.notes ?? [])] },
    ...report.spaces.map((space) => ({
      title: `${space.name} space at ${space.address}: ${totals(space)}`,
      columns: [{ title: 'type', least: 12 }, ...AMOUNT],
      rows: typeRows(space),
    })),
    {
      title: 'structs by name',
      columns: [{ title: 'name', least: 12 }, ...AMOUNT],
      rows: foldedRows(report.structs, most(SHOWN.structs), report.bytes, (row) => {
        const count = unreachable && dead.get(`${row.package} ${row.name}`);
        return count === undefined ? qualified(row) : `${qualified(row)} (${grouped(count)} dead)`;
      }),
    },
    {
      title: 'largest objects',
      columns: [
        { title: 'reference' },
        figure('bytes'),
        { title: 'space', optional: true },
        { title: 'object', least: 12 },
      ],
      rows: report.largest.map(({ reference, size, space, summary }) => [reference, grouped(size), space, summary]),
    },
  ];
  return sections.filter(({ rows }) => rows?.length !== 0);
}

export const census = question({
  takes: ['largest'],
  answer,
  document: (report, showing) => chapters(chaptersOf(report, showing)),
  budget: ({ live, bytes }) => ({ bytes: live?.bytes ?? bytes, what: 'the heap holds' }),
});
