import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { inspect } from '../../src/api/inspect.js';
import { loadTargets } from '../../src/index.js';
import { nodeHost } from '../../src/node/host.js';
import { isLayoutError } from '../../src/support/errors.js';
import { scratchDirectory } from '../helpers/cli.js';
import { describeWith, FUZZ_FACTOR } from '../helpers/installed.js';
import { runtimes, saveCore } from './core-support.js';

const scratch = scratchDirectory();
const saved = (name, options = '') => readFileSync(saveCore(runtimes[name], join(scratch.path, 'saved'), options, []));

/** Each is asked of a damaged core, and drawn. */
const QUESTIONS = [{}, { duplicates: true }, { as: 'chicken' }, { symbol: '*standard-output*' }, { why: true }];

function draw(answers) {
  if (answers[0].document) return [...answers[0].document(false)];
  return JSON.stringify(answers[0].report.objects.take(50).map(({ words }) => words.take(50)));
}

/** Bytes that are not put in the room that is offered are scanned by the loops as written, not in WebAssembly. */
async function ask(bytes, name, options, { use = draw, usesRoom = true } = {}) {
  const read = (at, length, room) => {
    const part = bytes.slice(at, Math.max(0, at + length));
    if (!usesRoom || room === undefined) return part;
    room.set(part);
    return room.subarray(0, part.length);
  };
  const file = { name, size: bytes.length, modified: 0, read, close() {} };
  return (await inspect(name, { host: { ...nodeHost, open: () => file }, options, loadTargets }, use)).result;
}

const fraction = fc.noBias(fc.nat(2 ** 20 - 1)).map((n) => n / 2 ** 20);
const mutation = fc.record({
  /** The header, a stretch of the file, all of it, or its end. */
  region: fc.constantFrom('header', 'stretch', 'all', 'end'),
  from: fraction,
  cut: fc.option(fraction, { freq: 2, nil: 1 }).map((kept) => (kept < 0.5 ? 2 * kept : 1)),
  count: fc.constantFrom(1, 3, 100, 20_000),
  seed: fc.noBias(fc.integer()),
  question: fc.constantFrom(...QUESTIONS.keys()),
});

/** Cells become zero, all ones, noise, a near miss, or a neighbour, which makes cycles. */
function mutate(bytes, { region, from, cut, count, seed }) {
  const cells = new Int32Array(new Uint8Array(bytes).buffer, 0, bytes.length >> 2);
  const stretch = Math.floor(from * (cells.length - 2 ** 16));
  const [start, length] = {
    header: [1, 96],
    stretch: [stretch, 2 ** 16],
    all: [2 ** 14, cells.length - 2 ** 14],
    end: [cells.length - 2048, 2048],
  }[region];
  const changes = fc.sample(fc.tuple(fraction, fc.nat(5), fc.noBias(fc.integer())), {
    seed,
    numRuns: region === 'header' ? Math.min(count, 2) : count,
  });
  for (const [place, kind, noise] of changes) {
    const at = start + Math.floor(place * length);
    cells[at] = [0, -1, noise, cells[at] ^ (1 << noise), cells[at] - 16, cells[at + 2 * (noise % 8)]][kind];
  }
  return new Uint8Array(cells.buffer, 0, Math.floor(cut * bytes.length));
}

for (const [name, options] of [
  ['sbcl', ''],
  ['sbcl', ':compression 1'],
  ['sbcl32', ''],
  ['cmucl', ':purify nil'],
]) {
  describeWith(name)(`a mutated core of ${name} ${options}`, () => {
    test('gives an answer or a clear error, the same from either form of the loops', {
      timeout: 240_000 * FUZZ_FACTOR,
    }, async () => {
      const original = saved(name, options);
      const last = ([{ report }]) => report.largest.at(-1).reference;
      const word = await ask(new Uint8Array(original), name, { largest: 40 }, { use: last });
      const property = fc.asyncProperty(mutation, async (how) => {
        const mutated = mutate(original, how);
        const outcome = (usesRoom) =>
          ask(mutated, name, QUESTIONS[how.question].why ? { why: word } : QUESTIONS[how.question], { usesRoom }).catch(
            (error) => {
              if (!isLayoutError(error) || error.name === 'UnmappedAddress') throw error;
              return error.message;
            },
          );
        expect(await outcome(true)).toEqual(await outcome(false));
      });
      await fc.assert(property, { seed: 4, numRuns: 3 * FUZZ_FACTOR, endOnFailure: true });
    });
  });
}
