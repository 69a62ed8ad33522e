#!/usr/bin/env node
// Starting up is most of a small command's time, so a bundle is run from V8's cache of its compiled code, and the
// commonest commands have small bundles of their own.
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const { Script } = require('node:vm');

const SMALL = ['alloc', 'show', 'size', 'diff'];
/** What a small bundle imports in place of a module that it lacks. */
const LEFT_OUT = 'left-out';
/** A pipe cannot be read twice, so a command that may read one must not have to start again. */
const READS_INPUT = /^(-$|-f|--file|--against)/;

const pathOf = (name) => join(__dirname, '..', 'dist', `${name}.cjs`);

function readIfThere(path) {
  try {
    return readFileSync(path);
  } catch {
    return undefined;
  }
}

/** Runs the command line from a bundle. A cache from another version of Node is simply ignored. */
function start(name, args) {
  const path = pathOf(name);
  const source = readIfThere(path);
  if (source === undefined) {
    console.error('layout: not built yet; run npm install in its directory');
    process.exit(2);
  }
  const script = new Script(source.latin1Slice(), { filename: path, cachedData: readIfThere(`${path}.cache`) });
  // The import never settles: nothing has been written yet, and the whole bundle starts afresh.
  // biome-ignore lint/suspicious/noThenProperty: it stands for a promise
  const leftOut = { then: () => start('cli', args) };
  const load = (specifier) => (specifier === LEFT_OUT ? leftOut : require(specifier));
  return { script, done: script.runInThisContext()(load, path, (specifier) => import(specifier))(args) };
}

if (require.main === module) {
  const args = process.argv.slice(2);
  const isSmall = SMALL.includes(args[0]) && !args.some((arg) => READS_INPUT.test(arg));
  start(isSmall && !process.env.LAYOUT_DEBUG ? args[0] : 'cli', args);
} else module.exports = { start, pathOf, SMALL, LEFT_OUT };
