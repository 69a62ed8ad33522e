// Runs one command line after another for cli.ts, with strings in place of the three standard streams.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { workerData } from 'node:worker_threads';

const { port, finished } = workerData;
const { readSync, writeSync, fstatSync } = fs;
const PIPE = Object.assign(Object.create(fs.Stats.prototype), { mode: fs.constants.S_IFIFO, size: 0 });
let unread;
let written;

fs.fstatSync = (descriptor, ...rest) => (descriptor <= 2 ? PIPE : fstatSync(descriptor, ...rest));
fs.readSync = (descriptor, buffer, ...rest) => {
  if (descriptor !== 0) return readSync(descriptor, buffer, ...rest);
  const length = unread.copy(buffer);
  unread = unread.subarray(length);
  return length;
};
fs.writeSync = (descriptor, bytes, ...rest) => {
  if (descriptor > 2) return writeSync(descriptor, bytes, ...rest);
  const piece = Buffer.from(bytes).subarray(rest[0]);
  written[descriptor].push(piece);
  return piece.length;
};
syncBuiltinESMExports();

port.on('message', async ({ args, input, env }) => {
  [unread, written, process.env, process.exitCode] = [Buffer.from(input), { 1: [], 2: [] }, env, 0];
  try {
    await (await import('../../.compiled/src/cli/main.js')).main(args);
    const [stdout, stderr] = [1, 2].map((descriptor) => Buffer.concat(written[descriptor]).toString());
    port.postMessage({ status: process.exitCode, stdout, stderr });
  } catch (error) {
    port.postMessage({ status: null, stdout: '', stderr: String(error?.stack) });
  }
  Atomics.store(finished, 0, 1);
  Atomics.notify(finished, 0);
});
