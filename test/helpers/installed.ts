import { existsSync, readdirSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { describe } from 'vitest';

/** The full path of a program on PATH. */
export function which(command) {
  return (process.env.PATH ?? '')
    .split(delimiter)
    .map((directory) => join(directory, command))
    .find(existsSync);
}

/** The programs on PATH whose names start so. They come from Debian suites that may be out of reach, so none is required. */
export function optionalPrograms(prefix) {
  const directories = (process.env.PATH ?? '').split(delimiter).filter(existsSync);
  const names = directories.flatMap((directory) => readdirSync(directory)).filter((name) => name.startsWith(prefix));
  return [...new Set(names)].sort();
}

/** `describe`, skipped visibly unless all the programs are installed. CI installs them, and fails on a skip. */
export function describeWith(...commands) {
  const missing = commands.filter((command) => which(command) === undefined);
  return (name, body) =>
    missing.length === 0 ? describe(name, body) : describe.skip(`${name} (needs ${missing.join(', ')})`, body);
}

/** Multiplies the runs of every seeded property: `FUZZ_FACTOR=100 npm test` is the long run. */
export const FUZZ_FACTOR = Number(process.env.FUZZ_FACTOR ?? 1);
