import type { Machine } from '../gc/machine.js';
import { liveRoots } from '../gc/verifier.js';
import type { Root, Snapshot } from './snapshot.js';
import { tracedSnapshot, unlistedAmong } from './tracing.js';

function rootsOf(machine: Machine): Root[] {
  const { model, memory, roots, collector } = machine;
  const named = [...liveRoots(machine)].flatMap(([slot, name]): Root[] => {
    const reference = model.referenceIn(memory, slot);
    if (reference === undefined) return [];
    if (roots.exact.has(slot)) return [{ reference, kind: 'variable', name: `the root ${name}`, slot }];
    if (roots.locals.has(slot)) return [{ reference, kind: 'stack', name: `the C variable ${name}` }];
    return [{ reference, kind: 'symbol', name }];
  });
  const statics = collector.traits.scansStatic ? machine.statics : [];
  return [...named, ...statics.map(({ reference }): Root => ({ reference, kind: 'variable', name: 'static space' }))];
}

/** A simulated process as it is now. It is stale once the machine allocates or collects. */
export function machineSnapshot(machine: Machine): Snapshot {
  const { heap, staticSpace } = machine;
  const start = heap.arena.addressOf(0);
  const end = heap.areas().reduce((last, area) => Math.max(last, area.start + area.bytes), start);
  const ranges = [
    { name: 'heap', start, end },
    { name: 'static', start: staticSpace.start, end: staticSpace.top },
  ];
  const snapshot = tracedSnapshot('machine', machine, ranges, rootsOf(machine), (address) => machine.holds(address));
  return {
    ...snapshot,
    collector: machine.collector,
    upkeep: { mayHoldForeign: (address) => machine.memory.isRuntimeSpace(address) },
    unlistedBytes: unlistedAmong(heap.usedBytes(), snapshot.spaces),
  };
}
