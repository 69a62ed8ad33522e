;;; Compiled with csc. `collect tree|mixed N` prints the milliseconds of five major collections.
(import (chicken gc) (chicken time) (chicken process-context))

(define-record-type point (make-point x y) point? (x point-x) (y point-y))

(define (tree depth) (if (= depth 0) 0 (cons (tree (- depth 1)) (tree (- depth 1)))))

(define (mixed count)
  (do ((i 0 (+ i 1))
       (items '() (cons (vector (modulo i 1000) (string-copy "twelve chars") (make-point (modulo i 1000) (exact->inexact i)) 0) items)))
      ((= i count) items)))

(define data
  (let ((arguments (command-line-arguments)))
    ((if (string=? (car arguments) "tree") tree mixed) (string->number (cadr arguments)))))

(gc #t)
(do ((i 0 (+ i 1))) ((= i 5))
  (let ((start (current-process-milliseconds)))
    (gc #t)
    (print (- (current-process-milliseconds) start))))
(assert (pair? data))
