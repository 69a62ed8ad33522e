import { ruler } from '../../document/terminal/ruler.js';
import { clip, fullWord, type Style, wrap } from '../../document/terminal/style.js';
import type { RunReport } from '../../report/run.js';
import type { Problem, ScriptLine } from '../../script/outcome.js';
import { plural } from '../../support/english.js';
import { drawObjects } from './objects.js';

const LABEL_WIDTH = 13;

/** The facts of a problem, each with its label. */
export function problemFacts({
  caused,
  collected,
  exposed,
  object,
  slot,
  rule,
}: Problem): [label: string, text: string][] {
  const at = (place: ScriptLine | undefined): string | undefined => place && `line ${place.line}: ${place.text}`;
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
  const place = `${report.script}:${(problem.caused ?? problem.exposed).line}`;
  const fact = (label: string, text: string): string[] =>
    wrap(style, `  ${label.padEnd(LABEL_WIDTH)}${text}`, ' '.repeat(LABEL_WIDTH + 2));
  yield* wrap(style, `  ${place}: ${problem.rule.replaceAll('-', ' ')}: ${problem.message}`, '  ').map((line) =>
    style.paint('red', line),
  );
  for (const [label, text] of problemFacts(problem)) yield* fact(label, text);
  if (problem.word !== undefined) yield* fact('bad word', fullWord(problem.word, report.bits));
  if (problem.fields !== undefined) yield* ruler(style, problem.fields);
  if (problem.remedy !== undefined) yield* fact('remedy', problem.remedy);
  yield '';
}

function verdict(style: Style, report: RunReport): string[] {
  const word = report.passed ? 'ok' : report.error === undefined ? 'FAIL' : 'ERROR';
  const line = `${word} ${report.script} on ${report.scheme}:${report.bits} (${report.collector})`;
  const counted = `${line}: ${plural(report.assertions, 'assertion')}, ${plural(report.collections.length, 'collection')}`;
  const [first, ...more] = wrap(style, counted.length <= style.width ? counted : line, '  ');
  return [style.paint(report.passed ? 'green' : 'red', word) + first.slice(word.length), ...more];
}

export function* runText(style: Style, reports: readonly RunReport[]): Generator<string> {
  for (const report of reports) {
    for (const { text, shown } of report.output)
      yield* shown === undefined
        ? text.split('\n').flatMap((line) => wrap(style, line, '  '))
        : [...drawObjects(style, shown), ''];
    yield* verdict(style, report);
    if (report.problem !== undefined) yield* drawProblem(style, report, report.problem);
  }
  const failed = reports.filter(({ passed }) => !passed).length;
  if (reports.length > 1)
    yield clip(style, `${plural(reports.length, 'run')}: ${reports.length - failed} passed and ${failed} failed`);
}
