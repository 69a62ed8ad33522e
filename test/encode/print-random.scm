;;; Writes random data, each with the bytes of all that it reaches.
(import (chicken base) (chicken blob) (chicken memory representation) (chicken port) (chicken string) srfi-4)

(define seed 11)
(define (random limit) (set! seed (modulo (* seed 48271) 2147483647)) (modulo seed limit))
(define (pick . choices) (list-ref choices (random (length choices))))
(define (times count make) (if (= count 0) '() (let ((item (make))) (cons item (times (- count 1) make)))))

(define (some-datum depth)
  (define (items) (times (random 5) (lambda () (some-datum (- depth 1)))))
  (case (random (if (> depth 0) 9 7))
    ((0) (- (expt 3 (random 90)) (random 1000)))
    ((1) (pick (/ (random 99) 8.0) (/ (random 99) 7) (log 0.0) (make-rectangular 1 (+ 1 (random 9)))))
    ((2) (pick #t #f '() #!eof (integer->char (random 1000))))
    ((3) (list->string (times (random 20) (lambda () (integer->char (random 128))))))
    ((4) (string->blob (make-string (random 20) #\a)))
    ((5) ((pick make-u8vector make-s8vector make-u16vector make-s16vector make-u32vector make-s64vector) (random 20) 1))
    ((6) ((pick make-f32vector make-f64vector) (random 20) 0.5))
    ((7) (items))
    (else (list->vector (items)))))

;; A vector of numbers has a symbol as its tag, which is the runtime's own.
(define (bytes-of object)
  (if (or (##sys#immediate? object) (symbol? object))
      0
      (let ((own (+ 8 (* 8 (ceiling (/ (number-of-bytes object) 8))))))
        (if (or (string? object) (blob? object) (flonum? object))
            own
            (do ((i 0 (+ i 1)) (sum own (+ sum (bytes-of (block-ref object i))))) ((= i (number-of-slots object)) sum))))))

(do ((i 0 (+ i 1))) ((= i 600))
  (let* ((datum (some-datum 3)) (text (with-output-to-string (lambda () (write datum)))))
    (print "{\"bytes\":" (bytes-of datum) ",\"codes\":["
           (string-intersperse (map (o number->string char->integer) (string->list text)) ",") "]}")))
