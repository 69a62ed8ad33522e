/** What the tests beside the real runtimes share: the data, the way to run a program, and our side of each question. */
import { execFileSync } from 'node:child_process';
import { blocksOf, start } from './traits-support.js';

/** Trees of pairs, vectors and strings that all the readers take alike. */
export const SHAPES = [
  '(1 2 3 4 5)',
  '((1 2) (3 4) (5 6))',
  '(((1 . 2) . (3 . 4)) . ((5 . 6) . (7 . 8)))',
  '((((1) 2) 3) (4 (5 (6))) 7)',
  '#((1 2) (3 4) (5 6))',
  '#(#(#(1) #(2)) #(#(3) #(4)))',
  '(#(1 (2 3)) (4 #((5) 6)) #(#((7 8))) (9))',
  '#((#(1) #(2)) #((3) (4 #(5))) (6 . #((7))))',
  '("a" ("b" #("c" ("d"))) #("e") . "f")',
  '((#((1) #(2)) (#(3) (4))) #((#(5) (6)) #(#(7) (8))) . #((9) #(10)))',
];

/** Runs a program that prints JSON, a value to a line. */
export function answersOf(command, args) {
  const output = execFileSync(command, args, { encoding: 'utf8', stdio: 'pipe', timeout: 100_000 });
  return output
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
}

/** The indexes of `[type, address]` entries from the lowest address to the highest, for each type apart or for all. */
export function orderOf(entries, { byType }) {
  const order = {};
  for (const [index, [type]] of [...entries.entries()].sort(([, a], [, b]) => a[1] - b[1])) {
    const group = byType ? type : 'all';
    order[group] = [...(order[group] ?? []), index];
  }
  return order;
}

export function ourBlocksAfter(request, scheme, shape) {
  const { datum, machine } = start(scheme);
  const root = datum(shape);
  machine.collect(request);
  return blocksOf(root.object).map((object) => [object.shape.type, object.address]);
}

/** Whether each of the collections moves a fresh object. */
export function ourMoves(scheme, spelling, requests) {
  const { alloc, machine } = start(scheme);
  const root = alloc(spelling);
  return requests.map((request) => {
    const before = root.address;
    machine.collect(request);
    return root.address !== before;
  });
}

/** `new` keeps a fresh pair in place of the last one; the others are collections. */
export const STEPS = 'new minor minor minor new minor minor new minor full new minor minor minor'.split(' ');

/** The generation of the kept pair after each of the steps. */
export function ourGenerations(scheme) {
  const ours = start(scheme);
  let root = ours.datum('(1)');
  return STEPS.map((step) => {
    if (step === 'new') root = ours.datum('(1)');
    else ours[step]();
    return root.generation;
  });
}

/** For both Schemes, given `address`: prints JSON, and lists a tree's blocks as `blocksOf` does. */
export const SCHEME_PRELUDE = `
(define (json x)
  (cond ((boolean? x) (display (if x "true" "false")))
        ((list? x) (display "[")
                   (let next ((rest x))
                     (unless (null? rest) (json (car rest)) (unless (null? (cdr rest)) (display ",")) (next (cdr rest))))
                   (display "]"))
        (else (write x))))
(define (answer x) (json x) (newline))
(define (blocks x)
  (cond ((pair? x) (cons (list "pair" (address x)) (append (blocks (car x)) (blocks (cdr x)))))
        ((vector? x) (cons (list "vector" (address x)) (apply append (map blocks (vector->list x)))))
        ((string? x) (list (list "string" (address x))))
        (else '())))
(define (fresh x)
  (cond ((pair? x) (cons (fresh (car x)) (fresh (cdr x))))
        ((vector? x) (list->vector (map fresh (vector->list x))))
        ((string? x) (string-copy x))
        (else x)))
(define (times n thunk) (if (= n 0) '() (let ((first (thunk))) (cons first (times (- n 1) thunk)))))
(define root #f)
(define (moves? collect) (let ((before (address root))) (collect) (not (= before (address root)))))
`;

/** The same for both Lisps. */
export const LISP_PRELUDE = `
(defvar *root*)
(defun json (x)
  (cond ((listp x) (format nil "[~{~a~^,~}]" (mapcar #'json x)))
        ((symbolp x) (string-downcase x))
        (t (prin1-to-string x))))
(defun answer (x) (write-line (json x)))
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
`;
