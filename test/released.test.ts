/** What was written or saved with the first release, commit 3b918c5, still works. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import * as library from '../src/index.js';
import { layout, layoutJson, root } from './helpers/cli.js';

const folder = join(root, 'test/fixtures/released');
const read = (name) => readFileSync(join(folder, name), 'utf8');

test('every export is still there', () => {
  expect(JSON.parse(read('exports.json')).filter((name) => !(name in library))).toEqual([]);
});

test('its scripts have the same verdicts', () => {
  const scripts = readdirSync(join(folder, 'scripts')).map((name) => `scripts/${name}`);
  const now = layoutJson(['run', ...scripts, '-s', 'all'], { cwd: folder });
  expect(now.map(({ script, scheme, passed, problem }) => ({ script, scheme, passed, rule: problem?.rule }))).toEqual(
    read('verdicts.jsonl')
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
