/** The lines of its input that a run speaks of. */

import type { RunReport } from '../../report/run.js';
import type { Problem } from '../../script/outcome.js';
import { listed } from '../../support/english.js';
import { runName } from '../../view/html/collections.js';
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

/** A mark that only some of the runs have names them. */
function runMarks(runs: readonly RunReport[]): LineMark[] {
  const marks = runs.flatMap((run) => (run.problem ? hazardMarks(run.problem).map((mark) => ({ mark, run })) : []));
  return marks.map(({ mark }) => {
    const alike = marks.filter((other) => other.mark.line === mark.line && other.mark.text === mark.text);
    const names = listed(alike.map(({ run }) => runName(run, runs)));
    return alike.length === runs.length ? mark : { ...mark, text: `${mark.text}, on ${names}` };
  });
}

export function marksOf(presentation: Presentation | undefined, diagnostics: string): LineMark[] {
  return [
    ...runMarks(presentation?.kind === 'run' ? presentation.reports : []),
    ...Array.from(diagnostics.matchAll(PLACED_MESSAGE), ([, warning, line, text]) => ({
      line: Number(line),
      text,
      isCause: warning === undefined,
    })),
  ];
}
