// Imports whose value is made at build time.
import { join, relative } from 'node:path';
import { build } from 'esbuild';

async function bundle(path) {
  const { outputFiles } = await build({
    entryPoints: [path],
    bundle: true,
    format: 'iife',
    target: 'es2022',
    minify: true,
    write: false,
  });
  return outputFiles[0].text;
}

/** By an import's suffix: an expression for its value. */
const KINDS = {
  /** `./page.ts?text` is a browser script or a style sheet, bundled, as a string. */
  text: async (path) => JSON.stringify(await bundle(path)),
  /** `./stride-loops.ts?wasm` is the bytes of those loops in WebAssembly. */
  wasm: async (path) => `new Uint8Array([${await (await import('./wasm.mjs')).wasmOf(path)}])`,
};
const SUFFIX = /\?(text|wasm)$/;

/** Several bundles import the same file. */
const modules = new Map();

function moduleOf(specifier) {
  const [path, kind] = specifier.split(SUFFIX);
  if (!modules.has(specifier))
    modules.set(
      specifier,
      KINDS[kind](path).then((value) => `export default ${value};`),
    );
  return modules.get(specifier);
}

export const builtImports = {
  name: 'built-imports',
  setup({ onResolve, onLoad, initialOptions: { absWorkingDir } }) {
    // A bundle may name its modules, so the path is one within the project.
    onResolve({ filter: SUFFIX }, ({ path, resolveDir }) => ({
      path: relative(absWorkingDir, join(resolveDir, path)),
      namespace: 'built',
    }));
    onLoad({ filter: /./, namespace: 'built' }, async ({ path }) => ({
      contents: await moduleOf(join(absWorkingDir, path)),
    }));
  },
};
