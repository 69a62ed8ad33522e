#!ikarus
;;; Ikarus runs this file, and layout only reads it. Each record is made with its fields' names in its slots.
(import (ikarus) (only (ikarus system $structs) $struct-ref))
#| (define-struct commented (a)) |#
(define distraction (list #\( #\" #\; '(define-struct listed (a)) #'(define-struct syntactic (a)) '#vu8(1 2) '(\x7C;)))
(define-struct empty ())
(define-struct pair2 (left right))
(define-record-type point (fields x (mutable y)))
(define-record-type (coloured make-coloured coloured?)
  (parent point) (nongenerative) (fields [immutable colour colour-of]))
(define-record-type marked (parent coloured))
(module (make-named)
  (define-record-type named
    (fields (mutable name name-of rename!))
    (parent-rtd (record-type-descriptor marked) (record-constructor-descriptor marked))))

(define word (if (> (fixnum-width) 32) 8 4))

;; The collector copies a vector's items side by side, and pointer-value counts addresses in units of two words.
(define (allocated make)
  (let ([both (vector (make) (make))])
    (collect)
    (* 2 word (abs (- (pointer-value (vector-ref both 1)) (pointer-value (vector-ref both 0)))))))

(define (describe name count make)
  (let ([record (make)])
    (printf "{\"tag\":\"~a\",\"bytes\":~a,\"offsets\":{" name (allocated make))
    (do ([i 0 (+ i 1)]) ((= i count))
      (printf "~a\"~a\":~a" (if (> i 0) "," "") ($struct-ref record i) (* word (+ i 1))))
    (printf "}}\n")))

(describe 'empty 0 (lambda () (make-empty)))
(describe 'pair2 2 (lambda () (make-pair2 'left 'right)))
(describe 'point 2 (lambda () (make-point 'x 'y)))
(describe 'coloured 3 (lambda () (make-coloured 'x 'y 'colour)))
(describe 'marked 3 (lambda () (make-marked 'x 'y 'colour)))
(describe 'named 4 (lambda () (make-named 'x 'y 'colour 'name)))
