/** The compiled loop that links most of a real heap, held to the one walk. */
import { statSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { HeapGraph } from '../../src/graph/graph.js';
import { root, scratchDirectory } from '../helpers/cli.js';
import { mislinked } from '../helpers/edges.js';
import { describeWith, optionalPrograms } from '../helpers/installed.js';
import { runtimes, saveCore, sbcl, withSnapshot } from '../snapshot/core-support.js';

const scratch = scratchDirectory();
const core = join(scratch.path, 'linked.core');
const IRREGULAR = `(load "${join(root, 'test/snapshot/cores/irregular.lisp')}")`;

for (const runtime of [...Object.values(runtimes), ...optionalPrograms('sbcl-').map((command) => sbcl(command))])
  describeWith(runtime.command)(`a core of ${runtime.command}`, () => {
    test('has the edges that the walk finds', async () => {
      saveCore(runtime, core, '', runtime.scheme === 'sbcl' ? [IRREGULAR] : []);
      expect(await withSnapshot(core, mislinked)).toEqual([]);
    });
  });

describeWith('sbcl')('a core that changes while it is read', () => {
  test('is refused', async () => {
    saveCore(runtimes.sbcl, core, '', []);
    await withSnapshot(core, (snapshot) => {
      const { spaces } = snapshot;
      const scanRuns = spaces.scanRuns.bind(spaces);
      spaces.scanRuns = (work, ...rest) => {
        if (work === 'linking') truncateSync(core, (statSync(core).size / 2) & ~0xfff);
        scanRuns(work, ...rest);
      };
      expect(() => new HeapGraph(snapshot)).toThrow('the file changed while it was being read');
    });
  });
});
