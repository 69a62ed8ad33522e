// Finds the commands that the docs quote, and runs them as a reader would.
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));

export const PAGES = [
  'README.md',
  ...readdirSync(join(root, 'docs'), { recursive: true })
    .filter((name) => name.endsWith('.md'))
    .map((name) => join('docs', name))
    .sort(),
];

export const PICTURES = {
  'docs/pictures/cycle.svg': `layout show '#1=(a "two" . #1#)' --scheme chicken --format svg`,
  'docs/pictures/frame.svg': 'layout gc --scheme cmucl --collector cheney --format svg',
  'docs/pictures/costs.svg':
    'layout gc --workload steady:10000,500000 --collector semispace,mark-sweep,mark-compact,refcount --budget 300k,400k,600k,1200k,2400k --format svg',
};

/** These install or test the project itself, which .ci/run does. */
const IS_SETUP = /^(npm|git|sudo) /m;

/** The fenced blocks of a page in one of these languages. `varies` after the language says that its numbers do. */
export function blocksOf(page, ...languages) {
  const text = readFileSync(join(root, page), 'utf8');
  return [...text.matchAll(/^```(\w*)( varies)?\n(.*?)^```$/gms)]
    .map(([, language, varies, body]) => ({ language, varies: varies !== undefined, body }))
    .filter(({ language, body }) => languages.includes(language) && !IS_SETUP.test(body));
}

/** The `$ command` lines of a console block, each with the output that is quoted below it. */
export function exchangesIn(body) {
  return [...body.matchAll(/^\$ (.*)\n((?:(?!\$ ).*\n)*)/gm)].map(([whole, command, quoted]) => ({
    whole,
    command,
    quoted,
  }));
}

/** A table's columns move with the widths of its numbers. */
function withoutNumbers(text) {
  return text.replace(/0x[\da-f]+|\d[\d,.]*/g, '0').replace(/ +/g, ' ');
}

/** A quoted line that is just `…` stands for any number of lines. */
export function quotes(quoted, output, varies = false) {
  if (varies) return quotes(withoutNumbers(quoted), withoutNumbers(output));
  const parts = quoted.split(/^…\n/m).map((part) => part.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'));
  return new RegExp(`^${parts.join('(?:[^\\n]*\\n)*?')}$`).test(output);
}

/** Gives `work` a shell in a scratch directory that has the examples, the package, and `layout` on its PATH. */
export function withShell(work) {
  const cwd = mkdtempSync(join(tmpdir(), 'layout-docs-'));
  for (const directory of ['bin', 'node_modules']) mkdirSync(join(cwd, directory));
  symlinkSync(join(root, 'bin', 'layout.cjs'), join(cwd, 'bin', 'layout'));
  symlinkSync(root, join(cwd, 'node_modules', 'object-layout'));
  symlinkSync(join(root, 'examples'), join(cwd, 'examples'));
  const { FORCE_COLOR: _, ...inherited } = process.env;
  const env = { ...inherited, PATH: [join(cwd, 'bin'), inherited.PATH].join(delimiter) };
  try {
    return work((script, input = '') => {
      const options = { cwd, env, input, encoding: 'utf8', maxBuffer: 2 ** 28 };
      const { status, stdout } = spawnSync('bash', ['-c', `exec 2>&1\n${script}`], options);
      return { status, output: stdout };
    });
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}
