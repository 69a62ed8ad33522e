import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll } from 'vitest';

export const root = fileURLToPath(new URL('../..', import.meta.url));
export const launcher = join(root, 'bin', 'layout.cjs');

/** Runs the built command with no colour settings inherited. */
export function layout(args, { input = '', env = {}, cwd = root, nodeFlags = [] } = {}) {
  const { FORCE_COLOR: _force, NO_COLOR: _no, ...inherited } = process.env;
  const options = { input, cwd, env: { ...inherited, ...env }, encoding: 'utf8', maxBuffer: 2 ** 28, timeout: 110_000 };
  const { status, stdout, stderr } = spawnSync(process.execPath, [...nodeFlags, launcher, ...args], options);
  return { status, stdout, stderr };
}

/** The documents that a command prints with `--json`. */
export function layoutJson(args, options) {
  const { stdout, stderr } = layout([...args, '--json'], options);
  if (stdout === '') throw new Error(stderr);
  return stdout
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
}

/** A directory that is removed after the file's tests. Call it at the top level. */
export function scratchDirectory() {
  const path = mkdtempSync(join(tmpdir(), 'layout-test-'));
  afterAll(() => rmSync(path, { recursive: true, force: true }));
  const write = (name, contents) => {
    writeFileSync(join(path, name), contents);
    return join(path, name);
  };
  return { path, write };
}
