import type { Machine } from '../gc/machine.js';
import { findLive } from '../graph/liveness.js';
import { findRetention } from '../graph/retained.js';
import { RETENTION } from '../report/answers.js';
import { plain } from '../report/common.js';
import { LISTED_HOLDERS, retainedOf, type SimulatedRetained } from '../report/retained.js';
import { machineSnapshot } from '../snapshot/machine.js';

/** The keys that `--retained` adds to the document of `gc` or `run`. */
export function holdersIn(machine: Machine): SimulatedRetained {
  const retention = findRetention(findLive(machineSnapshot(machine)), LISTED_HOLDERS);
  return { ...plain(retainedOf(retention)), [RETENTION]: retention } as SimulatedRetained;
}
