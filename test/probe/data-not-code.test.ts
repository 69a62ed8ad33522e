import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { target } from '../../src/index.js';
import { fixedSamples, randomSamples } from '../../src/probe/samples.js';
import { wireText } from '../../src/probe/wire.js';
import { layout, scratchDirectory } from '../helpers/cli.js';
import { describeWith } from '../helpers/installed.js';
import { verdictOf } from './support.js';

const scratch = scratchDirectory();
const here = { cwd: scratch.path };

test.each(['vicare', 'chicken', 'cmucl', 'sbcl'])('a question for %s holds only kinds and integers', (name) => {
  const { model } = target(name);
  const kinds = new Set();
  for (const { value } of [...fixedSamples(model), ...randomSamples(model, 300, 5)]) {
    const [count, ...nodes] = wireText(value, model).trimEnd().split('\n');
    expect(count).toBe(String(nodes.length));
    expect(nodes.filter((node) => !/^[a-z][a-z\d-]*( -?\d+)+$/.test(node))).toEqual([]);
    for (const node of nodes) kinds.add(node.split(' ')[0]);
  }
  // No name from a datum is among them.
  expect(kinds.size).toBeLessThan(50);
  expect([...kinds]).toEqual(expect.arrayContaining(['string', 'interned', 'struct']));
});

const LISP = '(close (open "ran" :direction :output))';
const SCHEME = '(close-output-port (open-output-file "ran"))';

/** The form wherever a datum holds text or forms. Evaluated, it would make a file. */
function carriersOf(form) {
  const inString = form.replaceAll('"', '\\"');
  return [
    form,
    `"\\" #.${inString} \\""`,
    `"\\\\\\") ${inString} ;"`,
    `|\\| #.${form} \\||`,
    `|~/x/ ~a ${form}|`,
    `#S(|) ${form} (| :|#.${form}| ${form})`,
  ];
}

for (const [runtime, form] of [
  ['sbcl', LISP],
  ['cmucl', LISP],
  ['csi', SCHEME],
  ['ikarus', SCHEME],
]) {
  describeWith(runtime)(runtime, () => {
    test('lays code out, and does not run it', () => {
      const data = carriersOf(form);
      expect(verdictOf(runtime, data, here)).toMatchObject({ checked: data.length, differences: [], skipped: [] });
      expect(verdictOf(runtime, ['--alloc', 'closure', '2', '--fill', form], here).differences).toEqual([]);
      expect(readdirSync(scratch.path)).toEqual([]);
    });
  });
}

test('no shell reads --runtime', () => {
  const { status, stderr } = layout(['verify', '1', '--runtime', 'true; touch ran'], here);
  expect([status, stderr]).toEqual([2, expect.stringContaining('cannot find true;')]);
  expect(readdirSync(scratch.path)).toEqual([]);
});
