/** Programs that make objects with no written form, as a user's would. Each leaves them in the vector `all`. */
const SCHEME_END = `
(with-output-to-file "all.gdb" (lambda () (display "set $all = (unsigned long) ") (display (reference all)) (newline)))
(delete-file "stop")`;

export const CHICKEN = `
(import (chicken base) (chicken condition) (chicken file) (chicken gc) (chicken locative) (chicken memory))
(define (reference x) (pointer->address (object->pointer x)))
(define (adder a b)
  (define (add x) (+ x a b))
  add)
(set! keep adder)
(define target (vector 1 2))
(define all (vector (keep 3 4) (open-input-string "text") (make-locative target 1) (make-weak-locative target 1)
                    (make-property-condition 'late 'minutes 5)))
(gc #t)
${SCHEME_END}`;

export const IKARUS = `
(import (ikarus))
(define (reference vector) (+ 5 (* 16 (pointer-value vector))))
(define-record-type point (fields x y))
(define-record-type cpoint (parent point) (fields c))
(define-record-type marked (parent cpoint))
(define-record-type named (parent marked) (fields name))
(define-condition-type &late &message make-late late? (minutes late-minutes))
(define table (make-eqv-hashtable))
(hashtable-set! table 1 "one")
(define adder (eval '(lambda (a b) (lambda (x) (+ x a b))) (environment '(rnrs))))
(define all (vector (adder 3 4) (open-string-input-port "text") (make-cpoint 1 2 'red) (make-named 1 2 'red "origin")
                    (make-late "sorry" 5) table (native-transcoder) (make-transcoder (latin-1-codec) 'crlf 'raise)))
(collect)
${SCHEME_END}`;

export const lisp = (kernel) => `
(defstruct point x y)
(defstruct (cpoint (:include point)) c)
(define-condition late (error) ((minutes :initarg :minutes)))
(defvar *table* (make-hash-table))
(setf (gethash 1 *table*) "one")
(defvar *all* (vector (funcall (compile nil '(lambda (a b) (lambda (x) (+ x a b)))) 3 4)
                      (make-string-input-stream "text") (make-cpoint :x 1 :y 2 :c 'red)
                      (make-condition 'late :minutes 5) *table*))
(with-open-file (out "all.gdb" :direction :output)
  (format out "set $all = (unsigned long) ~d~%" (${kernel}:get-lisp-obj-address *all*)))
(delete-file "stop")`;
