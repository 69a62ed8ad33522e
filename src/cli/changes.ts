/** The end of a command that was held against saved JSON. */

import type { ChangesReport } from '../report/baseline.js';
import { changesDocument } from '../view/documents/changes.js';
import { present, reportFinding } from './emit.js';
import type { CommonOptions } from './options.js';

export async function presentChanges(
  options: CommonOptions,
  source: string,
  reports: readonly ChangesReport[],
): Promise<void> {
  const document = () => changesDocument(source, reports);
  await present({ ...options, formats: ['text', 'json', 'markdown'] }, { kind: 'document', reports, document });
  if (reports.some(({ changed }) => changed)) reportFinding();
}
