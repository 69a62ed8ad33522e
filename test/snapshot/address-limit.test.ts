import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { launcher, layout, scratchDirectory } from '../helpers/cli.js';
import { describeWith } from '../helpers/installed.js';
import { runtimes, saveCore } from './core-support.js';

const scratch = scratchDirectory();

describeWith('sbcl')('a limit on addresses that leaves WebAssembly no memory', () => {
  const limited = (args, env = {}) =>
    spawnSync('sh', ['-c', 'ulimit -v 4000000 && exec "$@"', 'sh', process.execPath, launcher, ...args], {
      encoding: 'utf8',
      env: { ...process.env, ...env },
    });
  const save = (options) => saveCore(runtimes.sbcl, join(scratch.path, 'limited.core'), options, []);

  test('changes no census, of a plain core or of one in gzip', () => {
    const core = save('');
    const same = { status: 0, stderr: '', stdout: layout(['inspect', core]).stdout };
    expect(limited(['inspect', core])).toMatchObject(same);
    const packed = scratch.write('limited.core.gz', gzipSync(readFileSync(core), { level: 1 }));
    expect(limited(['inspect', packed])).toMatchObject(same);
  });

  test('is heeded by the graph, whose figure --limit overrides', () => {
    const args = ['inspect', save(''), '--retained', '--limit'];
    expect(limited([...args, 'memory=1m'])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('1 MiB can be had'),
    });
    expect(limited([...args, 'memory=1g']).status).toBe(0);
  });

  test('refuses zstd, with a remedy that works', () => {
    const args = ['inspect', save(':compression 1')];
    const { status, stderr } = limited(args);
    expect(status).toBe(2);
    const [, remedy] = /^layout: zstd is unpacked in WebAssembly.*NODE_OPTIONS=(\S+)/.exec(stderr);
    expect(limited(args, { NODE_OPTIONS: remedy })).toMatchObject({ status: 0, stdout: layout(args).stdout });
  });
});
