/** Other releases and processors of SBCL, as far as `.ci/sbcl-builds.sh` could unpack them. */
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { coreFormatWith } from '../../schemes/sbcl/core.js';
import { sbcl as definition } from '../../schemes/sbcl/index.js';
import { CHANGES, DEFAULT, isBefore } from '../../schemes/sbcl/releases.js';
import { inspect } from '../../src/index.js';
import { layout, layoutJson, scratchDirectory } from '../helpers/cli.js';
import { optionalPrograms, which } from '../helpers/installed.js';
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

    test('its core gives the same census with every entry for a later release than 2.2.9 taken out of the table', async () => {
      const changes = CHANGES.filter(({ since }) => !isBefore(DEFAULT, since));
      const coreFormat = async () => coreFormatWith(changes);
      const [ordinary] = await inspect(core());
      const [learnt] = await inspect(core(), { scheme: { ...definition, coreFormat } });
      expect([learnt.spaces, learnt.structs]).toEqual([ordinary.spaces, ordinary.structs]);
    });

    test('all in it is reached but the padding that starts immobile space, and a path has its names', async () => {
      const [{ unreachable, retained }] = await inspect(core(), { retained: true });
      expect(unreachable.count).toBeLessThanOrEqual(1);
      expect(retained[0].holder).toBe('*BIG*');
      const [{ holders }] = await inspect(core(), { why: 'reading' });
      expect(holders[0].path.map(({ through }) => through)).toEqual(['value', 'slot 1', 'cdr', 'car', undefined]);
      expect((await inspect(core(), { symbol: 'store:*stock*' }))[0].notes.at(-1)).toContain(':X 1 :Y NIL');
    });

    test('verify checks the release that it is', () => {
      const { status, stdout, stderr } = layout([
        'verify',
        '-s',
        'sbcl',
        '--runtime',
        command,
        '--random',
        command.endsWith('arm64') ? '100' : '2000',
      ]);
      const [release] = /\d+\.\d+\.\d+/.exec(execFileSync(command, ['--version'], { encoding: 'utf8' }));
      expect({ status, said: stdout + stderr }).toEqual({ status: 0, said: expect.stringContaining(release) });
    });
  });
}

for (const command of optionalPrograms('pgloader-'))
  test(`${command} opens whole`, () => {
    const [{ damage, structs }] = layoutJson(['inspect', which(command)]);
    expect(damage).toBeUndefined();
    expect(structs).toContainEqual(expect.objectContaining({ name: 'PACKAGE' }));
  });
