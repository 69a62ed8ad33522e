import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { root } from '../helpers/cli.js';
import { describeWith, which } from '../helpers/installed.js';
import { runtimes, sbcl } from '../snapshot/core-support.js';

export const here = (name) => join(root, 'test', 'encode', name);

export function linesOfJson(output) {
  return (output.match(/^\{.*\}$/gm) ?? []).map((line) => JSON.parse(line));
}

/** The lines of JSON that a real runtime prints. */
export function answersOf(command, args, env = {}) {
  const options = { encoding: 'utf8', maxBuffer: 2 ** 26, env: { ...process.env, ...env } };
  const { status, stdout, stderr } = spawnSync(command, args, options);
  if (status !== 0) throw new Error(`${command} failed: ${stdout}${stderr}`.slice(-2000));
  return linesOfJson(stdout);
}

export const lispOf = (command) => runtimes[command] ?? sbcl(command);

/** The part of a type's report that a runtime can confirm. */
export function essentials({ name, package: home, kind, bytes, fields }) {
  return { name, package: home, kind, bytes, fields: fields.map(({ name, offset, raw }) => ({ name, offset, raw })) };
}

export function sorted(types) {
  return types.map(essentials).sort((a, b) => (`${a.package} ${a.name}` < `${b.package} ${b.name}` ? -1 : 1));
}

const OPTIONAL = {
  'sbcl-bullseye': 'sbcl@2.1.1',
  'sbcl-forky': 'sbcl@latest',
  'sbcl-forky-arm64': 'sbcl@latest:arm64',
};

/** Declares some tests for each Lisp, with the target that models it. An optional build must be on the PATH. */
export function describeEachLisp(body) {
  for (const [runtime, scheme] of Object.entries({ sbcl: 'sbcl', sbcl32: 'sbcl:32', cmucl: 'cmucl', ...OPTIONAL }))
    if (!(runtime in OPTIONAL) || which(runtime)) describeWith(runtime)(runtime, () => body(runtime, scheme));
}
