/** SBCL maps its core file, and a dump leaves out the pages of it that were never written. */

import { execFileSync } from 'node:child_process';
import { copyFileSync, readFileSync, realpathSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, beforeEach, expect, test } from 'vitest';
import { scratchDirectory } from '../helpers/cli.js';
import { describeWith } from '../helpers/installed.js';
import { dataIn, followed, gcore } from './process-support.js';
import { RUNTIMES, SYMBOLS } from './stopped-runtimes.js';

const scratch = scratchDirectory();

describeWith('gdb', 'sbcl')('names that are only in the mapped core', () => {
  const mapped = join(realpathSync(scratch.path), 'mapped.core');
  let [installed, dumped, data] = [];
  const backdate = () => utimesSync(mapped, 0, 0);
  const restore = () => {
    copyFileSync(installed, mapped);
    backdate();
  };
  const symbols = () => followed(dumped.core, data[SYMBOLS], 'sbcl', ({ datum, notes }) => [datum, notes.join('\n')]);
  const ABSENT = [
    expect.stringMatching(/^\(ALPHA BETA #<.*> #<.*>\)$/),
    expect.stringContaining(`absent from the dump, mapped from ${mapped}`),
  ];

  beforeAll(async () => {
    const ask = ['--noinform', '--no-userinit', '--eval', '(princ *core-pathname*)', '--quit'];
    installed = execFileSync('sbcl', ask, { encoding: 'utf8' });
    restore();
    const [sbcl] = RUNTIMES;
    const start = () => ({ args: sbcl.start().args.toSpliced(1, 0, '--core', mapped) });
    dumped = gcore({ ...sbcl, start }, scratch.path);
    data = await dataIn(dumped, 'sbcl');
  });
  beforeEach(restore);

  test('are read from it, and the report says so', async () => {
    expect(await symbols()).toEqual(['(ALPHA BETA :TEST CAR)', expect.stringContaining(`read from ${mapped}`)]);
  });

  test('are absent if it is gone', async () => {
    rmSync(mapped);
    expect(await symbols()).toEqual(ABSENT);
  });

  test('are absent if it is newer than the dump', async () => {
    const later = statSync(dumped.core).mtimeMs / 1000 + 60;
    utimesSync(mapped, later, later);
    expect(await symbols()).toEqual(ABSENT);
  });

  test('are absent if it does not agree with the dump', async () => {
    writeFileSync(mapped, Buffer.concat([Buffer.alloc(16), readFileSync(installed)]));
    backdate();
    expect(await symbols()).toEqual(ABSENT);
  });
});
