import { expect, test } from 'vitest';
import { probe } from '../../schemes/sbcl/probe.js';
import { gc } from '../../src/index.js';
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
import { KIB, start } from './traits-support.js';

const scratch = scratchDirectory();

/**
 * No stack word may pin the data, so only threads that have ended ever touch it. The emulated 32-bit build has one
 * thread: there it is touched far down the stack, below where the collector's frames will be.
 */
const PRELUDE = `
(defun address (x) (sb-kernel:get-lisp-obj-address x))
${LISP_PRELUDE}
#+x86 (defmacro aside (&body body) \`(prog1 (apart (lambda () ,@body)) (sb-sys:scrub-control-stack)))
#+x86 (defun apart (thunk)
  (let ((room (make-array 2000 :initial-element 0))) (declare (dynamic-extent room)) (setf (svref room 0) (funcall thunk))))
#-x86 (defmacro aside (&body body)
  \`(let* ((thread (sb-thread:make-thread (lambda () ,@body))) (result (sb-thread:join-thread thread)))
     (sb-thread::%dispose-thread-structs)
     result))
(defmacro keep (form) \`(aside (setf *root* ,form) nil))
(defun root-address () (aside (address *root*)))
(defun moves (&rest options) (let ((before (- (root-address)))) (apply #'gc options) (if (= (- before) (root-address)) :false :true)))
(defun page-type ()
  (aside (logand 7 (slot (deref sb-vm::page-table (sb-vm::find-page-index (address *root*))) 'sb-vm::flags))))
`;

function runOn(command, program) {
  const file = scratch.write('program.lisp', `${PRELUDE} ${program} (finish-output) (exit :code 0 :abort t)`);
  return answersOf(command, probe.arguments(file));
}

function beside(command, scheme, wordBytes, largeBytes) {
  const sbcl = (program) => runOn(command, program);

  test('a collection leaves each type of object in the same order', () => {
    const real = sbcl(
      SHAPES.map((shape) => `(gc :full t) (keep (fresh '${shape})) (gc) (answer (aside (blocks *root*)))`).join(''),
    );
    expect(SHAPES.map((shape) => orderOf(ourBlocksAfter('minor', scheme, shape), { byType: true }))).toEqual(
      real.map((blocks) => orderOf(blocks, { byType: true })),
    );
  });

  test('objects stop moving at the same size', () => {
    const makers = { vector: '', bytevector: ":element-type '(unsigned-byte 8)" };
    const [slots, bytes] = [largeBytes / wordBytes - 4, largeBytes - 4 * wordBytes];
    const subjects = [
      ['vector', slots],
      ['vector', slots + 1],
      ['bytevector', bytes],
      ['bytevector', bytes + 1],
    ];
    const real = sbcl(
      subjects.map(([type, length]) => `(keep (make-array ${length} ${makers[type]})) (answer (moves))`).join(''),
    );
    expect(subjects.flatMap((subject) => ourMoves(scheme, subject.join(' '), ['minor']))).toEqual(real);
  });

  test('the same collections promote, and a full one ends in the same generation', () => {
    const forms = { new: '(keep (list 1))', minor: '(gc)', full: '(gc :full t)' };
    const real = sbcl(
      `(gc :full t) ${STEPS.map((step) => `${forms[step]} (answer (aside (sb-kernel:generation-of *root*)))`).join('')}`,
    );
    expect(ourGenerations(scheme)).toEqual(real);
  });

  test('objects are born on, and copied to, the same types of page', () => {
    const names = { 1: 'unboxed', 2: 'boxed', 3: 'mixed', 4: 'small mixed', 5: 'cons' };
    const subjects = {
      pair: '(cons 0 0)',
      'vector 3': '(make-array 3)',
      'vector 1000': '(make-array 1000)',
      'vector 20000': '(make-array 20000)',
      'bytevector 200000': "(make-array 200000 :element-type '(unsigned-byte 8))",
      'string abc': '(make-string 3)',
      'flonum 1.5': '(read-from-string "1.5d0")',
      'bignum 100000000000000000000': '(read-from-string "100000000000000000000")',
      'ratio 1 3': '(read-from-string "1/3")',
      'ratio 1 100000000000000000000': '(read-from-string "1/100000000000000000000")',
      'complex 1 3': '(read-from-string "#c(1 3)")',
      'symbol #:g': '(make-symbol "G")',
      'weak 1': '(make-weak-pointer 1)',
      'struct point x y': '(make-point)',
      'array 2 2': "(make-array '(2 2))",
      'closure 1': '(let ((x (random 9))) (lambda () x))',
      'pointer 16': '(sb-sys:int-sap (random 16))',
      'hash-vector 1':
        "(let ((table (make-hash-table :test 'eq))) (setf (gethash (list 0) table) 0) (sb-impl::hash-table-pairs table))",
    };
    const real = sbcl(
      `(defstruct point x y) ${Object.values(subjects)
        .map((form) => `(keep ${form}) (answer (list (page-type) (progn (gc) (page-type))))`)
        .join('')}`,
    );
    const ours = Object.keys(subjects).map((subject) => {
      const { alloc, minor } = start(scheme);
      const root = alloc(subject);
      const born = root.area.name;
      minor();
      return [subject, born, root.area.name];
    });
    expect(ours).toEqual(Object.keys(subjects).map((subject, i) => [subject, ...real[i].map((type) => names[type])]));
  });
}

describeWith('sbcl')('beside SBCL', () => {
  beside('sbcl', 'sbcl', 8, 128 * KIB);

  test('2,000 byte vectors of 16,384 elements take as many bytes and pages as the page map says', () => {
    const [real] = runOn(
      'sbcl',
      `
      (keep (loop repeat 2000 collect (make-array 16384 :element-type '(unsigned-byte 8)))) (gc :full t)
      (answer (aside (list (reduce #'+ *root* :key #'primitive-object-size)
        (length (remove-duplicates (loop for x in *root* for end = (+ (address x) 16384)
          append (list (sb-vm::find-page-index (address x)) (sb-vm::find-page-index end))))))))`,
    );
    const { areas } = gc({ workload: 'bytevectors:2000,16384' }, { scheme: 'sbcl' }).pages.after;
    const unboxed = areas.filter(({ name }) => name === 'unboxed');
    expect(['usedBytes', 'pages'].map((key) => unboxed.reduce((sum, area) => sum + area[key], 0))).toEqual(real);
  });
});

describeWith('sbcl32')('beside 32-bit SBCL', () => beside('sbcl32', 'sbcl:32', 4, 16 * KIB));
