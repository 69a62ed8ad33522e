import { describe, expect, test } from 'vitest';
import { readOne } from '../../src/index.js';
import { holders } from '../../src/questions/holders.js';
import { packages } from '../../src/questions/packages.js';
import { ask } from '../../src/questions/question.js';
import { waste } from '../../src/questions/waste.js';
import { without } from '../../src/questions/without.js';
import { plain } from '../../src/report/common.js';
import { machineSnapshot } from '../../src/snapshot/machine.js';
import { everyCollector } from '../helpers/collectors.js';

describe.each(everyCollector)('$label', ({ target }) => {
  const machine = target.machine({ collects: 'never' });
  const { model, memory } = machine;
  const define = (name, text) => machine.allocate(readOne(text, model.scheme.dialect), name);
  const first = define('first', '("same text" "same text" "same text")');
  const second = define('second', '#(0)');
  const objectIn = (slot) => model.objectAt(memory, model.referenceIn(memory, slot));
  memory.setWord(objectIn(second).slot(0), memory.word(first));
  const [list, vector, string] = [objectIn(first), objectIn(second), objectIn(first).follow('car')];
  const answer = (question, value) => plain(ask(question, { snapshot: machineSnapshot(machine) }, value)[0].report);

  test('what two variables hold is freed only without both', () => {
    expect(answer(holders, 'pair').holders[0].owners).toEqual(['first', 'second']);
    expect(answer(without, ['first'])).toMatchObject({ freed: { bytes: 0 }, kept: { owners: ['second'] } });
    expect(answer(without, ['first', 'second']).freed.bytes).toBe(3 * (list.size + string.size) + vector.size);
    expect(() => answer(without, ['frist'])).toThrow('Did you mean first?');
  });

  test('copies are waste, and all is in no package', () => {
    const copies = answer(waste, true).waste.filter(({ kind }) => kind === 'duplicate-strings');
    expect(copies).toMatchObject([{ holder: 'first', count: 2, bytes: 2 * string.size }]);
    expect(answer(packages, 'package').groups).toMatchObject([{ name: 'no package', count: 7 }]);
  });
});
