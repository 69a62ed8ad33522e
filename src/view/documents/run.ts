import type { Document, Section } from '../../document/sections.js';
import { GAP, remark, sentence } from '../../document/sections.js';
import { fullWord, type Style, wrap } from '../../document/terminal/style.js';
import { spellingOf } from '../../report/common.js';
import type { RunReport } from '../../report/run.js';
import type { Problem, ScriptLine } from '../../script/outcome.js';
import { plural } from '../../support/english.js';
import { collectorNotes } from './gc.js';
import { layoutDocument } from './objects.js';

const LABEL_WIDTH = 12;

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

function* problemDocument(report: RunReport, problem: NonNullable<RunReport['problem']>): Document {
  const { rule, message, word, fields, remedy } = problem;
  const facts = (...terms: [string, string][]): Section => ({
    kind: 'terms',
    head: ['', ''],
    terms,
    width: LABEL_WIDTH,
  });
  const place = `${report.script}:${(problem.caused ?? problem.exposed).line}`;
  yield remark(`  ${place}: ${rule.replaceAll('-', ' ')}: ${message}`, 'red');
  yield facts(...problemFacts(problem));
  if (word !== undefined) yield facts(['bad word', fullWord(word, report.bits)]);
  if (fields !== undefined) yield { kind: 'bits', fields };
  if (remedy !== undefined) yield facts(['remedy', remedy]);
  yield GAP;
}

function verdict(style: Style, report: RunReport): string[] {
  const word = report.passed ? 'ok' : report.error === undefined ? 'FAIL' : 'ERROR';
  const line = `${word} ${report.script} on ${spellingOf(report)} (${report.collector})`;
  const counted = `${line}: ${plural(report.assertions, 'assertion')}, ${plural(report.collections.length, 'collection')}`;
  const [first, ...more] = wrap(style, counted.length <= style.width ? counted : line, '  ');
  return [style.paint(report.passed ? 'green' : 'red', word) + first.slice(word.length), ...more];
}

export function* runDocument(reports: readonly RunReport[], all: boolean): Document {
  for (const report of reports) {
    for (const { text, shown } of report.output)
      yield* shown === undefined ? text.split('\n').map((line) => remark(line)) : [...layoutDocument(shown, all), GAP];
    yield { kind: 'drawing', draw: (style) => verdict(style, report) };
    for (const note of report.notes ?? []) yield sentence(`  note: ${note}`, 'plain', 2);
    if (report.problem !== undefined) yield* problemDocument(report, report.problem);
  }
  for (const note of collectorNotes(reports.map((report) => ({ ...report, notes: [] })))) yield sentence(note, 'dim');
  const failed = reports.filter(({ passed }) => !passed).length;
  if (reports.length > 1)
    yield sentence(`${plural(reports.length, 'run')}: ${reports.length - failed} passed and ${failed} failed`);
}
