/** The reports on a whole snapshot as sentences and tables, which text and Markdown then draw. */

import { qualifierAmong } from '../census/namesakes.js';
import type { SnapshotAnswer } from '../report/answers.js';
import { titleOf } from '../report/common.js';
import {
  type CensusReport,
  type DuplicatesReport,
  type EstimateReport,
  totalOf,
  type WhyReport,
} from '../report/snapshot.js';
import { plural } from '../support/english.js';
import { growthSections, holdersSections, retainedSections } from './holder-sections.js';
import { AMOUNT, figure, pathTable, type Section, share, snapshotTitle } from './sections.js';
import { grouped } from './text/style.js';

const SHOWN = { types: 8, structs: 15, duplicates: 20 };

function amountCells({ count, bytes }: { count: number; bytes: number }, whole: number): string[] {
  return [grouped(count), grouped(bytes), share(bytes, whole)];
}

/** The first entries, and a row that adds up the others. */
function foldedRows<Entry extends { count: number; bytes: number }>(
  entries: readonly Entry[],
  most: number,
  whole: number,
  nameOf: (entry: Entry) => string,
): string[][] {
  const rest = entries.length > most + 1 ? entries.slice(most) : [];
  const rows = entries
    .slice(0, entries.length - rest.length)
    .map((each) => [nameOf(each), ...amountCells(each, whole)]);
  return rest.length === 0 ? rows : [...rows, [`… ${grouped(rest.length)} more`, ...amountCells(totalOf(rest), whole)]];
}

function census(report: CensusReport, all: boolean): Section[] {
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
  const sections: Section[] = [
    { title: `${snapshotTitle(report)}: ${totals(report)}`, remarks: [...garbage, ...(report.notes ?? [])] },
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

function why(report: WhyReport, all: boolean): Section[] {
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

function duplicates(report: DuplicatesReport, all: boolean): Section[] {
  const { strings, wastedBytes, duplicates: groups } = report;
  const shown = groups.take(all ? groups.length : SHOWN.duplicates);
  const hidden = groups.length - shown.length;
  return [
    {
      title: `${snapshotTitle(report)}: equal strings waste ${plural(wastedBytes, 'byte')}`,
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
      remarks: hidden === 0 ? [] : [`… ${grouped(hidden)} more (--all shows them)`],
    },
  ];
}

function estimate(report: EstimateReport): Section[] {
  const { types, leftOut, bytes, estimatedBytes } = report;
  const cells = (name: string, count: number, here: number, there: number): string[] => [
    name,
    ...[count, here, there].map(grouped),
    here === 0 ? 'boxed' : `${(there / here).toFixed(2)}x`,
  ];
  return [
    {
      title: `${plural(bytes, 'byte')} of data would take about ${grouped(estimatedBytes)} in ${titleOf(report.as)}`,
      columns: [
        { title: 'type', least: 12 },
        figure('count'),
        figure(titleOf(report)),
        figure(titleOf(report.as)),
        { ...figure('ratio'), optional: true },
      ],
      rows: [
        ...types.map((each) => cells(each.type, each.count, each.bytes, each.estimatedBytes)),
        cells('total', totalOf(types).count, bytes, estimatedBytes),
      ],
    },
    {
      title: `left out: ${plural(totalOf(leftOut).bytes, 'byte')}`,
      columns: [{ title: 'type' }, figure('count'), figure('bytes'), { title: 'why', least: 12 }],
      rows: leftOut.map((each) => [each.type, grouped(each.count), grouped(each.bytes), each.reason]),
      remarks: ["The other runtime's own code, type descriptors and symbol table are not counted."],
    },
  ];
}

/** `rows` is how many holders or paths to show, if the user said. */
export function sectionsOf(answers: readonly SnapshotAnswer[], all: boolean, rows?: number): Section[] {
  return answers.flatMap((answer) => sectionsOfOne(answer, all, rows));
}

function sectionsOfOne(presentation: SnapshotAnswer, all: boolean, rows?: number): Section[] {
  switch (presentation.kind) {
    case 'census':
      return census(presentation.report, all);
    case 'why':
      return why(presentation.report, all);
    case 'holders':
      return holdersSections(presentation.report, all, rows);
    case 'retained':
      return retainedSections(snapshotTitle(presentation.report), presentation.report, all, rows);
    case 'growth':
      return growthSections(presentation.report, all);
    case 'duplicates':
      return duplicates(presentation.report, all);
    case 'estimate':
      return estimate(presentation.report);
  }
}
