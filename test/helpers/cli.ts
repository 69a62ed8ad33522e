import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { MessageChannel, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { afterAll } from 'vitest';

export const root = fileURLToPath(new URL('../..', import.meta.url));
export const launcher = join(root, 'bin', 'layout.cjs');

const MOST_MILLISECONDS = 110_000;
/** A plug-in stays loaded once it is imported, and a device is the process's own. */
const NEEDS_PROCESS = /\.[cm]?[jt]s\b|\/(dev|proc)\//;

function environment(own) {
  const { FORCE_COLOR: _force, NO_COLOR: _no, ...inherited } = process.env;
  return { ...inherited, ...own };
}

/** Runs the built command in a process of its own, with no colour settings inherited. */
export function layoutProcess(args, { input = '', env = {}, cwd = root, nodeFlags = [] } = {}) {
  const limits = { maxBuffer: 2 ** 28, timeout: MOST_MILLISECONDS };
  const options = { input, cwd, env: environment(env), encoding: 'utf8', ...limits };
  const { status, stdout, stderr } = spawnSync(process.execPath, [...nodeFlags, launcher, ...args], options);
  return { status, stdout, stderr };
}

let thread: ReturnType<typeof startThread> | undefined;

function startThread() {
  const { port1: port, port2 } = new MessageChannel();
  const finished = new Int32Array(new SharedArrayBuffer(4));
  const worker = new Worker(new URL('cli-thread.mjs', import.meta.url), {
    workerData: { port: port2, finished },
    transferList: [port2],
    execArgv: [],
    // No deeper than a main thread's.
    resourceLimits: { stackSizeMb: 1.2 },
  });
  worker.unref();
  return { worker, port, finished };
}

/** Runs the command line in a thread that stays warm, unless the arguments or options concern the process. */
export function layout(args, options = {}) {
  const { input = '', cwd = root, env, nodeFlags } = options;
  if (env || nodeFlags || args.some((arg) => NEEDS_PROCESS.test(arg))) return layoutProcess(args, options);
  thread ??= startThread();
  const { worker, port, finished } = thread;
  const before = process.cwd();
  process.chdir(cwd);
  finished[0] = 0;
  port.postMessage({ args: args.map(String), input, env: environment() });
  Atomics.wait(finished, 0, 0, MOST_MILLISECONDS);
  process.chdir(before);
  const reply = receiveMessageOnPort(port);
  if (reply !== undefined) return reply.message;
  thread = undefined;
  worker.terminate();
  throw new Error(`layout ${args.join(' ')} did not end`);
}

/** The documents that a command prints with `--json`. */
export function layoutJson(args, options) {
  const { stdout, stderr } = layout([...args, '--json'], options);
  if (stdout === '') throw new Error(stderr);
  return stdout
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
}

/** A directory that is removed after the file's tests. Call it at the top level. */
export function scratchDirectory() {
  const path = mkdtempSync(join(tmpdir(), 'layout-test-'));
  afterAll(() => rmSync(path, { recursive: true, force: true }));
  const write = (name, contents) => {
    writeFileSync(join(path, name), contents);
    return join(path, name);
  };
  return { path, write };
}
