import { expect, test } from 'vitest';
import { readOne, target } from '../../src/index.js';
import { checkHeap } from '../../src/questions/check.js';
import { machineSnapshot } from '../../src/snapshot/machine.js';

function machineOf(scheme) {
  const machine = target(scheme).machine({});
  const { model, memory, roots } = machine;
  machine.allocate(readOne('#(1 "two" (3 4.5) #(5 6 7 8 9 10) six)', model.scheme.dialect), 'kept');
  machine.collect();
  const [slot] = [...roots.exact].find(([, name]) => name === 'kept');
  return { machine, vector: model.objectAt(memory, model.referenceIn(memory, slot)) };
}

test.each(['vicare', 'chicken', 'cmucl', 'sbcl'])(
  'a simulated heap of %s is sound until a slot is spoilt',
  (scheme) => {
    const { machine, vector } = machineOf(scheme);
    expect(checkHeap(machineSnapshot(machine)).problems).toEqual([]);
    machine.memory.setWord(vector.slot(0), vector.asWord + 0x100_0000n);
    expect(checkHeap(machineSnapshot(machine)).problems).toMatchObject([
      { kind: 'dangling-reference', address: `0x${vector.slot(0).toString(16)}`, rootName: 'the root kept' },
    ]);
  },
);
