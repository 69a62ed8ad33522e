import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test, vi } from 'vitest';
import { takeCensus } from '../../src/census/census.js';
import { addUp } from '../../src/census/census-loops.js';
import binary from '../../src/census/census-loops.ts?wasm';
import { Workspace } from '../../src/memory/workspace.js';
import { launcher, layout, scratchDirectory } from '../helpers/cli.js';
import { describeWith } from '../helpers/installed.js';
import { runtimes, saveCore, withSnapshot } from './core-support.js';

const scratch = scratchDirectory();
const WITHOUT_WASM = ['--require', scratch.write('no-wasm.cjs', 'delete globalThis.WebAssembly;')];

describe('a loop', () => {
  /** Three blocks of two shapes. The last is a struct of 8 GiB. */
  function tally(workspace, sizes) {
    const array = (Type, values) => workspace.arrayOf(Type, values);
    const written = vi.fn(addUp);
    const [byShape, byKey, large] = [
      array(Float64Array, [0, 0, 0, 0]),
      array(Float64Array, [0, 0]),
      array(Int32Array, [0, 0, 0]),
    ];
    sizes.set([16, 32, 2 ** 33]);
    const [shapes, keys] = [array(Int32Array, [0, 0, 1]), array(Int32Array, [-1, -1, 0])];
    const found = workspace
      .compiled({ addUp: written }, binary)
      .addUp(shapes, keys, sizes, byShape, byKey, large, 3, 16);
    expect([...byShape, ...byKey]).toEqual([2, 48, 1, 2 ** 33, 1, 2 ** 33]);
    expect([...large.subarray(0, found)]).toEqual([1, 2]);
    return written.mock.calls.length === 0 ? 'compiled' : 'as written';
  }

  test('is compiled when all its arrays are in the workspace', () => {
    const workspace = new Workspace(2 ** 16);
    expect(tally(workspace, workspace.array(Float64Array, 3))).toBe('compiled');
  });

  test('runs as it is written when one did not fit, or the workspace has no room at all', () => {
    const workspace = new Workspace(2 ** 16);
    expect(tally(workspace, workspace.array(Float64Array, 2 ** 13))).toBe('as written');
    expect(tally(new Workspace(), new Float64Array(3))).toBe('as written');
  });
});

for (const [name, runtime] of Object.entries(runtimes)) {
  describeWith(runtime.command)(`a core of ${name}`, () => {
    test('fits its census in the workspace, and gives the same answers without WebAssembly', async () => {
      const core = saveCore(runtime, join(scratch.path, `${name}.core`));
      await withSnapshot(core, (snapshot) => {
        takeCensus(snapshot, 10);
        expect(snapshot.memory.workspace.array(Uint8Array, 2 ** 18).byteOffset).toBeGreaterThan(0);
      });
      for (const question of [[], ['--why', 'point'], ['--retained']]) {
        const args = ['inspect', core, '--json', ...question];
        const usual = layout(args);
        expect(usual).toMatchObject({ status: 0, stderr: '' });
        expect(layout(args, { nodeFlags: WITHOUT_WASM })).toEqual(usual);
      }
    });
  });
}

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

  test('refuses zstd, with a remedy that works', () => {
    const args = ['inspect', save(':compression 1')];
    const { status, stderr } = limited(args);
    expect(status).toBe(2);
    const [, remedy] = /^layout: zstd is unpacked in WebAssembly.*NODE_OPTIONS=(\S+)/.exec(stderr);
    expect(limited(args, { NODE_OPTIONS: remedy })).toMatchObject({ status: 0, stdout: layout(args).stdout });
  });
});
