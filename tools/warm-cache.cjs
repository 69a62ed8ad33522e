// Runs the commonest commands once, then saves the code that V8 compiled for them.
const { renameSync, writeFileSync } = require('node:fs');
const { bundle, load } = require('../bin/layout.cjs');

async function warm() {
  const { script, main } = load();
  await main(['alloc', 'vector', '3', '--scheme', 'all']);
  await main(['show', '(1 "two" #(3.5 x))', '--json']);
  writeFileSync(`${bundle}.${process.pid}`, script.createCachedData());
  renameSync(`${bundle}.${process.pid}`, `${bundle}.cache`);
}

warm();
