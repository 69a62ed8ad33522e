import { rmSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { layoutJson, scratchDirectory } from '../helpers/cli.js';
import { describeWith } from '../helpers/installed.js';
import { dataIn, followed, gcore } from './process-support.js';
import { PLAIN_DATA, POINT, RUNTIMES, SYMBOLS, ZEROS } from './stopped-runtimes.js';

const scratch = scratchDirectory();
const LISP = { symbols: '(ALPHA BETA :TEST CAR)', point: '#S(POINT :X 3 :Y NORTH)' };
const NAMED = {
  sbcl: LISP,
  cmucl: LISP,
  vicare: { symbols: '(alpha beta car)', point: '#S(point :x 3 :y north)' },
  // Its records keep no field names.
  chicken: { symbols: '(alpha beta car)', point: '#S(point :0 3 :1 north)' },
};

for (const runtime of RUNTIMES) {
  const { scheme, bits, command } = runtime;
  describeWith('gdb', command)(`${scheme}:${bits}`, () => {
    let [dumped, data] = [];
    beforeAll(async () => {
      dumped = gcore(runtime, scratch.path);
      data = await dataIn(dumped, scheme);
    });
    afterAll(() => rmSync(dumped.core));

    test('plain data', async () => {
      for (const [index, datum] of PLAIN_DATA.entries())
        expect(await followed(dumped.core, data[index], scheme)).toBe(datum);
      expect(await followed(dumped.core, data[ZEROS], scheme)).toBe(`#(${Array(200).fill(0).join(' ')})`);
    });

    test('symbols, and a struct with its names', async () => {
      expect(await followed(dumped.core, data[SYMBOLS], scheme)).toBe(NAMED[scheme].symbols);
      const [datum, count] = await followed(dumped.core, data[POINT], scheme, (r) => [r.datum, r.objects.length]);
      expect(datum).toBe(NAMED[scheme].point);
      expect(count, 'it does not lead on into the whole system').toBeLessThan(200);
    });

    test('the report is that of show, at other addresses', () => {
      const outline = ([{ scheme, bits, datum, objects }]) => ({
        heading: { scheme, bits, datum },
        objects: objects.map(({ type, size, words }) => [type, size, words.map(({ name }) => name)]),
      });
      expect(outline(layoutJson(['inspect', dumped.core, data[4], '--scheme', scheme]))).toEqual(
        outline(layoutJson(['show', PLAIN_DATA[4], '--scheme', `${scheme}:${bits}`])),
      );
    });
  });
}
