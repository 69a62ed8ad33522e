import { join } from 'node:path';
import { expect, test } from 'vitest';
import { target } from '../../src/index.js';
import { layoutJson, scratchDirectory } from '../support/cli.js';
import { describeWith } from '../support/installed.js';
import { censusLines, runtimeCensus, runtimes, saveCore } from './core-support.js';

const scratch = scratchDirectory();
const SAVES = {
  sbcl: ['', ':compression t', ':executable t :save-runtime-options nil :compression 1'],
  sbcl32: ['', ':executable t :compression 1'],
  cmucl: [''],
};

for (const [name, runtime] of Object.entries(runtimes)) {
  describeWith(runtime.command)(`the census of a core of ${name}`, () => {
    test.each(SAVES[name])("equals the runtime's own when saved with '%s'", (options) => {
      const core = saveCore(runtime, join(scratch.path, `${name}.core`), options);
      const [census] = layoutJson(['inspect', core]);
      expect(census).toMatchObject({ format: 1, scheme: runtime.scheme, bits: runtime.bits });
      expect(census.damage).toBeUndefined();
      expect(census.structs).toContainEqual(expect.objectContaining({ name: 'POINT', count: 1001 }));
      const { model } = target(runtime.scheme, { bits: runtime.bits });
      expect(censusLines(census, model)).toEqual(runtimeCensus(runtime, core));
    });
  });
}
