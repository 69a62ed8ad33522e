import { expect, test } from 'vitest';
import { scratchDirectory } from '../support/cli.js';
import { describeWith } from '../support/installed.js';
import { start } from './habits-support.js';
import { answersOf, orderOf, ourBlocksAfter, ourMoves, SHAPES } from './real-support.js';

const scratch = scratchDirectory();

/** Only threads that have ended ever touch the data, so no stack word can pin any of it. */
const PRELUDE = `
(defvar *root*)
(defmacro aside (&body body)
  \`(let* ((thread (sb-thread:make-thread (lambda () ,@body))) (result (sb-thread:join-thread thread)))
     (sb-thread::%dispose-thread-structs)
     result))
(defmacro keep (form) \`(aside (setf *root* ,form) nil))
(defun json (x)
  (cond ((listp x) (format nil "[~{~a~^,~}]" (mapcar #'json x)))
        ((symbolp x) (string-downcase x))
        (t (prin1-to-string x))))
(defun answer (x) (write-line (json x)))
(defun address (x) (sb-kernel:get-lisp-obj-address x))
(defun blocks (x)
  (typecase x
    (cons (cons (list "pair" (address x)) (append (blocks (car x)) (blocks (cdr x)))))
    (string (list (list "string" (address x))))
    (vector (cons (list "vector" (address x)) (loop for item across x append (blocks item))))))
(defun fresh (x)
  (typecase x
    (cons (cons (fresh (car x)) (fresh (cdr x))))
    (string (copy-seq x))
    (vector (map 'vector #'fresh x))
    (t x)))
(defun root-address () (aside (address *root*)))
(defun moves (&rest options) (let ((before (- (root-address)))) (apply #'gc options) (if (= (- before) (root-address)) :false :true)))
(defun page-type ()
  (aside (logand 7 (slot (deref sb-vm::page-table (sb-vm::find-page-index (address *root*))) 'sb-vm::flags))))
`;

function sbcl(program) {
  return answersOf('sbcl', [
    '--dynamic-space-size',
    '1GB',
    '--script',
    scratch.write('program.lisp', PRELUDE + program),
  ]);
}

describeWith('sbcl')('beside SBCL', () => {
  test('a collection leaves each type of object in the same order', () => {
    const real = sbcl(
      SHAPES.map((shape) => `(gc :full t) (keep (fresh '${shape})) (gc) (answer (aside (blocks *root*)))`).join(''),
    );
    expect(SHAPES.map((shape) => orderOf(ourBlocksAfter('minor', 'sbcl', shape), { byType: true }))).toEqual(
      real.map((blocks) => orderOf(blocks, { byType: true })),
    );
  });

  test('objects stop moving at the same size', () => {
    const makers = { vector: '', bytevector: ":element-type '(unsigned-byte 8)" };
    const subjects = [
      ['vector', 16380],
      ['vector', 16381],
      ['vector', 16382],
      ['bytevector', 131040],
      ['bytevector', 131041],
    ];
    const real = sbcl(
      subjects.map(([type, length]) => `(keep (make-array ${length} ${makers[type]})) (answer (moves))`).join(''),
    );
    expect(subjects.flatMap((subject) => ourMoves('sbcl', subject.join(' '), ['minor']))).toEqual(real);
  });

  test('the same collections promote, and a full one ends in the same generation', () => {
    const steps = 'new minor minor minor new minor minor new minor full new minor minor minor'.split(' ');
    const forms = { new: '(keep (list 1))', minor: '(gc)', full: '(gc :full t)' };
    const real = sbcl(
      `(gc :full t) ${steps.map((step) => `${forms[step]} (answer (aside (sb-kernel:generation-of *root*)))`).join('')}`,
    );
    const ours = start('sbcl');
    let root = ours.datum('(1)');
    const generations = steps.map((step) => {
      if (step === 'new') root = ours.datum('(1)');
      else ours[step]();
      return root.generation;
    });
    expect(generations).toEqual(real);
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
      const { alloc, minor } = start('sbcl');
      const root = alloc(subject);
      const born = root.area.name;
      minor();
      return [subject, born, root.area.name];
    });
    expect(ours).toEqual(Object.keys(subjects).map((subject, i) => [subject, ...real[i].map((type) => names[type])]));
  });
});
