// `./page.ts?text` imports a browser script or a style sheet, bundled, as a string.
import { join, relative } from 'node:path';
import { build } from 'esbuild';

const SUFFIX = /\?text$/;

async function moduleOf(path) {
  const { outputFiles } = await build({
    entryPoints: [path],
    bundle: true,
    format: 'iife',
    target: 'es2022',
    minify: true,
    write: false,
  });
  return `export default ${JSON.stringify(outputFiles[0].text)};`;
}

/** Several bundles import the same file. */
const modules = new Map();

export const builtImports = {
  name: 'built-imports',
  setup({ onResolve, onLoad, initialOptions: { absWorkingDir } }) {
    // A bundle may name its modules, so the path is one within the project.
    onResolve({ filter: SUFFIX }, ({ path, resolveDir }) => ({
      path: relative(absWorkingDir, join(resolveDir, path)),
      namespace: 'built',
    }));
    onLoad({ filter: /./, namespace: 'built' }, async ({ path }) => {
      if (!modules.has(path)) modules.set(path, moduleOf(join(absWorkingDir, path.replace(SUFFIX, ''))));
      return { contents: await modules.get(path) };
    });
  },
};
