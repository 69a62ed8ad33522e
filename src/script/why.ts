import type { Machine } from '../gc/machine.js';
import { findLive } from '../graph/liveness.js';
import { NO_NODE } from '../graph/object-index.js';
import { findPath } from '../graph/paths.js';
import { type Address, hex } from '../memory/word.js';
import type { HeapObject } from '../model/object.js';
import { slotName } from '../model/parts.js';
import { machineSnapshot } from '../snapshot/machine.js';

/** A longer path shows this many links from each end. */
const SHOWN_AT_EACH_END = 10;

/** The shortest path from a root that keeps an object alive, a link to a line. */
export function explainWhy(machine: Machine, object: HeapObject): string {
  const subject = `the ${object.shape.type} at ${hex(object.address)}`;
  const path = findPath(findLive(machineSnapshot(machine)), object.reference);
  if (!path?.isAlive) return `nothing keeps ${subject} alive: no root reaches it`;
  const links = (from: number, length: number): string[] =>
    Array.from({ length }, (_, index) => {
      const { object: holder, slot = holder.address } = path.stepAt(from + index);
      return `  → ${slotName(holder, slot)} of the ${holder.shape.type} at ${hex(holder.address)}`;
    });
  const count = path.length - 1;
  const hidden = count - 2 * SHOWN_AT_EACH_END;
  const shown =
    hidden > 1
      ? [...links(0, SHOWN_AT_EACH_END), `  … ${hidden} more`, ...links(count - SHOWN_AT_EACH_END, SHOWN_AT_EACH_END)]
      : links(0, count);
  return [`${subject} is kept alive by ${path.root.name}`, ...shown].join('\n');
}

/** The bytes that would die if a variable let go of its object. Static data never do. */
export function bytesRetained(machine: Machine, slot: Address | undefined): number {
  if (slot === undefined) return 0;
  const liveBytes = (): number => {
    const { graph, holders } = findLive(machineSnapshot(machine));
    const canDie = (node: number): boolean => holders[node] !== NO_NODE && graph.index.spaceOf(node).name !== 'static';
    return holders.reduce((sum, _, node) => (canDie(node) ? sum + graph.index.sizeOf(node) : sum), 0);
  };
  const { memory } = machine;
  const [held, before] = [memory.word(slot), liveBytes()];
  memory.setWord(slot, 0n);
  const after = liveBytes();
  memory.setWord(slot, held);
  return before - after;
}
