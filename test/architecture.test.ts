import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, normalize } from 'node:path';
import { expect, test } from 'vitest';
import { root } from './helpers/cli.js';

/** A folder of src/ may import those on earlier lines only. Those on one line may not import each other. */
const LAYERS = [
  ['support'],
  ['datum', 'memory'],
  ['model'],
  ['encode'],
  ['gc'],
  ['snapshot', 'probe'],
  ['census', 'check', 'crash'],
  ['graph'],
  ['script'],
  ['targets'],
  ['plugins', 'report'],
  ['document'],
  ['questions'],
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
const withoutComments = (text) => text.replace(/^\s*(\/\/|\/?\*).*/gm, '');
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
        /['"`](vicare|chicken|cmucl|sbcl|ocaml|chez|guile|luajit)([@:][\w.]+)?['"]/i.test(withoutComments(text)),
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

test('only node and cli touch Node', () => {
  const touching = [...core, ...schemes].filter(({ text }) =>
    /['"]node:|\bBuffer[.(]|\bprocess\.(env|argv|exit|std|cwd|getBuiltinModule|platform|versions|memoryUsage)/.test(
      withoutComments(text),
    ),
  );
  expect(new Set(touching.map(({ path }) => folderOf(path)))).toEqual(new Set(['node', 'cli']));
});

test('no circle of imports holds a value', () => {
  const valuesOf = new Map(
    [...core, ...schemes].map(({ path, text }) => [
      path.replace(/\.ts$/, '.js'),
      [...text.matchAll(/^(?:import|export) (?!type )[^;]*? from '(\.[^']*)';/gm)].map(([, to]) =>
        normalize(join(dirname(path), to)),
      ),
    ]),
  );
  const [circles, done] = [[], new Set()];
  const visit = (path, trail) => {
    if (trail.includes(path)) circles.push([...trail.slice(trail.indexOf(path)), path].join(' → '));
    else if (!done.has(path)) for (const to of valuesOf.get(path) ?? []) visit(to, [...trail, path]);
    done.add(path);
  };
  for (const path of valuesOf.keys()) visit(path, []);
  expect(valuesOf.get('src/model/object.js')).toContain('src/model/edges.js');
  expect(circles).toEqual([]);
});
