;;; ikarus --r6rs-script build.ss churn N prints the milliseconds that the work takes, collections included.
(import (ikarus))

;; Storing each dropped pair keeps the compiler from leaving it out.
(define dropped #f)
(define (churn count)
  (let next ((i 1) (until-kept 100) (kept '()))
    (cond ((fx> i count) kept)
          ((fx= until-kept 1) (next (fx+ i 1) 100 (cons 0 kept)))
          (else (set! dropped (cons 0 0)) (next (fx+ i 1) (fx- until-kept 1) kept)))))

(define (now)
  (let ((time (current-time)))
    (+ (* 1000 (time-second time)) (/ (time-nanosecond time) 1000000))))

(let* ((arguments (cdr (command-line)))
       (start (now))
       (data (churn (string->number (cadr arguments)))))
  (printf "~a\n" (inexact (- (now) start)))
  (assert (pair? data)))
