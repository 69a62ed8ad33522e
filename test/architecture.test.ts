import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, normalize } from 'node:path';
import { expect, test } from 'vitest';
import { root } from './support/cli.js';

/** A folder of src/ may import those on earlier lines only. Those on one line may not import each other. */
const LAYERS = [
  ['support'],
  ['datum', 'memory'],
  ['model'],
  ['encode'],
  ['gc'],
  ['snapshot', 'probe'],
  ['analysis'],
  ['script'],
  ['targets'],
  ['plugins', 'report'],
  ['api', 'view'],
  ['node'],
  ['cli'],
];
const REGISTRY = 'src/api/registry.ts';

function sourcesIn(directory) {
  return readdirSync(join(root, directory), { recursive: true })
    .filter((name) => name.endsWith('.ts'))
    .map((name) => {
      const path = join(directory, name);
      const text = readFileSync(join(root, path), 'utf8');
      const imports = [...text.matchAll(/(?:from |import\()'(\.[^']*)'/g)].map(([, specifier]) =>
        normalize(join(dirname(path), specifier)),
      );
      return { path, text, imports };
    });
}

const [core, schemes] = [sourcesIn('src'), sourcesIn('schemes')];
const folderOf = (path) => path.split('/')[1];
const layerOf = (path) => LAYERS.findIndex((folders) => folders.includes(folderOf(path)));
const isEntryPoint = (path) => path.split('/').length === 2;

test('imports in src/ point one way', () => {
  const wrong = core
    .filter(({ path }) => !isEntryPoint(path) && path !== REGISTRY)
    .flatMap(({ path, imports }) =>
      imports
        .filter((to) => folderOf(to) !== folderOf(path) && !(layerOf(to) >= 0 && layerOf(to) < layerOf(path)))
        .map((to) => `${path} imports ${to}`),
    );
  expect(wrong).toEqual([]);
  expect(core.filter(({ path }) => !isEntryPoint(path) && layerOf(path) < 0)).toEqual([]);
});

test('only the registry imports a scheme', () => {
  expect(core.filter(({ imports }) => imports.some((to) => to.startsWith('schemes/'))).map(({ path }) => path)).toEqual(
    [REGISTRY],
  );
});

test("no code in src/ has a scheme's name as a value", () => {
  expect(
    core
      .filter(({ text }) =>
        /['"`](vicare|chicken|cmucl|sbcl|ocaml)([@:][\w.]+)?['"]/i.test(text.replace(/^\s*(\/\/|\/?\*).*/gm, '')),
      )
      .map(({ path }) => path),
  ).toEqual([]);
});

test('a scheme uses only what a plug-in could import', () => {
  const wrong = schemes.flatMap(({ path, imports }) =>
    imports.filter((to) => !to.startsWith('schemes/') && to !== 'src/plugin.js').map((to) => `${path} imports ${to}`),
  );
  expect(wrong).toEqual([]);
});
