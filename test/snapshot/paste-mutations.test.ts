import fc from 'fast-check';
import { expect, test } from 'vitest';
import { plainStyle } from '../../src/document/terminal/style.js';
import { textLines } from '../../src/document/text.js';
import { isLayoutError } from '../../src/support/errors.js';
import { pasteDocument } from '../../src/view/documents/paste.js';
import { readingsDocument } from '../../src/view/documents/readings.js';
import { FUZZ_FACTOR } from '../helpers/installed.js';
import { decoded, SAMPLES } from './paste-support.js';

const TEXTS = [
  ...SAMPLES.map(({ text }) => text),
  '0x4 0x15 0x610a 0x16 0xe',
  '$1 = {0x89, 0x50, 0x14, 0x0 <repeats 39 times>}',
  '0xa5b16b0 <heap+16>:\t0x00000004\t0x0a5b16bb\t0x00000008\t0x0a5b16b3\n0xa5b16c0:\t0x0000008a\t0x00000008\t0x0a5b16c7',
  '000000 0000000000000089 0000000000000050\n000010 0000000000000000 0000000000000000\n*\n000150',
];
const SCRAPS = [
  '\n',
  '\n*\n',
  ' ',
  '\t',
  ':',
  '0x',
  '0',
  'f',
  'ffffffff',
  '7fffffffffffffff',
  '<a>',
  '|',
  '\x1b[1m',
  'é',
];
/** Headers, tags and lengths of every scheme, and references into the samples. */
const telling = fc.oneof(
  fc.bigInt(0n, 0x3ffn),
  fc.bigInt(0n, 2n ** 64n - 1n),
  fc.tuple(fc.bigInt(0n, 255n), fc.bigInt(0n, 9n)).map(([type, size]) => (type << 56n) | size),
  fc
    .tuple(fc.constantFrom(0x7f3220ef4820n, 0x10013a9120n, 0x7f5fc1621000n, 0xa5b16b0n), fc.bigInt(0n, 63n))
    .map(([start, offset]) => start + offset),
);

const place = fc.nat(400);
const splice = (at, length, scrap) => (text) => {
  const start = at % (text.length + 1);
  return text.slice(0, start) + scrap + text.slice(start + length);
};
const replaceNumber = (which, word) => (text) => {
  const numbers = [...text.matchAll(/(?<=\s(?:0x)?)[\da-f]{4,}\b(?!:)/gi)];
  const { index = 0, 0: old = '' } = numbers[which % numbers.length] ?? {};
  return splice(index, old.length, word.toString(16).padStart(16, '0').slice(-old.length))(text);
};
const mutation = fc.oneof(
  fc.tuple(place, fc.nat(20), fc.constantFrom('', ...SCRAPS)).map((args) => splice(...args)),
  fc.tuple(place, fc.constantFrom(...TEXTS)).map(([at, other]) => splice(at, 0, other)),
  place.map((at) => splice(at, Number.POSITIVE_INFINITY, '')),
  { weight: 6, arbitrary: fc.tuple(place, telling).map((args) => replaceNumber(...args)) },
);
const mutated = fc
  .tuple(fc.constantFrom(...TEXTS), fc.array(mutation, { minLength: 1, maxLength: 6 }))
  .map(([text, changes]) => changes.reduce((changed, change) => change(changed), text));
const options = fc.record({
  scheme: fc.constantFrom(undefined, 'vicare', 'vicare@0.4', 'chicken', 'chicken@manual', 'sbcl', 'sbcl:32', 'cmucl'),
  at: fc.option(
    telling.map((word) => `0x${word.toString(16)}`),
    { nil: undefined, freq: 2 },
  ),
});

test('a mutated dump gives an answer or a clear error', { timeout: 60_000 * FUZZ_FACTOR }, async () => {
  let answers = 0;
  const numRuns = 600 * FUZZ_FACTOR;
  const property = fc.asyncProperty(mutated, options, async (text, given) => {
    try {
      const reports = await decoded(text, given);
      const lines = [
        ...textLines(plainStyle, ('words' in reports[0] ? readingsDocument : pasteDocument)(reports, false)),
      ];
      expect(lines.filter((line) => line.length > 160 || /\p{Cc}/u.test(line))).toEqual([]);
      answers++;
    } catch (error) {
      // A read of unmapped memory is a LayoutError too, and says nothing of use.
      if (!isLayoutError(error) || !/the dump|does not fit the/.test(error.message)) throw error;
    }
  });
  await fc.assert(property, { seed: 4, numRuns });
  expect(answers).toBeGreaterThan(numRuns / 3);
});
