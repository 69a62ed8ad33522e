import { execFileSync, spawn } from 'node:child_process';
import { existsSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout } from 'node:timers/promises';

/** Dumps a program once it has written the file `ready` beside the dump, and returns what that holds. */
export async function dumpWhenReady(dump, command, args = []) {
  const ready = join(dirname(dump), 'ready');
  rmSync(ready, { force: true });
  const child = spawn(command, args, { cwd: dirname(dump), stdio: ['pipe', 'ignore', 'ignore'] });
  try {
    while (!existsSync(ready) && child.exitCode === null) await setTimeout(100);
    await setTimeout(200);
    execFileSync('gcore', ['-o', dump, String(child.pid)], { stdio: 'ignore' });
    renameSync(`${dump}.${child.pid}`, dump);
    return readFileSync(ready, 'utf8');
  } finally {
    child.kill('SIGKILL');
  }
}
