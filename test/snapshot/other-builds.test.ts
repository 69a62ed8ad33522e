/** Other releases and processors of SBCL, as far as `.ci/sbcl-builds.sh` could unpack them. */
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { layoutJson, scratchDirectory } from '../support/cli.js';
import { optionalPrograms } from '../support/installed.js';
import { censusLines, runtimeCensus, saveCore, sbcl, withSnapshot } from './core-support.js';

const scratch = scratchDirectory();

for (const command of ['sbcl', ...optionalPrograms('sbcl-')]) {
  describe(command, () => {
    const runtime = sbcl(command);
    const core = () => join(scratch.path, 'other.core');

    test("the census of its core equals the runtime's own", async () => {
      saveCore(runtime, core());
      const [census] = layoutJson(['inspect', core()]);
      expect(census.damage).toBeUndefined();
      const ours = await withSnapshot(core(), ({ model }) => censusLines(census, model));
      expect(ours).toEqual(runtimeCensus(runtime, core()));
    });
  });
}
