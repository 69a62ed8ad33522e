import { spawn } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Launcher } from '../probe/launcher.js';
import { describeFileError } from './file-errors.js';

/** How long a pipe may stay open after the process has gone, as it does if a child of its own holds it. */
const DRAIN_MILLISECONDS = 500;

export const launcher: Launcher = {
  start([program, ...args], listener) {
    const child = spawn(program, args);
    child.on('error', (error: NodeJS.ErrnoException) =>
      listener.failedToStart(describeFileError(error), error.code === 'ENOENT'),
    );
    // A write to a process that has gone fails too, and its exit says more.
    child.stdin.on('error', () => undefined);
    child.stdout.setEncoding('latin1').on('data', listener.output);
    child.stderr.setEncoding('utf8').on('data', listener.errorOutput);
    const ended = (status: number | null, signal: string | null): void =>
      listener.ended(signal === null ? `exited with status ${status}` : `was killed by ${signal}`);
    child.on('close', ended);
    child.on('exit', (status, signal) => setTimeout(ended, DRAIN_MILLISECONDS, status, signal).unref());
    return {
      write: (text) => child.stdin.write(text),
      endInput: () => child.stdin.end(),
      kill() {
        for (const stream of [child.stdin, child.stdout, child.stderr]) stream.destroy();
        if (child.pid !== undefined) child.kill('SIGKILL');
      },
    };
  },

  fileExists: existsSync,

  async withFile(text, use) {
    const directory = mkdtempSync(join(tmpdir(), 'layout-verify-'));
    try {
      const file = join(directory, 'probe');
      writeFileSync(file, text);
      return await use(file);
    } finally {
      rmSync(directory, { recursive: true, force: true });
    }
  },
};
