/** What was written or saved with a release still works. The first is commit 3b918c5, and the second is 4090952. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { beforeAll, describe, expect, test } from 'vitest';
import * as library from '../src/index.js';
import { layout, layoutJson, root, scratchDirectory } from './helpers/cli.js';
import { describeWith } from './helpers/installed.js';
import { LEAK, runtimes, saveCore } from './snapshot/core-support.js';

const scratch = scratchDirectory();
const first = join(root, 'test/fixtures/released');
const second = join(first, 'second');
const read = (folder, name) => readFileSync(join(folder, name), 'utf8');

describe.each([
  ['first', first],
  ['second', second],
])('the %s release', (_, folder) => {
  test('every export is still there', () => {
    expect(JSON.parse(read(folder, 'exports.json')).filter((name) => !(name in library))).toEqual([]);
  });

  test('its scripts have the same verdicts', () => {
    const scripts = readdirSync(join(folder, 'scripts')).map((name) => `scripts/${name}`);
    const now = layoutJson(['run', ...scripts, '-s', 'all'], { cwd: folder });
    expect(now.map(({ script, scheme, passed, problem }) => ({ script, scheme, passed, rule: problem?.rule }))).toEqual(
      read(folder, 'verdicts.jsonl')
        .trimEnd()
        .split('\n')
        .map((line) => JSON.parse(line)),
    );
  });

  test('its plug-in conforms, and has its heap mapped', () => {
    const plugin = join(folder, 'ocaml.mjs');
    expect(layout(['schemes', plugin, '--check']).status).toBe(0);
    // A header and three fields.
    expect(layoutJson(['gc', '#(1 2 3)', '-s', plugin, '--retained'])[0].retained[0].retainedBytes).toBe(32);
  });
});

describe('the second release', () => {
  const status = (...args) => layout(args, { cwd: second }).status;

  test.each(Object.entries(JSON.parse(read(second, 'members.json'))))('%s has its methods', (name, members) => {
    expect(members.filter((member) => !(member in Reflect.get(library, name).prototype))).toEqual([]);
  });

  test.each(Object.entries(JSON.parse(read(second, 'flags.json'))))('%s has its flags', (command, flags) => {
    const words = layout([command, '--help']).stdout.split(/[\s,]+/);
    expect(flags.filter((flag) => !words.includes(flag))).toEqual([]);
  });

  test.each([
    ['struct.json', ['struct', 'point', 'x:double-float=1.5', 'y=2'], ['struct', 'point', 'x=1.5', 'y=2', 'z=3']],
    ['datum.json', ['(1.5 "two" #(x 2/3))'], ['(1.5 "two" #(x 2/5))']],
  ])('diff compares with its %s', (saved, same, other) => {
    expect([same, other].map((subject) => status('diff', ...subject, '--against', saved))).toEqual([0, 1]);
  });

  test.each([
    ['types-lisp.json', 'shapes.lisp', '(defstruct point x y z w)'],
    ['types-scheme.json', 'shapes.scm', '(define-record-type point (make-point) point? (x point-x))'],
  ])('types compares with its %s', (saved, source, changed) => {
    const sources = [source, scratch.write(source, changed)];
    expect(sources.map((file) => status('types', file, '--against', saved))).toEqual([0, 1]);
  });

  describeWith('sbcl')('inspect finds a leak since the stock core', () => {
    const core = join(scratch.path, 'leak.core');
    const since = (saved) => layoutJson(['inspect', core, '--against', saved])[0];
    beforeAll(() => void saveCore(runtimes.sbcl, core, '', [LEAK]));

    test('from its census', () => {
      expect(since(join(second, 'census.json')).changes[0].bytes).toBeGreaterThan(4_000_000);
    });

    test('from its report of holders', () => {
      const saved = scratch.write('retained.json', gunzipSync(readFileSync(join(second, 'retained.json.gz'))));
      expect(since(saved).holderChanges[0].name).toContain('*SESSIONS*');
    });
  });
});
