/** Asks a simulated heap. */

import type { Machine } from '../gc/machine.js';
import type { Plain } from '../report/common.js';
import { headingOf, plain } from '../report/common.js';
import type { SnapshotHeading } from '../report/snapshot.js';
import { machineSnapshot } from '../snapshot/machine.js';
import type { Question } from './question.js';
import { ANSWER, ask } from './question.js';

/** The keys that an answer adds to the report of `gc` or `run`, which has a heading of its own. */
export function askMachine<Report extends SnapshotHeading>(
  machine: Machine,
  asking: Question<Report, boolean>,
  title?: string,
): Omit<Plain<Report>, keyof SnapshotHeading> {
  const [answer] = ask(asking, { snapshot: machineSnapshot(machine), title }, true);
  const heading = [...Object.keys(headingOf(machine.model)), 'source', 'version', 'damage'];
  const keys = Object.entries(plain(answer.report)).filter(([key]) => !heading.includes(key));
  return Object.fromEntries([...keys, [ANSWER, answer]]);
}
