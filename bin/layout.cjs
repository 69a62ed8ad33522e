#!/usr/bin/env node
// Starting up is most of a small command's time, so the bundle is run from V8's cache of its compiled code.
const { mkdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } = require('node:fs');
const { dirname, join } = require('node:path');
const { Script } = require('node:vm');
const { crc32 } = require('node:zlib');

const BUNDLE = join(__dirname, '..', 'dist', 'cli.cjs');

function readIfThere(path) {
  try {
    return readFileSync(path);
  } catch {
    return undefined;
  }
}

/** Beside the bundle, or among the user's own caches if the package cannot be written to. */
function* cachePaths(command) {
  const name = `${command}.cjs.cache`;
  yield join(dirname(BUNDLE), name);
  const { XDG_CACHE_HOME, HOME } = process.env;
  if (XDG_CACHE_HOME || HOME) yield join(XDG_CACHE_HOME || join(HOME, '.cache'), 'object-layout', name);
}

/**
 * The line that ends a cache's file: its checksum, and the very Node and bundle that it is for. V8's own check is too
 * weak. It accepts a damaged cache, or that of another patch release, and then crashes.
 */
function stampOf(code) {
  const files = [process.execPath, BUNDLE].map((path) => statSync(path, { throwIfNoEntry: false }) ?? {});
  const identities = files.map(({ ino, size, mtimeMs }) => `${ino} ${size} ${mtimeMs}`);
  return `\n${crc32(code)} ${process.version} ${identities.join(' ')}`;
}

function readCache(command) {
  for (const path of cachePaths(command)) {
    const file = readIfThere(path);
    const code = file?.subarray(0, Math.max(0, file.lastIndexOf('\n')));
    if (code !== undefined && file.latin1Slice(code.length) === stampOf(code)) return code;
  }
}

function saveCache(command, code) {
  for (const path of cachePaths(command)) {
    const draft = `${path}.${process.pid}`;
    let isBegun = false;
    try {
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(draft, '');
      isBegun = true;
      writeFileSync(draft, Buffer.concat([code, Buffer.from(stampOf(code))]));
      return renameSync(draft, path);
    } catch {
      // Without a cache the next run only starts more slowly.
      if (isBegun) rmSync(draft, { force: true });
    }
  }
}

/** A cache holds only the functions that ran, so each command has its own. Its first run that succeeds saves it. */
async function start(args) {
  // The bundle is all ASCII, and this is the quickest way to read that.
  const source = readIfThere(BUNDLE)?.latin1Slice();
  if (source === undefined) {
    console.error('layout: not built yet; run npm install in its directory');
    process.exit(2);
  }
  const command = /^[a-z]{2,12}$/.test(args[0] ?? '') ? args[0] : 'help';
  const cachedData = readCache(command);
  const script = new Script(source, { filename: BUNDLE, cachedData });
  const run = () => script.runInThisContext()(require, BUNDLE, (specifier) => import(specifier))(args);
  if (cachedData !== undefined && !script.cachedDataRejected) return run();
  // In a long run V8 would throw away the code for starting up. It refuses a cache that is saved under other flags.
  const { setFlagsFromString } = require('node:v8');
  setFlagsFromString('--no-flush-bytecode');
  await run();
  setFlagsFromString('--flush-bytecode');
  if (!process.exitCode && !args.includes('--help') && !args.includes('-h'))
    saveCache(command, script.createCachedData());
}

start(process.argv.slice(2));
