import { describe, expect, test } from 'vitest';
import { layout, layoutJson, scratchDirectory } from '../helpers/cli.js';

const scratch = scratchDirectory();
const TINY = 'test/plugins/tiny.mjs';
const importTiny = `import { changed } from '${new URL('./tiny.mjs', import.meta.url)}';\n`;

test('a path takes an edition and a word size', () => {
  const [report] = layoutJson(['show', '#(1)', '--scheme', `./${TINY}@headed:32`]);
  expect(report).toMatchObject({ scheme: 'tiny@headed', bits: 32, root: '0x20000001' });
  expect(report.objects[0].words.map(({ value }) => value)).toEqual(['0x106', '0x4']);
});

test('a file name need not be a valid URL', () => {
  scratch.write('100% #1?.mjs', `${importTiny}export default changed(() => {});`);
  expect(layoutJson(['show', '1', '-s', '100% #1?.mjs'], { cwd: scratch.path })[0].root).toBe('0x8');
});

test.each([`${TINY}:32`, `${TINY}@headed:32`, TINY])('%s gets a working collector', (scheme) => {
  const args = ['gc', '--workload', 'tree:10', '--nursery', '1k', '--verify', '--scheme', scheme];
  const [{ collections }] = layoutJson(args);
  expect(collections.length).toBeGreaterThan(3);
  expect(collections.at(-1).copiedObjects).toBe(2 ** 10 - 1);
});

describe('a plug-in that cannot be used is named with its mistake', () => {
  const definition = "name: 'x', summary: '', bits: [64]";
  test.each([
    ['missing.mjs', undefined, 'cannot load the plug-in missing.mjs: no such file'],
    ['syntax.mjs', '\n\nexport default {{', 'syntax.mjs, line 3: syntax error'],
    ['throws.mjs', '\nthrow new Error("no")', 'throws.mjs, line 2: loading it threw: no'],
    ['null.mjs', 'throw null', 'null.mjs: loading it threw: null'],
    ['imports.mjs', 'import "./absent.mjs"', 'imports.mjs: one of its imports is missing'],
    ['stuck.mjs', 'await new Promise(() => {})', 'stuck.mjs: it awaits something that never comes'],
    ['named.mjs', 'export const scheme = {}', 'named.mjs has no default export'],
    ['function.mjs', 'export default () => ({})', 'function.mjs: default must be an object, not a function'],
    ['key.mjs', `export default { ${definition}, descibe() {} }`, 'Did you mean describe?'],
    ['async.mjs', `export default { ${definition}, async describe() {} }`, 'must be an object, not a promise'],
    ['describe.mjs', `export default { ${definition},\ndescribe: () => x }`, 'describe.mjs, line 2: describe() threw'],
    [
      'tags.mjs',
      `${importTiny}export default changed((s) => s.references.push({ name: 'box', tag: 1 }))`,
      "tags.mjs: the reference tags 'pair' and 'box' overlap",
    ],
  ])('%s', (name, source, message) => {
    if (source !== undefined) scratch.write(name, source);
    const { status, stdout, stderr } = layout(['show', '1', '--scheme', name], { cwd: scratch.path });
    expect(stderr).toContain(message);
    expect(stderr).toMatch(/^layout: .*\n$/);
    expect([status, stdout]).toEqual([2, '']);
  });
});

test('--check exits 1 with the smallest failing datum', () => {
  const path = scratch.write(
    'raw.mjs',
    `${importTiny}export default changed((s) => { s.blocks[2].decode = () => ({ kind: 'opaque', label: 'text', items: [] }); })`,
  );
  const { status, stdout } = layout(['schemes', path, '--check']);
  expect(stdout).toContain('round-trip fails for ""\n');
  expect(status).toBe(1);
});
