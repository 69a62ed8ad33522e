/**
 * Tests import the sources compiled to plain modules, which Node loads itself. Under Vite's own loader each use of an
 * import calls a getter, and that makes the inner loops several times slower than a user has them.
 */
import { readdirSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { builtImports } from '../../tools/built-imports.mjs';

const root = fileURLToPath(new URL('../..', import.meta.url));
const FOLDERS = ['src', 'schemes'];

export const compiledFolder = join(root, '.compiled');

export async function compileSources() {
  const files = FOLDERS.flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true }).map((name) => join(folder, name)),
  );
  const apart = {
    name: 'one-module-to-a-file',
    setup: ({ onResolve }) => onResolve({ filter: /^\..*\.js$/ }, () => ({ external: true })),
  };
  await build({
    absWorkingDir: root,
    entryPoints: files.filter((file) => /(?<!\.d)\.ts$/.test(file)),
    outdir: compiledFolder,
    bundle: true,
    packages: 'external',
    platform: 'node',
    format: 'esm',
    target: 'node20',
    sourcemap: true,
    logLevel: 'error',
    plugins: [builtImports, apart],
  });
}

export const importCompiled = {
  name: 'import-compiled',
  enforce: 'pre',
  resolveId(id, importer) {
    if (importer === undefined || !id.startsWith('.')) return undefined;
    const path = relative(root, join(dirname(importer), id));
    return FOLDERS.some((folder) => path.startsWith(`${folder}/`)) ? join(compiledFolder, path) : undefined;
  },
};
