// Makes the playground: the command, bundled as a browser's worker, inside the page that drives it.
import { readdirSync, readFileSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { builtImports } from './built-imports.mjs';

const BROWSER = 'src/cli/browser';
/** The modules that need Node, and what the worker has in their place. */
const COUNTERPARTS = {
  'src/cli/emit.js': `${BROWSER}/emit.ts`,
  'src/cli/input.js': `${BROWSER}/input.ts`,
  'src/cli/output.js': `${BROWSER}/output.ts`,
  'src/gc/quick-loop.js': `${BROWSER}/quick-loop.ts`,
  'src/node/host.js': `${BROWSER}/host.ts`,
  // Without Node's loaders, it refuses plug-ins and asks no installed runtime.
  'src/node/targets.js': 'src/api/targets.ts',
  ...Object.fromEntries(
    ['inspect', 'verify', 'completion', 'playground'].map((name) => [
      `src/cli/commands/${name}.js`,
      `${BROWSER}/refused.ts`,
    ]),
  ),
};
/** What the worker never calls: a terminal's progress bar, cli-table3's own colours, and the names of emoji sequences. */
const UNUSED = /^(cli-progress|@colors\/colors\/safe|\.\/sequence_name\.js)$/;

const pathIn = (root, path) => relative(root, path).replaceAll(sep, '/');

const counterparts = (root) => ({
  name: 'counterparts',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: UNUSED }, ({ path }) => ({ path, namespace: 'unused' }));
    onLoad({ filter: /./, namespace: 'unused' }, () => ({ contents: 'export default {};' }));
    onResolve({ filter: /^node:/ }, () => ({ path: join(root, BROWSER, 'node-modules.ts') }));
    onResolve({ filter: /^\..*\.js$/ }, ({ path, resolveDir, importer }) => {
      const counterpart = COUNTERPARTS[pathIn(root, join(resolveDir, path))];
      // A counterpart may wrap the module that it stands for.
      return counterpart && counterpart !== pathIn(root, importer) ? { path: join(root, counterpart) } : undefined;
    });
    // The table of names is large, so it is set up only when a name is met.
    onResolve({ filter: /^unicode-name$/ }, ({ path, namespace }) =>
      namespace === 'lazy' ? undefined : { path, namespace: 'lazy' },
    );
    onLoad({ filter: /./, namespace: 'lazy' }, () => ({
      contents: "export const unicodeBaseName = (code) => require('unicode-name').unicodeBaseName(code);",
      resolveDir: root,
    }));
  },
});

async function bundle(root, entry, options) {
  const common = { absWorkingDir: root, bundle: true, write: false, logLevel: 'error' };
  return (await build({ ...common, entryPoints: [entry], ...options })).outputFiles[0].text;
}

function examples(root) {
  const paths = readdirSync(join(root, 'examples'), { recursive: true })
    .filter((name) => /\.(scm|lisp|txt)$/.test(name))
    .map((name) => pathIn(root, join(root, 'examples', name)));
  return Object.fromEntries(paths.sort().map((path) => [path, readFileSync(join(root, path), 'utf8')]));
}

export async function playgroundHtml(root) {
  const worker = await bundle(root, `${BROWSER}/worker.ts`, {
    format: 'iife',
    target: 'es2022',
    minify: true,
    charset: 'utf8',
    legalComments: 'eof',
    inject: [`${BROWSER}/process.ts`],
    plugins: [counterparts(root), builtImports],
  });
  const writer = await bundle(root, 'src/view/html/playground.ts', { format: 'esm', plugins: [builtImports] });
  const { playgroundPage } = await import(`data:text/javascript;base64,${Buffer.from(writer).toString('base64')}`);
  return playgroundPage({ worker: gzipSync(worker).toString('base64'), files: examples(root) });
}
