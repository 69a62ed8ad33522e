import { spawnSync } from 'node:child_process';
import { appendFileSync, cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, expect, test } from 'vitest';
import { root, scratchDirectory } from '../helpers/cli.js';

const scratch = scratchDirectory();
const place = (path) => join(scratch.path, path);
const cache = place('dist/alloc.cjs.cache');
const spy = scratch.write(
  'spy.cjs',
  `const vm = require('node:vm');
  vm.Script = class extends vm.Script {
    constructor(source, options) {
      super(source, options);
      console.error(!options.cachedData ? 'compiled' : this.cachedDataRejected ? 'rejected' : 'cached');
    }
  };
  if (process.env.PRETEND) Object.defineProperty(process, ...JSON.parse(process.env.PRETEND));`,
);

/** How the bundle was started. */
function start(pretend = {}) {
  const [PRETEND] = Object.entries(pretend).map(([name, value]) => JSON.stringify([name, { value }]));
  const args = ['--require', spy, place('bin/layout.cjs'), 'alloc', 'vector', '3'];
  const env = { PRETEND, XDG_CACHE_HOME: place('home') };
  const { stdout, stderr } = spawnSync(process.execPath, args, { env, encoding: 'utf8' });
  expect(stdout).toContain('vector of 32 bytes');
  return stderr.trim();
}

beforeEach(() => {
  for (const folder of ['dist', 'home']) rmSync(place(folder), { recursive: true, force: true });
  for (const file of ['bin/layout.cjs', 'dist/cli.cjs']) cpSync(join(root, file), place(file));
});

test.each([{ version: 'v20.20.99' }, { execPath: spy }])('a cache is not given to a Node with %j', (other) => {
  expect([start(), start(), start(other), start(other)]).toEqual(['compiled', 'cached', 'compiled', 'cached']);
});

test('a cache is not used once it is cut short, or its bundle has changed', () => {
  start();
  writeFileSync(cache, readFileSync(cache).subarray(0, 1000));
  expect(start()).toBe('compiled');
  appendFileSync(place('dist/cli.cjs'), '\n');
  expect(start()).toBe('compiled');
});

test("a cache that cannot be written beside the bundle goes among the user's", () => {
  mkdirSync(cache);
  expect([start(), start()]).toEqual(['compiled', 'cached']);
});

test('a cache with a page of zeros in it is not used, and is replaced', () => {
  start();
  const code = readFileSync(cache);
  writeFileSync(cache, code.fill(0, code.length >> 1, (code.length >> 1) + 4096));
  expect([start(), start()]).toEqual(['compiled', 'cached']);
});
