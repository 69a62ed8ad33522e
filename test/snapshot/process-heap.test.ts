/** The whole heap of an SBCL that is dumped with gcore while it runs. */
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { inspect } from '../../src/index.js';
import { scratchDirectory } from '../helpers/cli.js';
import { describeWith, optionalPrograms } from '../helpers/installed.js';
import { LEAK, runtimes, saveCore } from './core-support.js';
import { dumpWhenReady } from './running-programs.js';

const scratch = scratchDirectory();
const dump = join(scratch.path, 'dump');
const ask = async (options) => (await inspect(dump, options))[0];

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
      leakBytes = Number(await dumpWhenReady(dump, command, sbclArgs(...THREADS)));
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
    await dumpWhenReady(dump, 'sbcl', ['--core', core, ...sbclArgs(WAIT(0))]);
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
