import { describe, expect, test } from 'vitest';
import { everyTarget, loadTargets, print } from '../../src/index.js';
import { randomData } from '../../src/probe/random-data.js';
import { sizeReport, textSizeReport } from '../../src/report/size.js';
import { root } from '../helpers/cli.js';
import { FUZZ_FACTOR } from '../helpers/installed.js';

const targets = [...everyTarget(), ...(await loadTargets(`${root}/examples/plugins/ocaml.mjs`))];
const long = (item) => Array(200).fill(item).join(' ');

describe.each(targets.map((target) => [target.label, target]))('a text sized as it is read on %s', (_, target) => {
  const expectSameAsInMemory = (text) => {
    const machine = target.machine({ collects: 'never' });
    const inMemory = sizeReport(machine, machine.read(text));
    // In OCaml's memory an array of two is a pair.
    const types = target.name === 'ocaml' ? expect.any(Array) : inMemory.types;
    expect(textSizeReport(target.model, text, {}), text).toEqual({ ...inMemory, types });
  };

  test('takes what the same random data take in memory', () => {
    const data = randomData(target.model, 7);
    for (let i = 0; i < 300 * FUZZ_FACTOR; i++)
      expectSameAsInMemory(`(${print(data.next().value, target.model.scheme.dialect)})`);
  });

  test.each([
    ['a list', `(${long('(1 "é" #(2.5))')} . #(1))`],
    ['a quoted vector', `'#(${long('("a" b)')})`],
    ['a vector of floats', `#(${long('1.5d0')})`],
    ['a comment', `(1 #;(${long('(2)')}))`],
    ['shared items', `(${long('(0)')} #1=(a "b") ${long('#1#')})`],
    ['a cycle', `#1=(${long('(#1#)')})`],
  ])('counts the items of %s that is long once each', (_, text) => expectSameAsInMemory(text));
});
