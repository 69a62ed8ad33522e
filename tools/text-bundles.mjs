import { join } from 'node:path';
import { build } from 'esbuild';

/** Lets `import source from './page.ts?text'` give a browser script or a style sheet, bundled, as a string. */
export const textBundles = {
  name: 'text-bundles',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /\?text$/ }, ({ path, resolveDir }) => ({
      path: join(resolveDir, path.replace(/\?text$/, '')),
      namespace: 'text-bundle',
    }));
    onLoad({ filter: /./, namespace: 'text-bundle' }, async ({ path }) => {
      const { outputFiles } = await build({
        entryPoints: [path],
        bundle: true,
        format: 'iife',
        target: 'es2022',
        minify: true,
        write: false,
      });
      return { contents: outputFiles[0].text, loader: 'text' };
    });
  },
};
