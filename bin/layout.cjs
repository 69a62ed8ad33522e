#!/usr/bin/env node
// Starting up is most of a small command's time, so a bundle is run from V8's cache of its compiled code, and the
// commonest commands have small bundles of their own.
const { mkdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } = require('node:fs');
const { dirname, join } = require('node:path');
const { Script } = require('node:vm');

const SMALL = ['alloc', 'show', 'size', 'diff', 'inspect'];
/** What a small bundle imports in place of a module that it lacks. */
const LEFT_OUT = 'left-out';
/** A pipe cannot be read twice, so a command that may read one must not have to start again. */
const READS_INPUT = /^(-$|-f|--file|--against|--types)/;
/** Nor must `inspect`, when it has done its long work and comes to write another format. */
const CHOOSES_FORMAT = /^(-o|--output|--format)/;
/** Work on a heap's graph is so long that V8 throws the code for starting up away. */
const BUILDS_GRAPH = /^--(retained|why)/;

const pathOf = (name) => join(__dirname, '..', 'dist', `${name}.cjs`);

function readIfThere(path, encoding) {
  try {
    return readFileSync(path, encoding);
  } catch {
    return undefined;
  }
}

/** Beside the bundle, or among the user's own caches if the package cannot be written to. */
function* cachePaths(name) {
  yield `${pathOf(name)}.cache`;
  const { XDG_CACHE_HOME, HOME } = process.env;
  if (XDG_CACHE_HOME || HOME) yield join(XDG_CACHE_HOME || join(HOME, '.cache'), 'object-layout', `${name}.cache`);
}

/**
 * Names the very Node and bundle that a cache is for, and ends its file. V8's own check is too weak: it accepts the
 * cache of another patch release, and then crashes.
 */
function stampOf(bundle) {
  const files = [process.execPath, bundle].map((path) => statSync(path, { throwIfNoEntry: false }) ?? {});
  return `\n${process.version} ${files.map(({ ino, size, mtimeMs }) => `${ino} ${size} ${mtimeMs}`).join(' ')}`;
}

function readCache(name, stamp) {
  for (const path of cachePaths(name)) {
    const cache = readIfThere(path);
    const end = cache === undefined ? 0 : cache.length - stamp.length;
    if (end > 0 && cache.latin1Slice(end) === stamp) return cache.subarray(0, end);
  }
}

function saveCache(name, stamp, script) {
  for (const path of cachePaths(name)) {
    const draft = `${path}.${process.pid}`;
    let isBegun = false;
    try {
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(draft, '');
      isBegun = true;
      writeFileSync(draft, Buffer.concat([script.createCachedData(), Buffer.from(stamp)]));
      return renameSync(draft, path);
    } catch {
      // Without a cache the next run only starts more slowly.
      if (isBegun) rmSync(draft, { force: true });
    }
  }
}

/** A cache holds only the functions that ran, so unlike kinds of work do not share one. */
function cacheNameOf(name, args) {
  if (name === 'inspect' && args.some((arg) => BUILDS_GRAPH.test(arg))) return 'inspect-graph';
  return name === 'cli' && /^[a-z]{2,12}$/.test(args[0]) && !SMALL.includes(args[0]) ? `cli-${args[0]}` : name;
}

/** Runs the command line from a bundle. The first run that succeeds on each Node saves the cache. */
async function start(name, args, warned = new Set()) {
  const path = pathOf(name);
  const source = readIfThere(path, 'utf8');
  if (source === undefined) {
    console.error('layout: not built yet; run npm install in its directory');
    process.exit(2);
  }
  const stamp = stampOf(path);
  const cacheName = cacheNameOf(name, args);
  const cachedData = readCache(cacheName, stamp);
  const script = new Script(source, { filename: path, cachedData: cachedData ?? readCache(name, stamp) });
  // The import never settles: nothing but warnings has been written yet, and the whole bundle starts afresh.
  // biome-ignore lint/suspicious/noThenProperty: it stands for a promise
  const leftOut = { then: () => start('cli', args, warned) };
  const load = (specifier) => (specifier === LEFT_OUT ? leftOut : require(specifier));
  await script.runInThisContext()(load, path, (specifier) => import(specifier))(args, warned);
  const didWork = !process.exitCode && !args.includes('--help') && !args.includes('-h');
  if ((cachedData === undefined || script.cachedDataRejected) && didWork) saveCache(cacheName, stamp, script);
}

if (require.main === module) {
  const args = process.argv.slice(2);
  const needsAll = (arg) => READS_INPUT.test(arg) || (args[0] === 'inspect' && CHOOSES_FORMAT.test(arg));
  const isSmall = SMALL.includes(args[0]) && !args.some(needsAll);
  start(isSmall && !process.env.LAYOUT_DEBUG ? args[0] : 'cli', args);
} else module.exports = { pathOf, SMALL, LEFT_OUT };
