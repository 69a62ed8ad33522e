#!/usr/bin/env node
// Starting up is most of a small command's time, so the bundle is run from V8's cache of its compiled code.
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const { Script } = require('node:vm');

const bundle = join(__dirname, '..', 'dist', 'cli.cjs');

function readIfThere(path) {
  try {
    return readFileSync(path);
  } catch {
    return undefined;
  }
}

/** A cache from another version of Node is simply ignored. */
function load(cachedData) {
  const source = readIfThere(bundle);
  if (source === undefined) {
    console.error('layout: not built yet; run npm install in its directory');
    process.exit(2);
  }
  const script = new Script(source.latin1Slice(), { filename: bundle, cachedData });
  return { script, main: script.runInThisContext()(require, bundle, (specifier) => import(specifier)) };
}

if (require.main === module) load(readIfThere(`${bundle}.cache`)).main(process.argv.slice(2));
else module.exports = { load, bundle };
