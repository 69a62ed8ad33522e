/** What is called alive is what the runtime's own full collection keeps. */
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { inspect } from '../../src/index.js';
import { scratchDirectory } from '../helpers/cli.js';
import { describeWith, optionalPrograms } from '../helpers/installed.js';
import { dumpWhenReady } from './running-programs.js';

const scratch = scratchDirectory();
const dump = join(scratch.path, 'dump');
const ask = async (options) => (await inspect(dump, options))[0];

const CHICKEN = `
  (import (chicken base) (chicken foreign) (chicken gc) (chicken process) (chicken process-context))
  (declare (disable-interrupts))
  (foreign-declare "static C_word kept = C_SCHEME_FALSE; static C_word *slots[] = { &kept };")
  (define protect! (foreign-lambda* void ((scheme-object x)) "C_gc_protect(slots, 1); C_mutate(&kept, x);"))
  (define trace! (foreign-lambda* void ((scheme-object x)) "C_emit_trace_info2(0, x, C_SCHEME_FALSE, C_SCHEME_FALSE);"))
  (define-record item id)
  (define (items) (let loop ((n 0) (all '())) (if (= n 50000) all (loop (+ n 1) (cons (make-item n) all)))))
  (define held #f)
  (case (string->symbol (car (command-line-arguments)))
    ((symbols) (set! held (map (lambda (x) (string->symbol (number->string (item-id x)))) (items))) (gc #t))
    ((first) (make-vector 1000000 #f))
    ((protected) (protect! (items)) (gc #t))
    ((traced) (set! held (items)) (gc #t) (trace! held)))
  (set! held #f)
  (gc #f)
  (if (pair? (cdr (command-line-arguments)))
      (begin (gc #t) (gc #t) (print (vector-ref (memory-statistics) 1)))
      (begin (with-output-to-file "ready" void) (process-sleep 100)))`;

describeWith('gcore', 'csc')('CHICKEN', () => {
  test.each([
    ['symbols', undefined],
    // The heap is resized for it, so it lies where the collector's own pointer to its space points.
    ['first', undefined],
    ['protected', 'a C variable given to C_gc_protect'],
    ['traced', 'the trace buffer'],
  ])('keeps of what is %s as much as its collector does', async (kind, holder) => {
    const program = join(scratch.path, 'roots');
    execFileSync('csc', ['-no-trace', scratch.write('roots.scm', CHICKEN)], { cwd: scratch.path });
    const keptBytes = Number(execFileSync(program, [kind, 'collect'], { encoding: 'utf8' }));
    await dumpWhenReady(dump, program, [kind]);
    const { live, spaces } = await ask();
    const staticBytes = spaces.reduce((sum, { name, bytes }) => sum + (name === 'static' ? bytes : 0), 0);
    expect(Math.abs((live.bytes - staticBytes) / keptBytes - 1)).toBeLessThan(0.02);
    if (holder !== undefined) expect((await ask({ retained: true })).retained[0].holder).toBe(holder);
  });
});

const ARENA = `(progn
  (defstruct item)
  (defun fill-arena (arena)
    (let ((box (sb-vm:with-arena (arena) (make-array 3))))
      (setf (svref box 0) (loop repeat 500 collect (make-item)))
      nil)))`;

for (const command of optionalPrograms('sbcl-').filter((name) => !name.endsWith('arm64'))) {
  const hasArenas = () =>
    execFileSync(command, ['--script'], { input: '(princ (find-symbol "WITH-ARENA" :sb-vm))', encoding: 'utf8' }) !==
    'NIL';
  if (hasArenas())
    describeWith('gcore')(command, () => {
      test('keeps what only an arena holds', async () => {
        const forms = [
          ARENA,
          '(sb-thread:join-thread (sb-thread:make-thread (function fill-arena) :arguments (sb-vm:new-arena 1000000)))',
          '(progn (gc :full t) (close (open "ready" :direction :output)) (sleep 100))',
        ];
        const args = ['--dynamic-space-size', '160', '--non-interactive', ...forms.flatMap((form) => ['--eval', form])];
        await dumpWhenReady(dump, command, args);
        expect((await ask()).live.structs.find(({ name }) => name === 'ITEM').count).toBe(500);
        expect((await ask({ check: true })).problems).toEqual([]);
      });
    });
}
