import { escapeXml } from '../document/escape.js';
import type { Failure } from '../questions/question.js';
import { spellingOf } from '../report/common.js';
import type { RunReport } from '../report/run.js';
import { problemFacts } from './documents/run.js';
import type { Presentation } from './presentation.js';

function attributes(values: Readonly<Record<string, string | number>>): string {
  return Object.entries(values)
    .map(([name, value]) => ` ${name}="${escapeXml(String(value))}"`)
    .join('');
}

interface TestCase {
  readonly suite: string;
  readonly name: string;
  readonly failure?: Failure;
  readonly error?: string;
  readonly output?: readonly string[];
  readonly warnings?: readonly string[];
}

function counts(cases: readonly TestCase[]): Record<string, number> {
  return {
    tests: cases.length,
    failures: cases.filter(({ failure }) => failure).length,
    errors: cases.filter(({ error }) => error).length,
  };
}

function lines(texts: readonly string[]): string {
  return texts
    .flatMap((text) => text.split('\n'))
    .map(escapeXml)
    .join('\n');
}

function runCase(report: RunReport): TestCase {
  const { script, collector, warnings, problem, error, output } = report;
  const name = `${script} on ${spellingOf(report)} (${collector})`;
  const facts = problem ? [...problemFacts(problem), ['bad word', problem.word], ['remedy', problem.remedy]] : [];
  const details = facts.flatMap(([label, text]) => (text ? `${label}: ${text}` : []));
  const failure = problem && { kind: problem.rule, text: problem.message, details };
  return { suite: script, name, failure, error, output: output.map(({ text }) => text), warnings };
}

function casesOf(presentation: Presentation): TestCase[] {
  if (presentation.kind === 'run') return presentation.reports.map(runCase);
  if (presentation.kind !== 'answers') return [];
  return presentation.answers.flatMap(({ title, failures, warnings }) =>
    (failures.length === 0 ? [undefined] : failures).map((failure, i) => ({
      suite: presentation.source,
      name: i === 0 ? title : `${title} (${i + 1})`,
      failure,
      warnings,
    })),
  );
}

function* testCase({ suite, name, failure, error, output = [], warnings = [] }: TestCase): Generator<string> {
  yield `    <testcase${attributes({ classname: suite, name })}>\n`;
  if (error !== undefined) yield `      <error${attributes({ message: error })}/>\n`;
  if (failure !== undefined) {
    const { kind, text, details = [] } = failure;
    yield `      <failure${attributes({ type: kind, message: `${kind}: ${text}` })}>${lines([text, ...details])}</failure>\n`;
  }
  if (output.length > 0) yield `      <system-out>${lines(output)}</system-out>\n`;
  if (warnings.length > 0) yield `      <system-err>${lines(warnings)}</system-err>\n`;
  yield '    </testcase>\n';
}

/** One suite for each script or heap, with one case for each target or failure. */
export function* render(presentation: Presentation): Generator<string> {
  const cases = casesOf(presentation);
  yield `<?xml version="1.0" encoding="UTF-8"?>\n<testsuites${attributes({ name: 'layout', ...counts(cases) })}>\n`;
  for (const name of new Set(cases.map(({ suite }) => suite))) {
    const own = cases.filter(({ suite }) => suite === name);
    yield `  <testsuite${attributes({ name, ...counts(own) })}>\n`;
    for (const each of own) yield* testCase(each);
    yield '  </testsuite>\n';
  }
  yield '</testsuites>\n';
}
