/** A core that is compressed as a whole, in the ways that the usual tools do it. */
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { beforeAll, expect, test } from 'vitest';
import { layout, scratchDirectory } from '../helpers/cli.js';
import { describeWith } from '../helpers/installed.js';
import { runtimes, saveCore } from './core-support.js';

const scratch = scratchDirectory();

describeWith(
  'sbcl',
  'zstd',
  'pzstd',
)('a compressed core', () => {
  let [core, gzip, census] = [];
  const inspect = (bytes) => layout(['inspect', scratch.write('packed', bytes)]);
  const pack = (input, command, ...flags) =>
    execFileSync(command, ['-1', '-qc', ...flags], { input, maxBuffer: 2 ** 27 });
  const flipped = (bytes, at) =>
    Buffer.from(bytes).fill(
      bytes.at(at) ^ 4,
      (at + bytes.length) % bytes.length,
      ((at + bytes.length) % bytes.length) + 1,
    );
  beforeAll(() => {
    core = readFileSync(saveCore(runtimes.sbcl, join(scratch.path, 'plain'), '', []));
    gzip = gzipSync(core, { level: 1 });
    census = inspect(core).stdout;
  });

  test.each([
    ['by pzstd', () => pack(core, 'pzstd')],
    [
      'in two frames',
      () => Buffer.concat([pack(core.subarray(0, 99_999), 'zstd'), pack(core.subarray(99_999), 'zstd')]),
    ],
    ['with a window of 256 MiB', () => pack(core, 'zstd', '--long=28')],
    ['by gzip, with zeros after it', () => Buffer.concat([gzip, Buffer.alloc(5000)])],
  ])('%s has the same census', (_, make) => {
    expect(inspect(make())).toMatchObject({ status: 0, stdout: census });
  });

  test.each([
    ['a flipped bit', () => flipped(gzip, 5_000_000), /checksum fails|data are corrupt/],
    ['a wrong CRC', () => flipped(gzip, -6), /checksum fails/],
    ['a wrong checksum of zstd', () => flipped(pack(core, 'zstd'), -1), /checksum fails/],
    ['no checksum', () => gzip.subarray(0, -4), /cut short/],
    ['a larger window', () => pack(core, 'zstd', '--long=29'), /window is 512 MiB, and the limit is 256 MiB/],
  ])('with %s is an error', (_, make, message) => {
    expect(inspect(make())).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  });
});
