/** The lines of its input that a run speaks of. */
import { titleOf } from '../../report/common.js';
import type { RunReport } from '../../report/run.js';
import type { LineMark } from '../../view/html/playground-data.js';
import type { Presentation } from '../../view/presentation.js';

const PLACED_MESSAGE = /^layout: (warning: )?[^,\n]+, line (\d+)(?:, column \d+)?: (.*)/gm;

function hazardMarks(report: RunReport, isOneOfSeveral: boolean): LineMark[] {
  if (report.problem === undefined) return [];
  const { rule, caused, collected, exposed } = report.problem;
  const { line } = caused ?? exposed;
  const name = rule.replaceAll('-', ' ');
  return [
    { line, text: isOneOfSeveral ? `${name} on ${titleOf(report)}` : name, isCause: true },
    ...(collected === undefined ? [] : [{ line: collected.line, text: 'collected here', isCause: false }]),
    ...(exposed.line === line ? [] : [{ line: exposed.line, text: 'exposed here', isCause: false }]),
  ];
}

export function marksOf(presentation: Presentation | undefined, diagnostics: string): LineMark[] {
  const runs = presentation?.kind === 'run' ? presentation.reports : [];
  return [
    ...runs.flatMap((report) => hazardMarks(report, runs.length > 1)),
    ...Array.from(diagnostics.matchAll(PLACED_MESSAGE), ([, warning, line, text]) => ({
      line: Number(line),
      text,
      isCause: warning === undefined,
    })),
  ];
}
