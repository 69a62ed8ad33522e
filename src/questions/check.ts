/** `--check`: is this heap sound? */

import { findFaults } from '../check/causes.js';
import { Survey } from '../check/survey.js';
import { Trace } from '../check/trace.js';
import type { Document } from '../document/sections.js';
import { chapters, folded, GAP, heading, sentence } from '../document/sections.js';
import { hex } from '../memory/word.js';
import type { Problem } from '../report/problems.js';
import { problemOf } from '../report/problems.js';
import type { Mention, SnapshotHeading } from '../report/snapshot.js';
import { mention, snapshotHeading } from '../report/snapshot.js';
import type { Snapshot } from '../snapshot/snapshot.js';
import { plural } from '../support/english.js';
import type { Showing } from './question.js';
import { question } from './question.js';
import { pathTable } from './shared/tables.js';

export interface CheckReport extends SnapshotHeading {
  /** The objects that were judged: all of them, or if any word was amiss, the live ones. */
  readonly checked: { readonly count: number };
  readonly problems: readonly Problem[];
  /** How many more there are. */
  readonly moreProblems?: number;
  /** For a dump that was taken inside the collector. */
  readonly collecting?: { readonly scanning?: Mention };
  /** What could not be checked. */
  readonly unchecked: readonly string[];
  /** The references that could not be followed. Each of the first few has the address of the word that holds it. */
  readonly unfollowed?: { readonly count: number; readonly first: readonly { address: string; reference: string }[] };
}

const MOST_PROBLEMS = 100;
const SHOWN_PROBLEMS = 5;

export function checkHeap(snapshot: Snapshot): CheckReport {
  const survey = new Survey(snapshot);
  const trace = survey.isClean ? undefined : new Trace(survey);
  const faults = trace === undefined ? [] : findFaults(survey, trace);
  const { upkeep, wasScanning } = snapshot;
  const unchecked = [...(upkeep?.unchecked ?? [])];
  const { count, first } = survey.unjudged;
  if (count > 0)
    unchecked.push(
      `${plural(count, 'reference')} to memory outside the heap, or missing from the file, could not be followed.`,
    );
  if (trace !== undefined) unchecked.push('Objects that no root leads to were not judged.');
  return {
    ...snapshotHeading(snapshot),
    checked: { count: trace?.count ?? survey.count },
    problems: faults.slice(0, MOST_PROBLEMS).map((fault) => problemOf(snapshot, trace as Trace, fault)),
    moreProblems: faults.length > MOST_PROBLEMS ? faults.length - MOST_PROBLEMS : undefined,
    collecting: upkeep?.collection && { scanning: wasScanning && mention(snapshot, wasScanning) },
    unchecked,
    unfollowed:
      count === 0
        ? undefined
        : {
            count,
            first: first.map(({ slot, target }) => ({
              address: hex(slot),
              reference: hex(snapshot.model.wordOf(target)),
            })),
          },
  };
}

function factsOf(problem: Problem): [string, string][] {
  return [problem, ...(problem.alternatives ?? [])].flatMap(
    ({ address, word, mistake, remedy }, index): [string, string][] => [
      [index > 0 ? 'or else' : problem.alternatives ? 'likeliest' : 'bad word', `${word} at ${address}`],
      ['mistake', mistake],
      ['remedy', remedy],
    ],
  );
}

function* document(report: CheckReport, { title, all }: Showing): Document {
  const { checked, problems, moreProblems = 0, collecting, unchecked } = report;
  const found = problems.length === 0 ? 'no damage' : plural(problems.length + moreProblems, 'problem');
  yield { kind: 'title', text: `${title}: ${found} in ${plural(checked.count, 'object')}` };
  if (collecting !== undefined) {
    const { scanning } = collecting;
    const place = scanning && ` Its scan had come to the ${scanning.summary} at ${scanning.reference}.`;
    yield sentence(`It was dumped inside the collector.${place ?? ''}`);
  }
  for (const problem of folded(problems, SHOWN_PROBLEMS, all)) {
    yield GAP;
    if (typeof problem === 'string') {
      yield sentence(problem);
      continue;
    }
    yield heading(`${problem.kind}: ${problem.text}`);
    yield { kind: 'terms', head: ['fact', 'value'], terms: factsOf(problem), width: 10 };
    if (problem.path.length === 0) continue;
    yield GAP;
    yield sentence(problem.rootName === undefined ? 'The path to it:' : `The path to it, from ${problem.rootName}:`);
    yield* chapters([pathTable(problem.path, all)]);
    if (!problem.pathBefore?.length) continue;
    yield GAP;
    yield sentence('The path to the block that was written past its end:');
    yield* chapters([pathTable(problem.pathBefore, all)]);
  }
  if (unchecked.length > 0) yield GAP;
  for (const text of unchecked) yield sentence(text);
}

export const check = question({
  option: { name: 'check', kind: 'switch', help: 'look for damage in the heap, and exit 1 if there is any' },
  explainsDamage: true,
  answer: ({ snapshot }) => checkHeap(snapshot),
  document,
  failures: ({ problems }) =>
    problems.map((problem) => ({
      kind: problem.kind,
      text: problem.text,
      details: factsOf(problem).map(([label, text]) => `${label}: ${text}`),
    })),
});
