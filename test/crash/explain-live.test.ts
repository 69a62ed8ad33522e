import { spawnSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { decode } from '../../src/index.js';
import { describeWith, which } from '../helpers/installed.js';
import { findingIn } from './samples.js';

function outputOf(command, args) {
  const options = { encoding: 'utf8', input: '', timeout: 60_000 };
  return spawnSync('sh', ['-c', 'exec "$@" 2>&1', 'sh', command, ...args], options).stdout;
}

const survive = '(format t "survived ~a" (* 6 7)) (finish-output) (quit)';
const compiled = (body) => `(progn (defvar *kept* nil) (funcall (compile nil '(lambda () ${body}))) ${survive})`;

/** The program dies of this cause in a small heap, and lives in the heap that its last words lead to. */
async function checkRemedy(run, smallHeap, cause) {
  const finding = await findingIn(run(smallHeap));
  expect(finding.cause).toBe(cause);
  expect(run(finding.option)).toContain('survived 42');
}

function checkSbcl(command, halfPage) {
  const run = (heap, ...forms) =>
    outputOf(command, [
      ...heap.split(' '),
      '--noinform',
      '--disable-ldb',
      '--non-interactive',
      ...forms.flatMap((form) => ['--eval', form]),
    ]);
  const SMALL = '--dynamic-space-size 128MB';

  test.each([
    [
      'page-waste',
      `(dotimes (i ${Math.round(4_400_000 / halfPage)}) (push (make-array ${halfPage}) *kept*)) (gc :full t)`,
    ],
    ['no-room-to-copy', '(dotimes (i 4200000) (push 1 *kept*)) (gc :full t)'],
    ['large-request', '(setq *kept* (make-array 30000000))'],
  ])('%s is cured by the suggested heap', (cause, body) =>
    checkRemedy((heap) => run(heap, compiled(body)), SMALL, cause),
  );

  test.each([
    ['(cdr x)', '-5', 'list', 'cdr'],
    ['(car x)', '#\\a', 'list', 'car'],
    ['(point-z x)', '10', 'structure', 'slot 2'],
    ['(svref x 3)', '#\\z', 'vector', 'element 3'],
    ['(svref x 300)', '0', 'vector', 'element 300'],
  ])('%s of %s is among the readings of its fault', async (access, value, usedAs, slot) => {
    const form = `(funcall (compile nil '(lambda (x) (declare (optimize (safety 0))) ${access})) ${value})`;
    const { readings } = await findingIn(run(SMALL, '(defstruct point x y z)', form));
    expect(readings).toContainEqual(expect.objectContaining({ value, usedAs, slot }));
  });

  test('names a function that recurs, and counts its frames to the end of the backtrace', async () => {
    const output = run(SMALL, '(defun f (x) (1+ (f x)))', '(f 1)');
    const count = output.match(/^\d+: \(F /gm).length;
    expect(await findingIn(output)).toMatchObject({
      summary: expect.stringContaining(`in F, which is on the stack at least ${count} times`),
      calls: [{ name: 'F', count }],
    });
  });

  test.each(['#(10 #\\a NIL)', '#(1 2)', '(1 . #\\a)'])('decode finds the build in a dump of %s', (datum) => {
    const words = { '#(10 #\\a NIL)': 6, '#(1 2)': 4 }[datum] ?? 2;
    expect(decode(run(SMALL, `(sb-vm:hexdump '${datum} ${words})`))[0].datum).toBe(datum);
  });
}

describeWith('sbcl')('SBCL', () => {
  checkSbcl('sbcl', 2100);

  test.each([
    ['(defun launch () (list (run-program "/nonexistent" nil))) (launch)', /look first at LAUNCH, which led/],
    ['(defun setup () (list (load-shared-object "libnone.so"))) (setup)', /look first at SETUP, which led/],
    ['(defun env (name) (list (posix-getenv name))) (env 3)', /look first at ENV, which led/],
    ['(make-package :sb-shop) (defun sb-shop::total (x) (car x)) (sb-shop::total 3)', /look first at SB-SHOP::TOTAL/],
    [
      "(defun sum (list) (list (apply '+ list))) (sum (make-list 1000000 :initial-element 1))",
      /given to apply.*in SUM/,
    ],
    ['(defun big () (list (make-alien char (expt 2 50)))) (big)', /refused make-alien 1125899906842624 bytes/],
    ['(print (length (make-array (expt 10 15))))', /no heap can be large enough/],
  ])('the error of %s is laid at the right door', async (program, summary) => {
    const forms = `(with-input-from-string (in ${JSON.stringify(program)}) (load in))`;
    const text = outputOf('sbcl', ['--noinform', '--disable-ldb', '--non-interactive', '--eval', forms]);
    expect((await findingIn(text)).summary).toMatch(summary);
  });
});

for (const [command, halfPage] of [
  ['sbcl-bullseye', 2100],
  ['sbcl-forky', 2100],
  ['sbcl-trixie-arm64', 4200],
])
  if (which(command)) describe(command, () => checkSbcl(command, halfPage));

describeWith('csi')('CHICKEN', () => {
  test.each([
    ['-:hm16m', '(make-vector 10000000 0)', 'large-request'],
    ['-:hm64m', '(make-string 50000000)', 'large-request'],
    ['-:hm16m', '(let loop ((kept (list))) (loop (cons (make-vector 100000) kept)))', 'no-room-to-copy'],
  ])('under %s, %s dies of %s', async (heap, program, cause) => {
    expect((await findingIn(outputOf('csi', ['-:g', heap, '-e', program]))).cause).toBe(cause);
  });

  test('survives in the suggested heap', () => {
    const program =
      '(import (chicken gc)) (define kept (do ((i 0 (+ i 1)) (l (list) (cons i l))) ((= i 600000) l))) (gc #t) (print "survived " (* 6 7))';
    return checkRemedy((heap) => outputOf('csi', ['-:g', heap, '-e', program]), '-:hm32m', 'no-room-to-copy');
  });
});

describeWith('cmucl')('CMUCL', () => {
  test.each([
    ['no-room-to-copy', '(dotimes (i 5000000) (push 1 *kept*)) (gc :full t)'],
    ['large-request', '(setq *kept* (make-array 30000000))'],
  ])('%s is cured by the suggested heap', (cause, body) => {
    const run = (heap) => outputOf('cmucl', [...heap.split(' '), '-noinit', '-batch', '-eval', compiled(body)]);
    return checkRemedy(run, '-dynamic-space-size 64', cause);
  });
});
