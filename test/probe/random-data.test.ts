import { expect, test } from 'vitest';
import { target } from '../../src/index.js';
import { nodesOf } from '../../src/plugins/conformance/shrink.js';
import { randomSamples } from '../../src/probe/samples.js';

const samples = (scheme, count, seed) => [...randomSamples(target(scheme).model, count, seed)];

test('the seed alone decides the data', () => {
  const labels = (seed) => samples('sbcl', 30, seed).map((sample) => sample.label());
  expect(labels(7)).toEqual(labels(7));
  for (const other of [8, 7 + 2 ** 32]) expect(labels(other)).not.toEqual(labels(7));
});

const COMMON = 'number bigint ratio float complex char string symbol constant numbers list vector struct'.split(' ');

test.each([
  ['vicare', COMMON],
  ['chicken', COMMON],
  ['cmucl', [...COMMON, 'array']],
  ['sbcl', [...COMMON, 'array']],
])('the data for %s are of every kind that it has, and some are shared', (scheme, kinds) => {
  const nodes = samples(scheme, 200, 1).flatMap(({ value }) => [...nodesOf(value)]);
  expect(new Set(nodes.map((node) => node.kind ?? typeof node))).toEqual(new Set(kinds));
  expect(nodes.filter((node) => node.shared && node.items).length).toBeGreaterThan(10);
});
