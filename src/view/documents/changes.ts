import type { Document } from '../../document/sections.js';
import { sentence } from '../../document/sections.js';
import type { ChangesReport } from '../../report/baseline.js';
import { titleOf } from '../../report/common.js';
export function changesDocument(source: string, reports: readonly ChangesReport[]): Document {
  return reports.flatMap(({ changed, changes, ...target }) => [
    sentence(
      `${titleOf(target)}: ${changed ? 'changed since' : 'the same as in'} ${source}`,
      changed ? 'red' : 'green',
      2,
    ),
    ...changes.map((change) => sentence(`  ${change}`, 'plain', 4)),
  ]);
}
