import { table } from '../../document/terminal/grid.js';
import { clip, type Style, wrap } from '../../document/terminal/style.js';
import type { DiffReport } from '../../report/diff.js';
import { plural } from '../../support/english.js';

export function diffVerdict({ groups, verdict }: DiffReport): string {
  if (verdict !== undefined) return verdict;
  const targets = groups.flatMap((group) => group.targets).length;
  return groups.length === 1
    ? targets === 1
      ? 'one target'
      : `the same on all ${targets} targets`
    : `${plural(groups.length, 'layout')} among ${targets} targets; ≠ marks what differs`;
}

export function diffText(style: Style, report: DiffReport): string[] {
  const { subject, groups, rows } = report;
  return [
    ...wrap(style, `${clip(style, subject)}: ${diffVerdict(report)}`, '  ').map((line) => style.paint('bold', line)),
    ...table(style, [
      { cells: ['', ...groups.map((group) => group.targets.join('\n'))] },
      ...rows.map(({ name, cells, differs }) => ({
        cells: [`${differs ? '≠' : ' '} ${name}`, ...cells],
        colour: differs ? ('yellow' as const) : undefined,
      })),
    ]),
  ];
}
