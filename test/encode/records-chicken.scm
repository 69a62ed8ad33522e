;;; CHICKEN loads this file, and layout only reads it. Each record is made with its fields' names in its slots.
(import (chicken base) (chicken memory representation))
#;(define-record commented a)
(define text #<<END
(define-record quoted a) " |
END
)
(define distraction (list #\( #\" #\; '|(| '(define-record listed a) `(a ,@'(b)) #!eof #:key key: ##sys#slot))
(define quoted '(a #;(b) c))
(define-record empty)
(define-record point x (setter y))
(define-record-type <node> (make-node right left) node? [left node-left] [right node-right (setter node-right)])
(cond-expand
  (gambit (define-record chosen a))
  ((and chicken (not windows)) (define-record chosen a b c))
  (else (define-record chosen a b)))
(cond-expand (64bit (define-record sized wide last)) (else (define-record sized narrow last)))
(module (shapes round) *
  (import scheme (chicken base))
  (begin (define-record circle radius)))
(import (shapes round))
(define (local)
  (define-record-type inner (make-inner a b c d) inner? (a a) (b b) (c c) (d d))
  (make-inner 'a 'b 'c 'd))

(define word (cond-expand (64bit 8) (else 4)))
(for-each
 (lambda (record)
   (display "{\"tag\":\"") (display (record-instance-type record))
   (display "\",\"bytes\":") (display (+ word (number-of-bytes record))) (display ",\"offsets\":{")
   (do ((i 1 (+ i 1))) ((= i (number-of-slots record)))
     (print* (if (> i 1) "," "") "\"" (block-ref record i) "\":" (* word (+ i 1))))
   (print "}}"))
 (list (make-empty) (make-point 'x 'y) (make-node 'right 'left) (make-chosen 'a 'b 'c)
       (make-sized (cond-expand (64bit 'wide) (else 'narrow)) 'last) (make-circle 'radius) (local)))
