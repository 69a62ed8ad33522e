import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { alloc, decode, gc, LayoutError, size } from '../../src/index.js';
import { layout, layoutJson, scratchDirectory } from '../helpers/cli.js';

const scratch = scratchDirectory();
const data = scratch.write('data.scm', '(1 2)');

test.each([
  [['size', data, '--at-most', '100'], /is a file: read it with -f/],
  [['size', '-f', data, '-f', data], /--file can be given only once/],
  [['size', '-f', data, '-o', data], /-o would destroy it/],
  [['run', data, '-o', data], /-o would destroy it/],
  [['size', '1', '-o', `${data}.csv`], /\.json, \.md or \.txt/],
  [['alloc', '3', 'vector'], /layout alloc vector 3/],
  [['gc', 'tree:5'], /--workload tree:5/],
  [['gc', '--collector', 'cheney'], /--scheme cmucl/],
])('%j is refused', (args, message) => {
  const { status, stderr } = layout(args);
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
  expect(readFileSync(data, 'utf8')).toBe('(1 2)');
});

test('several --scheme options add up', () => {
  expect(layoutJson(['size', '1', '-s', 'chicken', '-s', 'sbcl']).map(({ scheme }) => scheme)).toEqual([
    'chicken',
    'sbcl',
  ]);
});

test('a target that cannot hold the data fails a budget', () => {
  expect(layout(['size', '#2A((1))', '-s', 'chicken,sbcl', '--at-most', '1k']).status).toBe(1);
  expect(layout(['size', '#2A((1))', '-s', 'cmucl,sbcl', '--at-most', '1k']).status).toBe(0);
});

test.each(['text', 'json', 'markdown', 'svg', 'dot', 'html'])('immediates can be compared as %s', (format) => {
  for (const datum of ['1', '1.5', '()']) {
    const { status, stderr } = layout(['diff', datum, '--exit-code', '--format', format]);
    expect([status, stderr]).toEqual([1, '']);
  }
});

test.each([
  () => size(Buffer.from('(1 2)')),
  () => size('1', 'chicken'),
  () => size('1', { schem: 'chicken' }),
  () => size('1', { bits: '32' }),
  () => alloc('vector', 3),
  () => decode([2 ** 60]),
  () => gc(),
  () => gc('(1)', { nursery: '64k' }),
])('the library refuses %s', (call) => {
  expect(call).toThrow(LayoutError);
  expect(call).toThrow(/must be|option|low bits/);
});
