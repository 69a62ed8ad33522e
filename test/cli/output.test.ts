import { execSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { launcher, layout, scratchDirectory } from '../helpers/cli.js';

const scratch = scratchDirectory();

test.each(['/dev/stdout >>', '/dev/stderr 2>>', '/dev/fd/3 3>>'])('-o %s log appends', (redirection) => {
  const log = scratch.write('log', 'earlier\n');
  execSync(`"${process.execPath}" "${launcher}" show 1 -o ${redirection} "${log}"`);
  expect(readFileSync(log, 'utf8')).toBe(`earlier\n${layout(['show', '1']).stdout}`);
});

test.each(['SIGINT', 'SIGTERM', 'SIGHUP'])('%s during -o leaves the old file and nothing else', async (signal) => {
  const folder = join(scratch.path, signal);
  mkdirSync(folder);
  const file = scratch.write(`${signal}/out.txt`, 'old');
  const child = spawn(process.execPath, [launcher, 'alloc', 'vector', '1000000', '--all', '-o', file]);
  const exit = once(child, 'exit');
  await vi.waitFor(() => expect(readdirSync(folder)).toHaveLength(2), { timeout: 30_000, interval: 5 });
  child.kill(signal);
  expect(await exit).toEqual([null, signal]);
  expect([readdirSync(folder), readFileSync(file, 'utf8')]).toEqual([['out.txt'], 'old']);
});

test('only --color puts escapes into a file', () => {
  const file = join(scratch.path, 'f.txt');
  const isColoured = (flags) => {
    layout(['show', '1', '-o', file, ...flags], { env: { FORCE_COLOR: '1' } });
    return readFileSync(file, 'utf8').includes('\x1b');
  };
  expect([isColoured([]), isColoured(['--color', 'always'])]).toEqual([false, true]);
});
