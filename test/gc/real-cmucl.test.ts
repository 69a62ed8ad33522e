import { expect, test } from 'vitest';
import { scratchDirectory } from '../helpers/cli.js';
import { describeWith } from '../helpers/installed.js';
import {
  answersOf,
  LISP_PRELUDE,
  orderOf,
  ourBlocksAfter,
  ourGenerations,
  ourMoves,
  SHAPES,
  STEPS,
} from './real-support.js';

const scratch = scratchDirectory();

/** A stack word pins a whole run of pages. Pairs fill a page exactly, so a `gap` of them on each side ends the run. */
const PRELUDE = `
(setf ext:*gc-verbose* nil)
(defun address (x) (kernel:get-lisp-obj-address x))
${LISP_PRELUDE}
(defvar *gap*)
(defun gap () (setf *gap* (make-list 5000)) (setf *gap* nil))
(defun call-keeping (make) (gap) (setf *root* (funcall make)) (gap) nil)
(defmacro keep (form) \`(call-keeping (compile nil '(lambda () ,form))))
(defun run-gc (&optional full) (sys:scrub-control-stack) (gc :full full) nil)
(defun page () (- (ash (address *root*) -12) (ash (lisp::current-dynamic-space-start) -12)))
(defun generation ()
  (alien:with-alien ((flags c-call:int) (bytes c-call:int))
    (alien:alien-funcall
      (alien:extern-alien "get_page_table_info" (function c-call:void c-call:int (* c-call:int) (* c-call:int)))
      (page) (alien:addr flags) (alien:addr bytes))
    (logand flags 15)))
(setf *compile-print* nil)
(mapc #'compile '(address blocks fresh gap call-keeping run-gc page generation))
`;

function cmucl(program) {
  const file = scratch.write('program.lisp', `${PRELUDE} ${program} (finish-output) (unix:unix-exit 0)`);
  return answersOf('cmucl', ['-quiet', '-noinit', '-nositeinit', '-batch', '-load', file]);
}

describeWith('cmucl')("beside CMUCL's GENCGC", () => {
  test('a collection leaves each type of object in the same order', () => {
    const real = cmucl(
      SHAPES.map((shape) => `(run-gc t) (keep (fresh '${shape})) (run-gc) (answer (blocks *root*))`).join(''),
    );
    expect(SHAPES.map((shape) => orderOf(ourBlocksAfter('minor', 'cmucl', shape), { byType: true }))).toEqual(
      real.map((blocks) => orderOf(blocks, { byType: true })),
    );
  });

  test('objects stop moving at the same size', () => {
    const makers = { vector: '', bytevector: ":element-type '(unsigned-byte 8)" };
    const subjects = [
      ['vector', 4092],
      ['vector', 4093],
      ['bytevector', 16368],
      ['bytevector', 16369],
    ];
    const moves = '(let ((before (page))) (run-gc) (answer (if (= before (page)) :false :true)))';
    const real = cmucl(subjects.map(([type, n]) => `(keep (make-array ${n} ${makers[type]})) ${moves}`).join(''));
    expect(subjects.flatMap((subject) => ourMoves('cmucl', subject.join(' '), ['minor']))).toEqual(real);
  });

  test('the same collections promote, and a full one ends in the same generation', () => {
    const forms = { new: '(keep (list 1))', minor: '(run-gc)', full: '(run-gc t)' };
    const real = cmucl(`(run-gc t) ${STEPS.map((step) => `${forms[step]} (answer (generation))`).join('')}`);
    expect(ourGenerations('cmucl')).toEqual(real);
  });
});
