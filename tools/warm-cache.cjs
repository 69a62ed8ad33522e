// node warm-cache.cjs BUNDLE runs a usual command from it, then saves the code that V8 compiled.
const { renameSync, writeFileSync } = require('node:fs');
const { pathOf, start } = require('../bin/layout.cjs');

const USUAL = {
  alloc: ['alloc', 'vector', '3'],
  show: ['show', '(1 "two" #(3.5 x))'],
  size: ['size', '(1 "two" #(3.5 x))'],
  diff: ['diff', 'vector', '3'],
  cli: ['show', '(1 "two" #(3.5 x))', '--scheme', 'all'],
};

async function warm(name) {
  const { script, done } = start(name, USUAL[name]);
  await done;
  writeFileSync(`${pathOf(name)}.${process.pid}`, script.createCachedData());
  renameSync(`${pathOf(name)}.${process.pid}`, `${pathOf(name)}.cache`);
}

warm(process.argv[2]);
