import type { RunReport } from '../report/run.js';
import { escapeXml } from './escape.js';
import type { Presentation } from './presentation.js';
import { problemFacts } from './text/run.js';

function attributes(values: Readonly<Record<string, string | number>>): string {
  return Object.entries(values)
    .map(([name, value]) => ` ${name}="${escapeXml(String(value))}"`)
    .join('');
}

function counts(reports: readonly RunReport[]): Record<string, number> {
  return {
    tests: reports.length,
    failures: reports.filter(({ problem }) => problem).length,
    errors: reports.filter(({ error }) => error).length,
  };
}

function lines(texts: readonly string[]): string {
  return texts
    .flatMap((text) => text.split('\n'))
    .map(escapeXml)
    .join('\n');
}

function* testCase({
  script,
  scheme,
  bits,
  collector,
  warnings = [],
  problem,
  error,
  output,
}: RunReport): Generator<string> {
  yield `    <testcase${attributes({ classname: script, name: `${script} on ${scheme}:${bits} (${collector})` })}>\n`;
  if (error !== undefined) yield `      <error${attributes({ message: error })}/>\n`;
  if (problem !== undefined) {
    const facts = [...problemFacts(problem), ['bad word', problem.word], ['remedy', problem.remedy]].filter(
      ([, text]) => text,
    );
    const details = lines([problem.message, ...facts.map(([label, text]) => `${label}: ${text}`)]);
    yield `      <failure${attributes({ type: problem.rule, message: `${problem.rule}: ${problem.message}` })}>${details}</failure>\n`;
  }
  if (output.length > 0) yield `      <system-out>${lines(output.map(({ text }) => text))}</system-out>\n`;
  if (warnings.length > 0) yield `      <system-err>${lines(warnings)}</system-err>\n`;
  yield '    </testcase>\n';
}

/** One suite for each script, with one case for each target. */
export function* render(presentation: Presentation): Generator<string> {
  const reports = presentation.kind === 'run' ? presentation.reports : [];
  yield `<?xml version="1.0" encoding="UTF-8"?>\n<testsuites${attributes({ name: 'layout', ...counts(reports) })}>\n`;
  for (const name of new Set(reports.map(({ script }) => script))) {
    const own = reports.filter(({ script }) => script === name);
    yield `  <testsuite${attributes({ name, ...counts(own) })}>\n`;
    for (const report of own) yield* testCase(report);
    yield '  </testsuite>\n';
  }
  yield '</testsuites>\n';
}
