import type { Problem, ScriptLine } from '../../script/outcome.js';
import { titleOf } from '../report/common.js';
import type { RunReport } from '../report/run.js';
import { drawObjects } from './objects.js';
import { ruler } from './ruler.js';
import { clip, fullWord, plural, type Style, wrap } from './style.js';

const LABEL_WIDTH = 13;

/** The facts of a problem, each with its label. */
export function problemFacts(
  script: string,
  { caused, collected, exposed, object, slot, rule }: Problem,
): [label: string, text: string][] {
  const at = (place: ScriptLine | undefined): string | undefined => place && `${script}:${place.line}  ${place.text}`;
  const facts = {
    'caused at': at(caused),
    'collected at': at(collected),
    [rule === 'assertion-failed' || rule === 'heap-exhausted' ? 'at' : 'exposed at']: at(exposed),
    object:
      object && `${object.variable === undefined ? '' : `${object.variable}, `}the ${object.type} at ${object.address}`,
    slot: slot && `${slot.name}, at ${slot.address}`,
  };
  return Object.entries(facts).flatMap(([label, text]) => (text === undefined ? [] : [[label, text]]));
}

function* drawProblem(style: Style, report: RunReport, problem: NonNullable<RunReport['problem']>): Generator<string> {
  const fact = (label: string, text: string): string[] =>
    wrap(style, `  ${label.padEnd(LABEL_WIDTH)}${text}`, ' '.repeat(LABEL_WIDTH + 2));
  yield* wrap(style, `  ${problem.rule.replaceAll('-', ' ')}: ${problem.message}`, '  ').map((line) =>
    style.paint('red', line),
  );
  for (const [label, text] of problemFacts(report.script, problem)) yield* fact(label, text);
  if (problem.word !== undefined) yield* fact('bad word', fullWord(problem.word, report.bits));
  if (problem.fields !== undefined) yield* ruler(style, problem.fields);
  if (problem.remedy !== undefined) yield* fact('remedy', problem.remedy);
  yield '';
}

export function* runText(style: Style, reports: readonly RunReport[]): Generator<string> {
  for (const report of reports) {
    for (const { text, shown } of report.output)
      yield* shown === undefined
        ? text.split('\n').flatMap((line) => wrap(style, line, '  '))
        : [...drawObjects(style, shown), ''];
    const counts = `${plural(report.assertions, 'assertion')}, ${plural(report.collections.length, 'collection')}`;
    const [first, ...more] = wrap(
      style,
      `${report.passed ? 'ok' : 'FAIL'} ${report.script} on ${titleOf(report)} (${report.collector}): ${counts}`,
      '  ',
    );
    yield* [first.replace(/^\S+/, (word) => style.paint(report.passed ? 'green' : 'red', word)), ...more];
    if (report.problem !== undefined) yield* drawProblem(style, report, report.problem);
  }
  const failed = reports.filter(({ passed }) => !passed).length;
  if (reports.length > 1)
    yield clip(style, `${plural(reports.length, 'run')}: ${reports.length - failed} ok, ${failed} with a finding`);
}
