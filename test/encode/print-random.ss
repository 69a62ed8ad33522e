;;; Writes random data, each with the bytes of all that it reaches.
(import (ikarus))

(define seed 11)
(define (below limit) (set! seed (mod (* seed 48271) 2147483647)) (mod seed limit))
(define (pick . choices) (list-ref choices (below (length choices))))
(define (times count make) (if (= count 0) '() (let ([item (make)]) (cons item (times (- count 1) make)))))

;; The collector copies a vector's items side by side, and pointer-value counts addresses in units of 16 bytes.
(define bytes 0)
(define (counted make . args)
  (let ([both (vector (apply make args) (apply make args))])
    (collect)
    (set! bytes (+ bytes (* 16 (abs (- (pointer-value (vector-ref both 1)) (pointer-value (vector-ref both 0)))))))
    (vector-ref both 0)))

(define (some-datum depth)
  (define (items) (times (below 5) (lambda () (some-datum (- depth 1)))))
  (case (below (if (> depth 0) 7 5))
    [(0) (counted (lambda (n) (- n)) (expt 3 (below 90)))]
    [(1) (counted (lambda (a b) (fl/ a b)) (inexact (+ 1 (below 99))) (pick 8.0 0.0))]
    [(2) (pick #t #f '() (integer->char (below 1000)))]
    [(3) (counted (lambda (n char) (make-string n char)) (below 20) (integer->char (below 1000)))]
    [(4) (counted (lambda (n) (make-bytevector n 7)) (below 40))]
    [(5) (fold-left (lambda (rest item) (counted cons 0 0) (cons item rest)) '() (items))]
    [else (counted list->vector (items))]))

(do ([i 0 (+ i 1)]) [(= i 600)]
  (set! bytes 0)
  (let* ([datum (some-datum 3)] [codes (map char->integer (string->list (format "~s" datum)))])
    (printf "{\"bytes\":~a,\"codes\":[~a" bytes (car codes))
    (for-each (lambda (code) (printf ",~a" code)) (cdr codes))
    (printf "]}\n")))
