// Builds dist/: the command's bundle, the playground, the library, and the library's types.
// `--no-types` skips the last, which is the slow part.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { builtImports } from './built-imports.mjs';
import { playgroundHtml } from './playground.mjs';

const root = join(dirname(fileURLToPath(import.meta.url)), '..');
const dist = join(root, 'dist');
const common = {
  absWorkingDir: root,
  bundle: true,
  platform: 'node',
  target: 'node20',
  minifySyntax: true,
  logLevel: 'error',
};

/** Commander wants child_process only for subcommands in files of their own, and it is slow to load. */
const lazyChildProcess = {
  name: 'lazy-child-process',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^node:child_process$/ }, ({ importer }) =>
      importer.includes('commander') ? { path: 'child_process', namespace: 'lazy' } : undefined,
    );
    onLoad({ filter: /./, namespace: 'lazy' }, () => ({
      contents: "module.exports = { get spawn() { return require('node:child_process').spawn; } };",
    }));
  },
};

/** Starts the package that draws grids when the first is made, since most reports have none. */
const lazyGrids = {
  name: 'lazy-grids',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^cli-table3$/ }, ({ namespace, path }) =>
      namespace === 'file' ? { path, namespace: 'lazy-grids' } : undefined,
    );
    onLoad({ filter: /./, namespace: 'lazy-grids' }, () => ({
      contents: "export default function (options) { return new (require('cli-table3'))(options); }",
      resolveDir: root,
    }));
  },
};

/** Loads a package when its one function that src/ uses is first called. */
const lazyFunction = (module, exported) => ({
  name: `lazy-${module}`,
  setup({ onResolve, onLoad }) {
    onResolve({ filter: new RegExp(`^${module}$`) }, ({ importer, path }) =>
      importer.startsWith(join(root, 'src')) ? { path, namespace: `lazy-${module}` } : undefined,
    );
    onLoad({ filter: /./, namespace: `lazy-${module}` }, () => ({
      contents: `let loaded;
        const load = () => process.getBuiltinModule('node:module').createRequire(import.meta.url)('${module}').${exported};
        const lazy = (argument) => (loaded ??= load())(argument);
        export { lazy as ${exported} };`,
    }));
  },
});

/** Both are slow to load, and most text has no wide character and no Unicode name. */
const lazyStringWidth = lazyFunction('string-width', 'default');
const lazyUnicodeNames = lazyFunction('unicode-name', 'unicodeBaseName');

function writeAtomically(path, contents) {
  writeFileSync(`${path}.${process.pid}`, contents);
  renameSync(`${path}.${process.pid}`, path);
}

async function buildCommand() {
  const { outputFiles } = await build({
    ...common,
    entryPoints: ['src/cli/main.ts'],
    format: 'iife',
    globalName: 'cli',
    write: false,
    minifyWhitespace: true,
    legalComments: 'eof',
    external: ['@colors/colors/safe'],
    define: { 'import.meta.url': 'bundlePath' },
    supported: { 'dynamic-import': false },
    plugins: [lazyChildProcess, lazyGrids, lazyStringWidth, lazyUnicodeNames, builtImports],
  });
  // V8 keeps a source that is all ASCII in half the room; esbuild escapes all but regular expressions.
  const ascii = outputFiles[0].text.replace(
    /[^\0-\x7f]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
  writeAtomically(
    join(dist, 'cli.cjs'),
    `(function (require, bundlePath, hostImport) {'use strict';${ascii}\nreturn cli.mainOfProcess;})`,
  );
}

async function buildLibrary() {
  rmSync(join(dist, 'library'), { recursive: true, force: true });
  await build({
    ...common,
    entryPoints: ['src/index.ts'],
    format: 'esm',
    splitting: true,
    outdir: 'dist/library',
    packages: 'external',
    plugins: [lazyUnicodeNames, builtImports],
  });
}

function buildTypes() {
  const manifest = createRequire(import.meta.url).resolve('typescript/package.json');
  const tsc = join(dirname(manifest), JSON.parse(readFileSync(manifest, 'utf8')).bin.tsc);
  rmSync(join(dist, 'types'), { recursive: true, force: true });
  execFileSync(process.execPath, [tsc, '--declaration', '--emitDeclarationOnly'], { cwd: root, stdio: 'inherit' });
}

mkdirSync(dist, { recursive: true });
await buildCommand();
await buildLibrary();
writeAtomically(join(dist, 'playground.html'), await playgroundHtml(root));
if (!process.argv.includes('--no-types')) buildTypes();
