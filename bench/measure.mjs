import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

export const here = (path) => fileURLToPath(new URL(path, import.meta.url));
export const layoutCommand = (...args) => [process.execPath, here('../bin/layout.cjs'), ...args];

// Extra certificates triple the time that Node takes to start, which would flatter a ratio to it.
const { NODE_EXTRA_CA_CERTS: _, ...env } = process.env;

export function median(numbers) {
  return [...numbers].sort((a, b) => a - b)[numbers.length >> 1];
}

/** Runs a command to its end, and returns what it printed and how long it took. */
export function runCommand([command, ...args]) {
  const start = performance.now();
  const { status, stdout, stderr, error } = spawnSync(command, args, { encoding: 'utf8', maxBuffer: 2 ** 28, env });
  if (status !== 0) throw new Error(`${command} ${args.join(' ')} failed: ${error?.message ?? stderr}`);
  return { stdout, milliseconds: performance.now() - start };
}

/** The median of each measurement, taken in turns so that a busy moment falls on all alike. */
export function inTurns(rounds, ...measurements) {
  const samples = Array.from({ length: rounds }, () => measurements.map((measure) => measure()));
  return measurements.map((_, i) => median(samples.map((sample) => sample[i])));
}

export const wallTime = (command) => () => runCommand(command).milliseconds;

/** For a program that times its own work and prints the milliseconds, one figure to a line. */
export const reportedTime = (command) => () => median(runCommand(command).stdout.trim().split('\n').map(Number));
