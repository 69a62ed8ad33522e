/** The whole heap of a program that is dumped with gcore while it runs. */
import { execFileSync, spawn } from 'node:child_process';
import { existsSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { beforeAll, describe, expect, test } from 'vitest';
import { inspect } from '../../src/index.js';
import { scratchDirectory } from '../support/cli.js';
import { describeWith, optionalPrograms } from '../support/installed.js';
import { LEAK, runtimes, saveCore } from './core-support.js';

const scratch = scratchDirectory();
const [dump, ready] = ['dump', 'ready'].map((name) => join(scratch.path, name));
const ask = async (options) => (await inspect(dump, options))[0];

/** Dumps a program once it has written the file `ready`, and returns what that holds. */
async function dumpWhenReady(command, args) {
  rmSync(ready, { force: true });
  const child = spawn(command, args, { cwd: scratch.path, stdio: 'ignore' });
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

const sbclArgs = (...forms) => [
  ...['--dynamic-space-size', '256', '--noinform', '--no-sysinit', '--no-userinit', '--non-interactive'],
  ...forms.flatMap((form) => ['--eval', form]),
];
const WAIT = (figure) => `(progn (with-open-file (out "ready" :direction :output) (print ${figure} out)) (sleep 100))`;
const THREADS = [
  LEAK,
  '(progn (defstruct junk) (defstruct held) (defstruct bound) (defvar *bound*) (defvar *junk*))',
  `(defun work ()
     (let ((held (loop repeat 50 collect (make-held))) (*bound* (loop repeat 70 collect (make-bound))))
       ${WAIT('(leak-bytes)')} (print held)))`,
  '(progn (gc) (setf *junk* (loop repeat 1000 collect (vector (make-junk)))) (map nil (lambda (box) (fill box 0)) *junk*))',
  '(sb-thread:join-thread (sb-thread:make-thread (function work) :name "worker"))',
];

// gcore would dump the emulator of an arm64 build.
for (const command of ['sbcl', ...optionalPrograms('sbcl-').filter((name) => !name.endsWith('arm64'))])
  describeWith('gcore', command)(`a running ${command}`, () => {
    let leakBytes = 0;
    beforeAll(async () => {
      leakBytes = Number(await dumpWhenReady(command, sbclArgs(...THREADS)));
    });

    test('has its release, its newest objects, and its garbage told apart', async () => {
      const { version, structs, live, unreachable, damage } = await ask();
      const counts = (list) =>
        ['SESSION', 'HELD', 'BOUND', 'JUNK'].map(
          (name) => list.find((each) => each.name === name && each.package === 'COMMON-LISP-USER')?.count,
        );
      expect([`SBCL ${version}\n`, damage]).toEqual([
        execFileSync(command, ['--version'], { encoding: 'utf8' }),
        undefined,
      ]);
      expect(counts(structs)).toEqual([150_100, 50, 70, 1000]);
      expect(counts(live.structs).slice(0, 3)).toEqual([150_100, 50, 70]);
      // A stack may have a stale word or two.
      expect(counts(unreachable.structs)[3]).toBeGreaterThan(995);
    });

    test("names the leak, with the runtime's own sum", async () => {
      const [{ holder, retainedBytes }] = (await ask({ retained: true })).retained;
      expect(holder).toBe('*SESSIONS*');
      expect(Math.abs(retainedBytes / leakBytes - 1)).toBeLessThan(0.001);
    });

    test.each([
      ['held', 'stack', 'the stack of thread "worker"'],
      ['bound', 'binding', 'the binding of *BOUND* in thread "worker"'],
    ])('says which thread keeps what is %s', async (why, root, holder) => {
      expect((await ask({ why: `cl-user::${why}` })).holders[0]).toMatchObject({ root, holder });
    });
  });

describeWith(
  'gcore',
  'sbcl',
  'zstd',
)('a dump of a program whose core is mapped', () => {
  const core = join(scratch.path, 'app.core');
  const save = (name) => saveCore(runtimes.sbcl, core, '', [`(defvar *${name}* 1)`]);
  beforeAll(async () => {
    save('before');
    await dumpWhenReady('sbcl', ['--core', core, ...sbclArgs(WAIT(0))]);
  });

  test('opens when compressed, as systemd keeps it', async () => {
    execFileSync('zstd', ['-1', '-q', dump]);
    expect((await inspect(`${dump}.zst`, { symbol: '*before*' }))[0].datum).toBe('*BEFORE*');
  });

  test('borrows nothing from a core that was rebuilt with one other name of the same length', async () => {
    save('behind');
    execFileSync('touch', [dump]);
    await expect(ask()).rejects.toThrow(/cannot be shown to be the same file.*coredump_filter/s);
  });
});

const CHICKEN = `
  (import (chicken base) (chicken gc) (chicken process))
  (define-record session id name)
  (define-record junk id)
  (define sessions (make-vector 150000 #f))
  (define junk (make-vector 1000 #f))
  (do ((id 0 (+ id 1))) ((= id 1000)) (vector-set! junk id (make-junk id)))
  (do ((id 0 (+ id 1))) ((= id 150000)) (vector-set! sessions id (make-session id (make-string 8 #\\x))))
  (define used (vector-ref (memory-statistics) 1))
  (do ((id 0 (+ id 1))) ((= id 1000)) (vector-set! junk id #f))
  (gc #f)
  (define young (make-session -1 #f))
  (with-output-to-file "ready" (lambda () (print used)))
  (process-sleep 100)`;

describeWith(
  'gcore',
  'csi',
  'csc',
)('a running CHICKEN', () => {
  describe.each(['interpreted', 'compiled'])('%s', (way) => {
    let usedBytes = 0;
    beforeAll(async () => {
      const [source, program] = [scratch.write('leak.scm', CHICKEN), join(scratch.path, 'leak')];
      if (way === 'compiled') execFileSync('csc', [source, '-o', program]);
      usedBytes = Number(
        await (way === 'compiled' ? dumpWhenReady(program, []) : dumpWhenReady('csi', ['-s', source])),
      );
    });

    test("has the runtime's own figure for its heap, and its garbage told apart", async () => {
      const { spaces, live, unreachable, notes } = await ask();
      expect(Math.abs(spaces.find(({ name }) => name === 'heap').bytes / usedBytes - 1)).toBeLessThan(0.01);
      expect(live.structs.find(({ name }) => name === 'session').count).toBe(150_001);
      expect(unreachable.structs.find(({ name }) => name === 'junk').count).toBe(1000);
      expect(notes).toBeUndefined();
    });

    test('names the leak', async () => {
      // A vector has a header and its slots, a record a header, a tag and two fields, and a string a header and 8 bytes.
      const [{ holder, retainedBytes }] = (await ask({ retained: true })).retained;
      expect(holder).toBe('sessions');
      expect(Math.abs(retainedBytes / (150_000 * (8 + 32 + 16)) - 1)).toBeLessThan(0.001);
    });
  });
});
