import { spawnSync } from 'node:child_process';
import { copyFileSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { layout, layoutJson, root, scratchDirectory } from '../helpers/cli.js';

const project = scratchDirectory();
const here = { cwd: project.path };
const source = readFileSync(new URL('./typed.mts', import.meta.url), 'utf8');

/** What the compiler finds wrong, in the file or in the package's own declarations. */
function compile(...args) {
  const flags = ['--strict', '--module', 'nodenext', '--target', 'es2023', '--lib', 'es2023', ...args];
  const { status, stdout } = spawnSync(join(root, 'node_modules/.bin/tsc'), flags, { ...here, encoding: 'utf8' });
  return status === 0 ? '' : stdout || `exit status ${status}`;
}

beforeAll(() => {
  mkdirSync(join(project.path, 'node_modules'));
  symlinkSync(root, join(project.path, 'node_modules/object-layout'));
});

test('a plug-in in TypeScript compiles against the published types, and then runs', () => {
  expect(compile(project.write('typed.mts', source))).toBe('');
  const [{ objects }] = layoutJson(['show', '"a"', '--scheme', './typed.mjs:32'], here);
  expect(objects[0].words.map(({ value }) => value)).toEqual(['0x4', '0x184']);
  // Its errors and its collector come from another copy of the library than the command's.
  expect(layout(['diff', 'char', 'a', '-s', 'sbcl,./typed.mjs'], here).stdout).toContain('typed has no characters');
  const [{ passed, properties }] = layoutJson(['schemes', './typed.mjs', '--check'], here);
  expect([passed, properties.at(-1).collector]).toEqual([true, 'own']);
});

test('the types catch a wrong description', () => {
  const wrong = project.write('wrong.mts', source.replace("kind: 'value'", "kind: 'values'"));
  expect(compile('--noEmit', wrong)).toMatch(/wrong\.mts.*'"values"' is not assignable/);
});

test("the OCaml example's annotations are right", () => {
  copyFileSync(join(root, 'examples/plugins/ocaml.mjs'), join(project.path, 'ocaml.mjs'));
  const node = ['--types', 'node', '--typeRoots', join(root, 'node_modules/@types'), '--skipLibCheck'];
  expect(compile('--noEmit', '--allowJs', ...node, 'ocaml.mjs')).toBe('');
});
