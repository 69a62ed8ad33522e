import type { Document, GridSection, Row, Section } from '../../document/sections.js';
import { GAP, heading, quoted, remark, sentence } from '../../document/sections.js';
import { isRefusal, spellingOf } from '../../report/common.js';
import type { DiffReport } from '../../report/diff.js';
import { oddOnesOut } from '../../report/diff.js';
import type { OverviewReport } from '../../report/overview.js';
import { plural } from '../../support/english.js';
import { smallest } from './smallest.js';

export function diffVerdict({ groups, verdict }: DiffReport): string {
  if (verdict !== undefined) return verdict;
  const targets = groups.flatMap((group) => group.targets).length;
  return groups.length === 1
    ? targets === 1
      ? 'one target'
      : `the same on all ${targets} targets`
    : `${plural(groups.length, 'layout')} among ${targets} targets; ≠ marks what differs`;
}

export function diffGrid({ groups, rows }: DiffReport): GridSection {
  return {
    kind: 'grid',
    rows: [
      { cells: ['', ...groups.map((group) => group.targets.join('\n'))] },
      ...rows.map(({ name, cells, marks }) => ({ cells: [name, ...cells], marks: [false, ...marks] })),
    ],
    proseColumns: groups.flatMap(({ report }, i) => (isRefusal(report) ? i + 1 : [])),
  };
}

/** Two designs have a verdict of their own. */
export function diffSmallest({ groups, verdict }: DiffReport): Section[] {
  if (verdict !== undefined) return [];
  const held = groups.flatMap(({ targets, report }) =>
    isRefusal(report)
      ? []
      : targets.map((target) => ({ target, own: report.objects.take(1).at(0)?.size ?? 0, all: report.totalBytes })),
  );
  const byOwn = smallest(
    'The object',
    held.map(({ target, own }) => [target, own]),
  );
  const byAll = smallest(
    'With all that it reaches, it',
    held.map(({ target, all }) => [target, all]),
  );
  return held.every(({ own, all }) => own === all) ? byOwn : [...byOwn, ...byAll];
}

export function diffDocument(report: DiffReport): Document {
  return [
    remark([quoted(report.subject), `: ${diffVerdict(report)}`], 'bold'),
    diffGrid(report),
    ...diffSmallest(report),
  ];
}

/** A bound such as 1152921504606846975 is easier to compare as 2^60-1. */
function asPower(bound: string): string {
  const [, sign, digits] = /^(-?)(\d+)$/.exec(bound) ?? [];
  const bits = (BigInt(digits) + (sign ? 0n : 1n)).toString(2);
  return /^10{8,}$/.test(bits) ? `${sign}2^${bits.length - 1}${sign ? '' : '-1'}` : bound;
}

export function* overviewDocument(reports: readonly OverviewReport[]): Document {
  const row = (name: string, cellOf: (report: OverviewReport) => string): Row => {
    const cells = reports.map(cellOf);
    return { cells: [name, ...cells], marks: [false, ...oddOnesOut(cells)] };
  };
  const rows = [
    row('word size', ({ bits }) => `${bits} bits`),
    ...reports[0].sizes.map(({ name }, i) =>
      row(name, ({ sizes }) => (sizes[i].bytes === undefined ? 'none' : plural(sizes[i].bytes, 'byte'))),
    ),
    row('fixnums', ({ fixnums }) => (fixnums ? `${asPower(fixnums.least)} to\n${asPower(fixnums.greatest)}` : 'none')),
  ];
  const legend = rows.some(({ marks }) => marks?.includes(true)) ? '; ≠ marks what differs' : '';
  yield remark(`The common types on ${plural(reports.length, 'target')}${legend}`, 'bold');
  yield { kind: 'grid', rows: [{ cells: ['', ...reports.map(spellingOf)] }, ...rows] };
  yield sentence('A size includes what the object alone holds, such as a name, and leaves out its type or its code.');
  yield sentence('What is held in the word itself takes 0 bytes.');
  yield* [GAP, heading('reference tags')];
  const terms = reports.map((report): [string, string] => [
    spellingOf(report),
    report.tags.map(({ digits, name }) => `${digits} ${name}`).join(', ') || 'none',
  ]);
  yield { kind: 'terms', head: ['target', 'tags'], terms, width: Math.max(...terms.map(([name]) => name.length)) + 1 };
}
