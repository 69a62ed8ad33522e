/** The lines of its input that a run speaks of. */
import type { Problem } from '../../script/outcome.js';
import type { LineMark } from '../../view/html/playground-data.js';
import type { Presentation } from '../../view/presentation.js';

const PLACED_MESSAGE = /^layout: (warning: )?[^,\n]+, line (\d+)(?:, column \d+)?: (.*)/gm;

function hazardMarks({ rule, caused, collected, exposed }: Problem): LineMark[] {
  const { line } = caused ?? exposed;
  return [
    { line, text: rule.replaceAll('-', ' '), isCause: true },
    ...(collected === undefined ? [] : [{ line: collected.line, text: 'collected here', isCause: false }]),
    ...(exposed.line === line ? [] : [{ line: exposed.line, text: 'exposed here', isCause: false }]),
  ];
}

export function marksOf(presentation: Presentation | undefined, diagnostics: string): LineMark[] {
  const runs = presentation?.kind === 'run' ? presentation.reports : [];
  return [
    ...runs.flatMap(({ problem }) => (problem === undefined ? [] : hazardMarks(problem))),
    ...Array.from(diagnostics.matchAll(PLACED_MESSAGE), ([, warning, line, text]) => ({
      line: Number(line),
      text,
      isCause: warning === undefined,
    })),
  ];
}
