import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { diff, schemes, size } from '../../src/index.js';
import { layout, layoutJson, root, scratchDirectory } from '../helpers/cli.js';

const scratch = scratchDirectory();
const released = (name) => readFileSync(join(root, 'test/fixtures/released/baselines', `${name}.json`), 'utf8');
const point = (...fields) => ({ type: 'struct', args: ['point', ...fields] });
const changed = (what, against) =>
  diff(what, { against }).flatMap(({ scheme, bits, changed }) => (changed ? `${scheme}:${bits}` : []));

describe('a baseline that version 0.1.0 saved', () => {
  test.each([
    ['struct', point('x=1', 'y=2'), point('x=1', 'y=3'), 5],
    ['record', { type: 'record', args: ['point', 'x=1', 'y="a"'] }, { type: 'record', args: ['point', 'x=1'] }, 1],
    ['datum', '(1.5 "two" #(x 2/3) #S(p :a 1))', '(1.5 "two" #(x 2/5) #S(p :a 1))', 3],
    ['refusal', { type: 'tagged-pointer', args: [16, 'a'] }, { type: 'pair' }, 2],
  ])('still compares: %s', (name, same, other, targets) => {
    expect(changed(same, released(name))).toEqual([]);
    expect(changed(other, released(name))).toHaveLength(targets);
  });

  test.each([
    ['renamed', point('lat=1', 'lon=2')],
    ['reordered', point('y=1', 'x=2')],
  ])('shows %s fields wherever the runtime keeps names', (_, subject) => {
    expect(changed(subject, released('struct'))).toEqual(['vicare:64', 'cmucl:32', 'sbcl:64', 'sbcl:32']);
  });
});

test('--bits chooses the target that a baseline is held against', () => {
  const [one, both] = ['sbcl', 'sbcl,sbcl:32'].map((scheme, i) =>
    scratch.write(`${i}.json`, layout(['diff', 'pair', '-s', scheme, '--json']).stdout),
  );
  const other = layout(['diff', 'pair', '--against', one, '--bits', '32']);
  expect([other.status, other.stdout]).toEqual([1, expect.stringContaining('a word was 64 bits and is 32')]);
  expect(layoutJson(['diff', 'pair', '--against', both, '--bits', '32'])).toMatchObject([{ bits: 32, changed: false }]);
});

test.each([
  ['alloc pair --json --width 50', '--width'],
  ['alloc pair --format svg --ascii', '--ascii'],
  ['alloc pair --json --color always', '--color'],
  ['alloc pair -s sbcl:64 --bits 32', '--bits'],
  ['alloc vector 1 --fill 1 --fill 2', '--fill'],
  ['size pair -s cmucl --collector cheney', '--collector'],
  ['schemes --bits 32', '--bits'],
  ['schemes sbcl -s cmucl', '--scheme'],
  ['gc --heap 8m --max-heap 16m', '--heap'],
  ['gc -s chicken --heap 8m --max-heap 16m --json --no-color', undefined],
])('an option with no effect gets a warning: %s', (line, option) => {
  const { status, stderr } = layout(line.split(' '));
  expect([status, /^layout: warning: (\S+)/.exec(stderr)?.[1]]).toEqual([0, option]);
});

test("the library's diff and schemes give what the commands print", () => {
  expect(diff(point('x=1'))).toEqual(layoutJson(['diff', 'struct', 'point', 'x=1']));
  expect([schemes()]).toEqual(layoutJson(['schemes']));
  expect([schemes('chicken', { bits: 32 })]).toEqual(layoutJson(['schemes', 'chicken:32']));
});

test('a count past 2^53 is never rounded up over the limit of the runtime', () => {
  const vector = (count) => () => size({ type: 'vector', args: [count] });
  expect(vector(2n ** 60n - 1n)).toThrow(/^a vector of more than 9,007,199,254,740,991 slots takes .*--limit object/);
  expect(vector(2n ** 60n)).toThrow(/runtime's own limit/);
});

test('size measures what no simulated heap could hold', () => {
  const options = { scheme: 'sbcl', limits: { object: 2 ** 40 } };
  expect(size({ type: 'vector', args: [1e9] }, options).bytes).toBe(8e9 + 16);
});
