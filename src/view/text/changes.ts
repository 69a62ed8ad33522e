import { type Style, wrap } from '../../document/terminal/style.js';
import type { ChangesReport } from '../../report/baseline.js';
import { titleOf } from '../../report/common.js';

export function changesText(style: Style, source: string, reports: readonly ChangesReport[]): string[] {
  return reports.flatMap((report) => [
    ...wrap(style, `${titleOf(report)}: ${report.changed ? 'changed since' : 'the same as in'} ${source}`, '  ').map(
      (line) => style.paint(report.changed ? 'red' : 'green', line),
    ),
    ...report.changes.flatMap((change) => wrap(style, `  ${change}`, '    ')),
  ]);
}
