import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { test } from 'vitest';
import { takeCensus } from '../../src/analysis/census.js';
import { findDuplicates } from '../../src/analysis/duplicates.js';
import { estimate } from '../../src/analysis/estimate.js';
import { findReference, findSymbol } from '../../src/analysis/lookup.js';
import { findWhy } from '../../src/analysis/paths.js';
import { target } from '../../src/index.js';
import { censusReport, duplicatesReport, whyReport } from '../../src/report/snapshot.js';
import { objectsReport } from '../../src/report/objects.js';
import { openCore } from '../../src/snapshot/core/open.js';
import { isLayoutError } from '../../src/support/errors.js';
import { sectionsOf } from '../../src/view/snapshot-sections.js';
import { scratchDirectory } from '../support/cli.js';
import { describeWith, FUZZ_FACTOR } from '../support/installed.js';
import { runtimes, saveCore } from './core-support.js';

const scratch = scratchDirectory();
const saved = (name, options = '') => readFileSync(saveCore(runtimes[name], join(scratch.path, 'saved'), options, []));

/** Each is asked of a damaged core, and drawn. */
const QUESTIONS = [
  (core) => sectionsOf({ kind: 'census', report: censusReport(core, takeCensus(core, 10)) }, true),
  (core) => sectionsOf({ kind: 'duplicates', report: duplicatesReport(core, findDuplicates(core.heap)) }, false),
  (core) => estimate(core, target('chicken').machine({ collects: 'never' })),
  (core) => {
    const { model, memory } = core.heap;
    const { objects } = objectsReport(model, memory, findSymbol(core, '*standard-output*').word);
    return JSON.stringify(objects.take(50).map(({ words }) => words.take(50)));
  },
  (core) => {
    const last = takeCensus(core, 40).largest.at(-1)?.reference ?? 0;
    const reference = core.heap.model.asReference(findReference(core, BigInt(last)).word);
    return (
      reference && sectionsOf({ kind: 'why', report: whyReport(core, reference, findWhy(core, reference)) }, false)
    );
  },
];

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
    test('gives an answer or a clear error', { timeout: 120_000 * FUZZ_FACTOR }, async () => {
      const original = saved(name, options);
      const { definition } = target(runtimes[name].scheme);
      const format = await definition.coreFormat();
      const property = fc.property(mutation, (how) => {
        const bytes = mutate(original, how);
        const file = { name, size: bytes.length, read: (at, length) => bytes.slice(at, Math.max(0, at + length)) };
        let core: ReturnType<typeof openCore> | undefined;
        try {
          if (!format.recognises(file)) return;
          core = openCore(file, format, (bits) => target(definition, { bits }).model);
          QUESTIONS[how.question](core);
        } catch (error) {
          if (!isLayoutError(error) || error.name === 'UnmappedAddress') throw error;
        } finally {
          core?.heap.close();
        }
      });
      fc.assert(property, { seed: 4, numRuns: 3 * FUZZ_FACTOR, endOnFailure: true });
    });
  });
}
