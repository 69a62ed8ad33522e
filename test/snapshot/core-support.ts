/** Has the real runtimes save cores, and asks them what is in one. */
import { spawnSync } from 'node:child_process';
import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { openImage } from '../../src/api/inspect-open.js';
import { nodeHost } from '../../src/node/host.js';
import { root } from '../helpers/cli.js';
import { sharedDirectory } from '../helpers/shared.js';

const source = (name) => join(root, 'test', 'snapshot', 'cores', name);

export const LEAK = `(load "${source('leak.lisp')}")`;

function run(command, args) {
  const { status, stdout, stderr } = spawnSync(command, args, { encoding: 'utf8', input: '', timeout: 100_000 });
  if (status !== 0) throw new Error(`${command} failed:\n${stdout}\n${stderr}`);
  return stdout;
}

export function sbcl(command, bits = 64) {
  const evaluate = (core, forms) =>
    run(command, [
      ...(core === undefined ? [] : ['--core', core]),
      ...['--noinform', '--no-sysinit', '--no-userinit', '--non-interactive'],
      ...forms.flatMap((form) => ['--eval', form]),
    ]);
  return { command, scheme: 'sbcl', bits, saver: 'sb-ext:save-lisp-and-die', evaluate };
}

export const runtimes = {
  sbcl: sbcl('sbcl', 64),
  sbcl32: sbcl('sbcl32', 32),
  cmucl: {
    command: 'cmucl',
    scheme: 'cmucl',
    bits: 32,
    saver: 'ext:save-lisp',
    evaluate: (core, forms) =>
      run('cmucl', [
        ...(core === undefined ? [] : ['-core', core]),
        ...['-quiet', '-noinit', '-nositeinit', '-batch'],
        ...[...forms, '(ext:quit)'].flatMap((form) => ['-eval', form]),
      ]),
  },
};

/** `options` are Lisp keyword arguments. Like cores are saved once in a run, and copied. */
export function saveCore(runtime, path, options = '', forms = [`(load "${source('contents.lisp')}")`]) {
  const shared = sharedDirectory([runtime.command, options, forms], (directory) =>
    runtime.evaluate(undefined, [...forms, `(${runtime.saver} "${join(directory, 'core')}" ${options})`]),
  );
  copyFileSync(join(shared, 'core'), path);
  return path;
}

/** The lines that census.lisp prints, sorted. */
export function runtimeCensus(runtime, core) {
  // CMUCL does not mark what it loaded. The last line of its directory has the dynamic space's length in words.
  const saved = runtime.scheme === 'cmucl' ? 4 * readFileSync(core).readUInt32LE(72) : 0;
  return runtime
    .evaluate(core, [`(defvar *saved-dynamic-bytes* ${saved})`, `(load "${source('census.lisp')}")`])
    .split('\n')
    .filter((line) => /^(type|struct) /.test(line))
    .sort();
}

/** Our census in the same form. */
export function censusLines({ spaces, structs }, model) {
  const codeOf = (name) => {
    const { pattern, tag } = model.shape(name);
    return pattern.mask === 0n ? tag : pattern.value & 0xffn;
  };
  return [
    ...spaces.flatMap((space) =>
      space.types.flatMap(({ names }) =>
        names.map(({ name, count, bytes }) => `type ${space.name} ${codeOf(name)} ${count} ${bytes}`),
      ),
    ),
    ...structs.map(
      (each) =>
        `struct ${each.package ?? 'NIL'}::${each.name} ${each.count} ${each.bytes - (each.slotVectorBytes ?? 0)}`,
    ),
  ].sort();
}

/** Calls a function with the snapshot of a core or a process dump. */
export async function withSnapshot(path, use, targets) {
  const image = await openImage(nodeHost.open(path), { host: nodeHost, targets });
  try {
    if (image.snapshot instanceof Error) throw image.snapshot;
    return await use(image.snapshot);
  } finally {
    image.close();
  }
}
