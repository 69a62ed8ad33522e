import { dirname, join } from 'node:path';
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

/** Lets `import source from './page.ts?text'` give a browser script or a style sheet, bundled, as a string. */
export const textBundles = {
  name: 'text-bundles',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /\?text$/ }, ({ path, resolveDir }) => ({
      path: join(resolveDir, path.replace(/\?text$/, '')),
      namespace: 'text-bundle',
    }));
    onLoad({ filter: /./, namespace: 'text-bundle' }, async ({ path }) => ({
      contents: await bundle(path),
      loader: 'text',
    }));
  },
};

/** The same for Vite, under which tests import the sources. The ending keeps Vite's own loaders away. */
export const textBundlesForVite = {
  name: 'text-bundles',
  enforce: 'pre',
  resolveId: (id, importer) =>
    id.endsWith('?text') ? `\0${join(dirname(importer), id.replace(/\?text$/, ''))}.text` : undefined,
  load: async (id) =>
    id.startsWith('\0') && id.endsWith('.text')
      ? `export default ${JSON.stringify(await bundle(id.slice(1, -'.text'.length)))};`
      : undefined,
};
